//! Follows the program's queries and transform feedback, which would count a draw that glvet makes once more.

use crate::context::{Context, mode};
use crate::dispatch::{Call, Completion, Observer, Typed};
use glvet_core::gl::Command;
use glvet_core::rules::empty_draw::{Role, role, usual_role};
use std::sync::atomic::Ordering::Relaxed;

pub struct Counting;

impl Observer for Counting {
    fn start(context: &Context) -> Option<Self> {
        (context.checks.review && context.is_checked()).then_some(Self)
    }

    fn wants(&self, command: Command, _: &dyn Typed) -> bool {
        matches!(usual_role(command), Role::BeginQuery | Role::EndQuery | Role::CallList)
    }

    fn after(&self, context: &Context, call: Call, _: &dyn Typed, completion: &mut Completion) {
        let (own, role) = (&context.own_draws, role(call.command, call.words));
        if role == Role::BeginQuery && context.is(mode::COMPILING) {
            context.group.has_counting_list.store(true, Relaxed);
        }
        match role {
            Role::CallList => {
                own.has_own_feedback.set(true);
                if context.group.has_counting_list.load(Relaxed) {
                    // Whether its query has ended cannot be followed, so no later draw is made again.
                    own.counters.set(u32::MAX / 2);
                }
            }
            _ if completion.has_failed || context.is_only_compiling() => {}
            Role::BeginQuery => {
                own.counters.update(|open| open + 1);
                own.has_own_feedback.update(|has| has || call.command.canonical() == Command::glBeginTransformFeedback);
            }
            Role::EndQuery => own.counters.update(|open| open.saturating_sub(1)),
            _ => {}
        }
    }
}
