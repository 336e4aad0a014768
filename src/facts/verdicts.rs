//! Finding the earlier verdict on what a draw reads.

use crate::context::Context;
use crate::state::program::Program;
use crate::state::verdicts::{Basis, Verdicts};
use glvet_core::rules::draw::Capacity;
use std::sync::atomic::Ordering::Relaxed;

/// Those of the bound vertex array, with the program in use.
#[inline(always)]
pub(super) fn with_verdicts<T>(
    context: &Context,
    visit: impl FnOnce(&mut Verdicts, Basis, &Program) -> T,
) -> Option<T> {
    let Context { bindings, group, .. } = context;
    let (array, program) = (bindings.vertex_array.borrow(), bindings.program.borrow());
    let (array, program) = (array.as_ref()?, program.as_ref()?.get()?);
    let mut arrays = array.state.arrays(bindings.vertex_epoch.get());
    let changes = [arrays.changes, group.changes.load(Relaxed), bindings.changes.get()];
    Some(visit(&mut arrays.verdicts, Basis { program: program.name, changes }, &program.state))
}

/// The earlier verdict for this vertex array and this program, if its blocks still have their bytes.
#[inline(never)]
pub(super) fn recall_capacity(context: &Context) -> Option<Capacity> {
    let bindings = &context.bindings;
    with_verdicts(context, |verdicts, basis, program| {
        let (capacity, mut blocks) = (verdicts.get(basis)?, program.linked()?.interface.blocks.iter());
        blocks
            .all(|block| bindings.range_bytes(block.target, block.binding.load(Relaxed)) >= Some(block.needed))
            .then_some(())?;
        bindings.capacity.set(Some((basis.changes[1], capacity)));
        Some(capacity)
    })?
}
