//! Just enough of the shading language to count a shader's variables, where GL has no query for them.
//!
//! The text has compiled, so nothing here checks it. What cannot be read counts as nothing.

mod declarations;
mod expression;
mod preprocess;
pub mod tokens;

pub use declarations::{Size, Storage, Variable, used_variables};
