//! Watching a run of draws that are all old suspects with one occlusion query, since each query's result is a stall.

use super::call::Call;
use crate::context::Context;
use crate::context::probing::{Batch, Gauge, Probing};
use crate::probe::{self, Change};
use crate::report::Charge;
use glvet_core::gl::Command;
use std::time::Instant;

/// A program that makes no other call is still answered in time.
const MAX_DRAWS: u32 = 4096;
const MAX_CHARGES: usize = 64;

/// Whether the draw is counted by the query that is open.
pub fn has_taken(probing: &Probing, call: Call, charge: Charge) -> bool {
    let mut batch = probing.batch.borrow_mut();
    let Some(batch) = batch.as_mut().filter(|batch| batch.draws < MAX_DRAWS && call.command != Command::glBegin) else {
        return false;
    };
    let Some((_, draws)) = batch.charges.iter_mut().find(|(known, _)| *known == charge) else { return false };
    (*draws, batch.draws) = (*draws + 1, batch.draws + 1);
    true
}

/// The same for a site that is not yet in the batch. It begins one if need be.
pub fn add(context: &Context, probing: &Probing, call: Call, charge: Charge) -> bool {
    if call.command == Command::glBegin || probing.counters.get() > 0 {
        return false;
    }
    if probing
        .batch
        .borrow()
        .as_ref()
        .is_some_and(|batch| batch.draws >= MAX_DRAWS || batch.charges.len() >= MAX_CHARGES)
    {
        end(context, probing);
    }
    if probing.batch.borrow().is_none() {
        let Some(query) = context.with_tools(|scope| scope.begin_count()) else { return false };
        probing.batch.replace(Some(Batch { query, charges: Vec::new(), draws: 0 }));
    }
    probing.batch.borrow_mut().iter_mut().for_each(|batch| batch.charges.push((charge, 0)));
    probing.search.suspects.enter_batch(charge);
    true
}

/// Another context may use what this one drew.
pub fn before_release(context: &Context) {
    context.probing.as_ref().inspect(|probing| end(context, probing));
}

pub fn end(context: &Context, probing: &Probing) {
    let Some(Batch { query, charges, .. }) = probing.batch.take() else { return };
    let (started, suspects) = (Instant::now(), &probing.search.suspects);
    if matches!(probe::change(context, &Gauge::Count(query)), Change::Nothing) {
        charges.into_iter().for_each(|(charge, draws)| suspects.leave_batch(charge, draws));
    } else {
        // There is no telling which of them was seen.
        suspects.see_something();
        charges.into_iter().for_each(|(charge, _)| suspects.clear(charge));
    }
    suspects.spend(started.elapsed());
}
