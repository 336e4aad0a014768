//! Where in the program a call came from.

mod footprints;
mod glue;
mod hotspot;
mod java;
mod places;
mod python;
mod script;
mod symbol_table;
mod symbols;
mod unwind;

pub use footprints::{footprint, place_of};
pub use glue::is_ffi;
pub use places::{Place, Site};
pub use symbols::pointer_at;
pub use unwind::{Return, is_on_own_stack, is_reentered, program_frames};

pub fn has_interpreter() -> bool {
    python::is_loaded() || java::is_running()
}

pub fn survive_forks() {
    footprints::survive_forks();
    places::survive_forks();
    symbols::survive_forks();
    unwind::survive_forks();
}
