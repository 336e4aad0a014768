//! Which of the program's memory a call uses, and whether that memory is there.

mod heap;
mod overrun;
mod spans;

pub use heap::note_floor;
pub use overrun::{first_overrun, may_overrun_heap};
pub use spans::spans;
