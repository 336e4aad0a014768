//! A context's special modes, in which a call cannot take the fast path. Each is one bit.

/// A call is in the driver, so another can only come from the program's debug callback.
pub const FORWARDING: u8 = 1;
/// A call from the callback took the outer call's error from the driver.
pub const OUTER_ERROR: u8 = 1 << 1;
/// Between `glBegin` and `glEnd`, where glvet may make no call of its own.
pub const PRIMITIVE: u8 = 1 << 2;
/// A display list was called that may have begun or ended a primitive.
pub const MAYBE_PRIMITIVE: u8 = 1 << 3;
/// A display list is being compiled, so most calls are not executed now.
pub const COMPILING: u8 = 1 << 4;
/// No rules apply. The driver's errors are still reported.
pub const UNCHECKED: u8 = 1 << 5;
pub const LOST: u8 = 1 << 6;
/// A command that glvet does not know was called, and may have changed anything or left an error.
pub const AFTER_UNKNOWN: u8 = 1 << 7;
