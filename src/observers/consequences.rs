//! Remembers what a finding has left wrong, such as the program in use after a failed `glUseProgram`, until the program
//! puts that right. What is found meanwhile follows from it.

use crate::context::Context;
use crate::dispatch::{Call, Completion, Observer, Observers, Typed};
use crate::report::FindingId;
use crate::state::objects::Map;
use glvet_core::gl::Command;
use glvet_core::rules::Violation;
use glvet_core::rules::consequence::{self, Topic};
use std::cell::{Cell, RefCell};

#[derive(Default)]
pub struct Consequences {
    /// By topic and program.
    upsets: RefCell<Map<(Topic, u32), FindingId>>,
    /// Until then, binding a program or a vertex array stays on the fast path.
    has_had_any: Cell<bool>,
}

impl Observer for Consequences {
    fn start(_: &Context) -> Option<Self> {
        Some(Self::default())
    }

    fn wants(&self, command: Command, _: &dyn Typed) -> bool {
        self.has_had_any.get() && consequence::settles(command).is_some()
    }

    fn after(&self, _: &Context, call: Call, _: &dyn Typed, completion: &mut Completion) {
        let has_bound_one = !completion.has_failed && call.argument::<u32>(0) != 0;
        if let Some(topic) = consequence::settles(call.command).filter(|_| has_bound_one) {
            self.upsets.borrow_mut().remove(&(topic, 0));
        }
    }

    fn on_finding(&self, context: &Context, command: Command, violation: &Violation, id: Option<FindingId>) {
        let Some(id) = id else { return };
        for &topic in consequence::upsets(violation, command) {
            self.upsets.borrow_mut().entry((topic, program(context, topic))).or_insert(id);
            if topic != Topic::Switch && !self.has_had_any.replace(true) {
                Observers::ask_again(context);
            }
        }
    }

    fn cause_of(&self, context: &Context, violation: &Violation) -> Option<FindingId> {
        let upsets = self.upsets.borrow();
        // A uniform that was set with no program in use may have been any program's.
        let lead = |&topic| upsets.get(&(topic, program(context, topic))).or(upsets.get(&(topic, 0)));
        consequence::rests_on(violation).iter().find_map(lead).copied()
    }
}

/// The one in use, for the topics that each program has for itself.
fn program(context: &Context, topic: Topic) -> u32 {
    let in_use = context.bindings.program.borrow();
    let in_use = in_use.as_ref().and_then(|binding| binding.get());
    in_use.filter(|_| matches!(topic, Topic::Setting | Topic::Value)).map_or(0, |program| program.name)
}
