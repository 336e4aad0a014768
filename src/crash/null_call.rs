//! A call through a loader's null pointer, which never reaches glvet or the driver.

use super::frames::Frame;
use crate::context::thread;
use crate::dispatch::guard;
use crate::report::{self, Details, Occasion, Return, Site};
use crate::system::{cpu, pages};
use glvet_core::rules::context::loader::{command_of, null_function};

/// `frame` is at address zero. Any other null function is the program's own affair, and gives `None`.
pub fn report(process: u32, frame: &Frame, can_unwind: bool) -> Option<()> {
    /// The pointer is loaded before the arguments are worked out.
    const BYTES_SEARCHED: usize = 400;
    let caller = Return { address: pages::word(frame.stack_pointer as u64)? as usize, slot: frame.stack_pointer };
    let code = pages::copy(caller.address.checked_sub(BYTES_SEARCHED)? as u64, BYTES_SEARCHED)?;
    let word = |address: usize| pages::word(address as u64).map(|word| word as usize);
    // Another module's variable is reached through a table of addresses.
    let variables = cpu::loaded_addresses(&code, caller.address).flat_map(|address| [Some(address), word(address)]);
    let mut nulls = variables.flatten().filter(|&address| word(address) == Some(0));
    // The arguments may be loaded after it, but those that are GL's names have only four bytes.
    let variable = nulls.find_map(report::pointer_at)?;
    let command = command_of(&variable)?;

    let mut place = None;
    if can_unwind {
        let mut find = || place = guard(|| Site::Running(caller).place(command.name()));
        // SAFETY: the call has just left its return address there, and the guard stops a panic.
        unsafe { cpu::as_if_called_from(caller.slot, frame.frame_pointer, &mut find) };
    }
    let site = place.map_or_else(|| Site::only(caller.address, command.name()), Site::Kept);
    let violation = null_function(command, variable, thread::current().map(|context| context.native()));
    report::raise_last(process, &violation, &Occasion::without_arguments(command.name(), site), Details::default());
    Some(())
}
