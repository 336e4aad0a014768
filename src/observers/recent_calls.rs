//! Keeps the last calls for a crash report. Only `thorough` can afford to know where each call came from.

use crate::context::Context;
use crate::dispatch::{Call, Observer, Typed, last_call};
use crate::report;
use glvet_core::gl::Command;
use glvet_core::rules::Violation;

pub struct RecentCalls;

impl Observer for RecentCalls {
    fn start(context: &Context) -> Option<Self> {
        context.is_thorough.then_some(Self)
    }

    fn wants(&self, command: Command, _: &dyn Typed) -> bool {
        !command.allowed_in_primitive()
    }

    fn before(&self, _: &Context, call: Call, _: &dyn Typed) -> Option<Violation> {
        last_call::remember(report::footprint(call.command, &call.site(), false));
        None
    }
}
