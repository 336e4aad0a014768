//! What happens to any call: check, forward, poll, explain, record.

pub mod announce;
pub mod batch;
mod call;
mod demands;
mod detours;
mod dispatch;
mod driver_message;
pub mod empty_draws;
pub mod findings;
mod guard;
pub mod lost_frames;
mod moment;
pub mod primitive;
pub mod run;
pub mod trail;
mod typed;
mod watch;

pub use call::{Call, Word};
pub use dispatch::{Run, enter, enter_if_certain};
pub use guard::guard;
pub use typed::{Effect, Handler, Typed, UNLISTED, both, checked, tracked};
