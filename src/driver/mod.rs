//! The vendor's library: finding its functions, and the GL calls that glvet makes for itself.

mod device;
mod lookup;
mod module;
mod queries;
mod tools;

pub use lookup::{
    Function, Symbol, WindowFunction, WindowSystem, is_osmesa, is_system_gl, libc_dlsym, next, next_for_all_vendors,
    search,
};
pub use module::Module;
pub use queries::{Driver, GetError};
pub use tools::{Scope, Tools};
