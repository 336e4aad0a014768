//! The vendor's library: finding its functions, and the GL calls that glvet makes for itself.

/// Calls a function that the driver may lack, or returns `None` from the enclosing function.
macro_rules! call {
    ($function:expr $(, $argument:expr)*) => {{
        let function = $function?;
        // SAFETY: the context is current, and each pointer has room for what the call reads or writes.
        unsafe { function($($argument),*) }
    }};
}

mod device;
mod dynamic_section;
mod libraries;
mod loader;
mod lookup;
mod module;
mod queries;
mod tools;
pub mod visuals;

pub use libraries::{after_glvet, is_osmesa, is_system_gl, next_for_all_vendors};
pub use loader::{Function, first_definition, libc_dlsym, next, search};
pub use lookup::{Symbol, WindowFunction, WindowSystem};
pub use module::Module;
pub use queries::{Active, Driver, GetError};
pub use tools::sheet::Sheet;
pub use tools::{FixedFunction, Scope, Tools};
