//! What happens to any call: check, forward, poll, explain, record.

pub mod announce;
pub mod batch;
mod call;
mod demands;
mod detours;
mod driver_message;
pub mod empty_draws;
mod fast;
pub mod findings;
mod guard;
pub mod last_call;
pub mod lost_frames;
pub mod primitive;
pub mod run;
mod typed;
mod validate;
mod watch;

pub use call::{Call, Word};
pub use fast::{Run, enter, enter_if_certain};
pub use guard::guard;
pub use typed::{Effect, Handler, Typed, UNLISTED, both, checked, tracked};
