//! How long each fault has lasted. One frame of anything may be part of loading or of a resize.

use crate::context::Context;
use crate::dispatch::cause;
use crate::report::{self, Details, Doubts, Occasion, Site, Suspects};
use crate::state::objects::Map;
use crate::state::slots::Slot;
use glvet_core::rules::frame::Fault;
use glvet_core::rules::{Rule, Violation};
use std::sync::Arc;

/// After so many frames, a fault is reported if the run ends with it.
const SUSPECT: u32 = 3;
/// After so many, it is reported at once.
const SURE: u32 = 30;

/// A rule's id and a call. The call is 0 for a rule that is about the whole run.
type Charge = (&'static str, u64);

#[derive(Default)]
struct Charges(Suspects<Charge>);

impl Slot for Charges {
    fn end(&self) {
        self.0.convict();
    }
}

pub struct Streaks {
    charges: Arc<Charges>,
    /// The faults of the last frame that was watched, and how many in a row have had each.
    lengths: Map<Charge, u32>,
}

impl Streaks {
    pub fn new(context: &Context) -> Self {
        Self { charges: context.group.slots.get(), lengths: Map::default() }
    }

    /// Whether the next frame must be watched to decide one.
    pub fn is_open(&self) -> bool {
        self.lengths.values().any(|&length| length < SURE)
    }

    /// Takes all faults of a frame.
    pub fn follow(&mut self, context: &Context, faults: Vec<Fault>) {
        let mut before = std::mem::take(&mut self.lengths);
        for fault in faults {
            let charge = (fault.violation.rule().id, fault.call.0);
            let length = before.remove(&charge).unwrap_or(0).saturating_add(1);
            self.lengths.insert(charge, length);
            if length == SUSPECT {
                self.suspect(context, charge, fault);
            } else if length == SURE
                && let Some((violation, occasion)) = told(fault)
            {
                self.charges.0.drop_charge(charge);
                report::raise(&violation, &occasion, || details(context, &violation));
            }
        }
        before.into_keys().for_each(|charge| self.charges.0.drop_charge(charge));
    }

    /// For a fault that holds unless some frame of the whole run refutes it.
    pub fn hold(&self, context: &Context, fault: Fault) {
        let charge = (fault.violation.rule().id, 0);
        self.charges.0.drop_charge(charge);
        self.suspect(context, charge, fault);
    }

    /// The same for the swap that is running.
    pub fn hold_against_swap(&self, context: &Context, violation: &Violation, function: &'static str) {
        let occasion = Occasion::without_arguments(function, Site::current());
        self.charges
            .0
            .suspect((violation.rule().id, 0), violation, Doubts::default(), &occasion, || details(context, violation));
    }

    pub fn refute(&self, rule: &'static Rule) {
        self.charges.0.clear((rule.id, 0));
    }

    fn suspect(&self, context: &Context, charge: Charge, fault: Fault) {
        if let Some((violation, occasion)) = told(fault) {
            self.charges.0.suspect(charge, &violation, Doubts::default(), &occasion, || details(context, &violation));
        }
    }
}

fn told(Fault { violation, call, related }: Fault) -> Option<(Violation, Occasion<'static>)> {
    let note = related.and_then(|(what, call)| Some(format!("{what} {}", report::recall_call(call)?)));
    Some((violation.with_notes(note), Occasion::of(call)?))
}

fn details(context: &Context, violation: &Violation) -> Details {
    let follows = cause::earlier_finding(context, violation, None);
    Details { follows, frame: Some(context.swaps.get() + 1), ..Details::default() }
}
