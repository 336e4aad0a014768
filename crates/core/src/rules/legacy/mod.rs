//! What only the compatibility profile has.

pub mod client_array;
pub mod drawing;
pub mod immediate;
pub mod parameters;
pub mod stack;

rule_files!(immediate, stack, parameters, drawing);
