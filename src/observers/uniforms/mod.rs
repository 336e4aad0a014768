//! Uniforms that were never set, and the misspelt names that are often the cause.

mod lookups;
mod unset;

use crate::context::Context;
use crate::dispatch::{Call, Completion, Observer, Typed, Verdict};
use crate::facts::Cached;
use crate::probe::trial::Schedule;
use crate::report;
use glvet_core::gl::Command;
use glvet_core::rules::Violation;
use glvet_core::rules::draw::Work;
use glvet_core::rules::draw::sampler_use::SharedUnit;
use glvet_core::rules::empty_draw::{Role, usual_role};
use glvet_core::rules::program::uniform_value::NeverSet;
use lookups::Lookups;
use std::sync::atomic::Ordering::Relaxed;

pub struct Uniforms {
    /// By a program's name and generation.
    schedule: Schedule<(u32, u32)>,
    lookups: Lookups,
}

fn work(command: Command) -> Option<Work> {
    match command.canonical() {
        Command::glDispatchCompute | Command::glDispatchComputeIndirect => Some(Work::Dispatch),
        _ => (usual_role(command) == Role::Draw).then_some(Work::Draw),
    }
}

impl Observer for Uniforms {
    fn start(context: &Context) -> Option<Self> {
        let is_wanted = [&NeverSet, &SharedUnit].iter().any(|rule| report::settings().checks(rule));
        (is_wanted && context.is_checked())
            .then(|| Self { schedule: Schedule::default(), lookups: Lookups::of(context) })
    }

    fn wants(&self, command: Command, _: &dyn Typed) -> bool {
        work(command).is_some() || command.canonical() == Command::glGetUniformLocation
    }

    fn before(&self, context: &Context, call: Call, typed: &dyn Typed) -> Option<Violation> {
        let work =
            work(call.command).filter(|_| !context.has_mode() && !context.group.has_unseen_writes.load(Relaxed))?;
        let draw = typed.effect().and_then(|effect| effect.as_draw());
        if draw.is_some_and(|draw| draw.is_empty()) {
            return None;
        }
        let mut due = Vec::new();
        Cached::of(context).for_each_program(work, |program| {
            due.extend(self.schedule.is_due((program.name, program.generation)).then(|| program.clone()));
        });
        for program in due {
            let Some(candidates) = context.inspect(|| unset::Candidates::of(context, &program)).flatten() else {
                continue;
            };
            let is_settled = candidates.is_empty()
                || (Verdict::finds_nothing(context, call, typed) && candidates.judge(call, draw, &self.lookups));
            if is_settled {
                self.schedule.end((program.name, program.generation));
            }
        }
        None
    }

    fn after(&self, context: &Context, call: Call, _: &dyn Typed, completion: &mut Completion) {
        if work(call.command).is_none() && !completion.has_failed && !context.has_mode() {
            self.lookups.follow(context, call, completion.result as i32);
        }
    }
}
