//! The features that watch calls. Each has its own state, and is named only in the list below.

mod consequences;
mod counting;
#[cfg(test)]
mod draw_counter;
mod empty_draws;
mod failed_builds;
mod fixed_function;
mod frames;
mod growth;
mod leaks;
mod memory_checks;
mod needs;
mod performance;
mod plausibility;
mod recent_calls;
mod recorder;
mod relevance;
mod shader_values;
mod unbinding;
mod uniforms;

use crate::context::Context;
use crate::dispatch::{Observer, Observers, ProcessEvent, guard};

/// They hear of each call in this order.
const ALL: &[Kind] = &[
    kind::<recent_calls::RecentCalls>(),
    kind::<memory_checks::MemoryChecks>(),
    kind::<needs::Needs>(),
    kind::<counting::Counting>(),
    kind::<relevance::Measuring>(),
    kind::<uniforms::Uniforms>(),
    kind::<empty_draws::EmptyDraws>(),
    kind::<recorder::Recorder>(),
    kind::<shader_values::ShaderValues>(),
    kind::<plausibility::Plausibility>(),
    kind::<fixed_function::FixedFunction>(),
    kind::<unbinding::Unbinding>(),
    kind::<failed_builds::FailedBuilds>(),
    kind::<frames::Frames>(),
    kind::<leaks::Leaks>(),
    kind::<growth::Growth>(),
    kind::<consequences::Consequences>(),
    kind::<performance::Performance>(),
    #[cfg(test)]
    kind::<draw_counter::DrawCounter>(),
];

struct Kind {
    start: fn(&Context) -> Option<Box<dyn Observer>>,
    in_process: fn(ProcessEvent),
}

const fn kind<T: Observer + 'static>() -> Kind {
    Kind { start: |context| Some(Box::new(T::start(context)?)), in_process: T::in_process }
}

pub fn start(context: &Context) {
    Observers::attach(context, ALL.iter().filter_map(|kind| (kind.start)(context)).collect());
}

pub fn tell_all(event: ProcessEvent) {
    for kind in ALL {
        guard(|| (kind.in_process)(event));
    }
}
