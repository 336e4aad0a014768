//! The path of a call: `slow` has the whole of it, and `fast` the short cuts for frequent calls.

pub mod announce;
mod call;
pub mod cause;
mod driver_message;
pub mod fast;
pub mod findings;
mod forward;
mod guard;
pub mod last_call;
mod observer;
pub mod primitive;
mod recording;
mod route;
pub mod slow;
mod typed;
mod validate;
mod verdict;

pub use call::{Call, Word};
pub use forward::{forward, forward_with};
pub use guard::guard;
pub use observer::{Completion, Observer, Observers, ProcessEvent, Relevance};
pub use recording::Recording;
pub use typed::{Effect, Handler, Lifetime, Typed, UNLISTED, both, checked, tracked};
pub use verdict::Verdict;
