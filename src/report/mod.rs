//! From a broken rule to its readers: the terminal, report files and the program's own tests.

mod arguments;
mod fork;
mod ledger;
mod lifetime;
mod origin;
mod output;
mod process;
mod raise;
mod silenced;
mod stack;
mod suspects;
mod terminal;
pub mod watch;
mod watchers;

pub use arguments::{Arguments, names_object};
pub use ledger::FindingId;
pub use lifetime::{context_seen, finish, start};
pub use origin::{command_line, start_directory};
pub use output::say;
pub use process::settings;
pub use raise::{
    Details, Occasion, is_repeat, need, raise, raise_last, recall, recall_call, recall_place, release_provisional,
    settle_picture, withdraw_provisional,
};
pub use stack::{
    Place, Return, Site, footprint, has_interpreter, is_on_own_stack, is_reentered, place_of, pointer_at,
    program_frames,
};
pub use suspects::{Doubts, MAX_CLEARED, Standing, Suspects};
