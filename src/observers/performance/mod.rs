//! Counts and times the calls that waste time in frame after frame.

mod redundancy;
mod tally;

use crate::context::Context;
use crate::dispatch::{Call, Completion, Observer, Observers, Typed};
use crate::facts::Live;
use crate::report;
use glvet_core::any_of;
use glvet_core::gl::Command;
use glvet_core::gl::enums::*;
use glvet_core::rules::Violation;
use glvet_core::rules::buffer::BufferFacts;
use glvet_core::rules::performance::advice::Stall;
use glvet_core::rules::performance::cost::{self, Cost, usual_cost};
use redundancy::LastSettings;
use std::cell::{Cell, RefCell};
use std::collections::HashSet;
use std::time::Instant;
use tally::Tally;

/// What these do is part of starting up.
const FIRST_FRAMES: u64 = 8;

#[derive(Default)]
pub struct Performance {
    frames: Cell<u64>,
    /// Of the call that is running.
    began: Cell<Option<Instant>>,
    tally: RefCell<Tally>,
    settings: RefCell<LastSettings>,
    /// The query objects that were begun in this frame, and have not been polled.
    fresh_queries: RefCell<HashSet<u32>>,
}

impl Observer for Performance {
    fn start(context: &Context) -> Option<Self> {
        (context.is_checked() && report::settings().checks(&Stall)).then(Self::default)
    }

    fn wants(&self, command: Command, _: &dyn Typed) -> bool {
        self.frames.get() >= FIRST_FRAMES
            && (usual_cost(command).is_some() || redundancy::concerns(command) || position_of_query(command).is_some())
    }

    fn before(&self, context: &Context, call: Call, _: &dyn Typed) -> Option<Violation> {
        self.finish_if_timed(context, call);
        self.began.set(Some(Instant::now()));
        None
    }

    fn after(&self, context: &Context, call: Call, _: &dyn Typed, completion: &mut Completion) {
        self.finish_if_timed(context, call);
        let time = self.began.take().map(|began| began.elapsed()).unwrap_or_default();
        if completion.has_failed || context.is_only_compiling() {
            return;
        }
        if let Some(cost) = self.cost_of(context, call) {
            let place = call.site().place(call.command.name());
            self.tally.borrow_mut().add(cost, call.command, place, time);
        }
    }

    fn at_swap(&self, context: &Context, _: &'static str) {
        self.frames.update(|frames| frames + 1);
        self.fresh_queries.borrow_mut().clear();
        if self.frames.get() == FIRST_FRAMES {
            Observers::ask_again(context);
        } else if self.frames.get() > FIRST_FRAMES {
            // It is taken out of its cell, since a finding may run the program's callback, and that may call GL.
            let mut tally = self.tally.take();
            tally.end_frame(context.swaps.get());
            self.tally.replace(tally);
        }
    }
}

impl Performance {
    fn cost_of(&self, context: &Context, call: Call) -> Option<Cost> {
        if self.settings.borrow_mut().is_repeated_by(call) {
            return Some(Cost::RedundantState);
        }
        if let Some(position) = position_of_query(call.command) {
            self.fresh_queries.borrow_mut().insert(call.argument(position));
        }
        let cost = usual_cost(call.command)?;
        let applies = match cost {
            Cost::SmallUpload => cost::is_small(call.command, call.words),
            Cost::Stall if cost::reads_pixels(call.command) => is_unbound(context, GL_PIXEL_PACK_BUFFER),
            Cost::Stall if cost::reads_query(call.command) => {
                self.fresh_queries.borrow_mut().remove(&call.argument(0))
                    && call.argument::<u32>(1) == GL_QUERY_RESULT
                    && is_unbound(context, GL_QUERY_BUFFER)
            }
            _ => true,
        };
        applies.then_some(cost)
    }

    /// A draw returns before its work is done. Waiting before it and after it shows how long that takes, and needs
    /// no timer query, which the program could see.
    fn finish_if_timed(&self, context: &Context, call: Call) {
        if usual_cost(call.command) != Some(Cost::Draw) || context.has_mode() || !self.tally.borrow().times_draws() {
            return;
        }
        context.with_tools(|scope| scope.finish());
    }
}

/// Which argument names the query object that the command begins.
fn position_of_query(command: Command) -> Option<usize> {
    match command.canonical() {
        Command::glQueryCounter => Some(0),
        any_of!(glBeginQuery glBeginQueryEXT) => Some(1),
        Command::glBeginQueryIndexed => Some(2),
        _ => None,
    }
}

fn is_unbound(context: &Context, target: u32) -> bool {
    !context.native().defines(target) || context.inspect(|| Live::of(context).bound_buffer(target)).flatten() == Some(0)
}
