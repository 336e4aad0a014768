//! Watching old suspects with occlusion queries whose results are read later, since waiting for one is a stall.

use super::state::{Batch, Charge, EmptyDraws};
use crate::context::{Context, mode};
use crate::dispatch::Call;
use crate::probe;
use glvet_core::gl::Command;
use std::time::Instant;

/// A program that never swaps or reads is still answered in time.
const MAX_DRAWS: u64 = 4096;
const MAX_AWAITED: usize = 1024;

/// Whether the draw is counted by the query that is open.
pub fn has_taken(search: &EmptyDraws, call: Call, charge: Charge) -> bool {
    let is_for_it =
        |batch: &&mut Batch| batch.charge == charge && batch.draws < MAX_DRAWS && call.command != Command::glBegin;
    search.batch.borrow_mut().as_mut().filter(is_for_it).map(|batch| batch.draws += 1).is_some()
}

/// Opens a query for this draw, and for those from its site that follow at once.
pub fn open(context: &Context, search: &EmptyDraws, call: Call, charge: Charge) -> bool {
    if call.command == Command::glBegin || context.own_draws.counters.get() > 0 {
        return false;
    }
    let (started, suspects) = (Instant::now(), &search.suspects);
    if search.awaited.borrow().len() >= MAX_AWAITED {
        collect(context, search);
    }
    let Some(query) = context.with_tools(|scope| scope.begin_count()) else { return false };
    search.batch.replace(Some(Batch { query, charge, framebuffer: probe::draw_framebuffer(context), draws: 0 }));
    suspects.enter_batch(charge, started.elapsed());
    true
}

/// For before any call that could disturb the open query.
pub fn close(context: &Context, search: &EmptyDraws) {
    if let Some(batch) = search.batch.take() {
        context.finish_with_tools(|scope| scope.end_count());
        search.awaited.borrow_mut().push(batch);
    }
}

/// Reads and deletes all queries. That is for before any call that could see them, or that waits for the draws anyway.
pub fn collect(context: &Context, search: &EmptyDraws) {
    if context.is(mode::PRIMITIVE | mode::MAYBE_PRIMITIVE) {
        return;
    }
    close(context, search);
    let suspects = &search.suspects;
    for Batch { query, charge, framebuffer, draws } in search.awaited.take() {
        if context.finish_with_tools(|scope| scope.has_counted(query)) == Some(false) {
            suspects.leave_batch(charge, draws);
        } else {
            suspects.see_something(framebuffer);
            suspects.clear(charge);
        }
    }
}
