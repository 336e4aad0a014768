//! What happens to any call: check, forward, poll, explain, record.

pub mod announce;
mod call;
mod dispatch;
pub mod findings;
mod guard;
mod moment;
pub mod primitive;
pub mod run;
mod typed;

pub use call::{Call, Word};
pub use dispatch::{Handler, Run, enter};
pub use guard::guard;
pub use typed::{Effect, Typed, UNLISTED, both, checked, tracked};
