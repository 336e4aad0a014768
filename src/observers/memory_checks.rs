//! Looks at the memory that a call will use, before the driver gets it.

use crate::context::Context;
use crate::dispatch::{Call, Observer, Observers, Typed};
use crate::facts::{Cached, Live};
use crate::{memory, report};
use glvet_core::gl::Command;
use glvet_core::rules::Violation;
use glvet_core::rules::memory::overrun::{Inaccessible, ShortAllocation};
use glvet_core::rules::memory::{may_reach, moves_data, reach};
use std::cell::Cell;

/// The default level checks only so many of a context's uploads and read-backs.
const FIRST_TRANSFERS: u32 = 1000;

pub struct MemoryChecks {
    /// `None` at `thorough`, which checks every call.
    transfers_left: Cell<Option<u32>>,
    /// Pages are checked too, and not only the heap.
    checks_pages: bool,
}

impl Observer for MemoryChecks {
    fn start(context: &Context) -> Option<Self> {
        let [checks_heap, checks_pages] = [&ShortAllocation, &Inaccessible].map(|rule| report::settings().checks(rule));
        let transfers_left = Cell::new((!context.is_thorough).then_some(FIRST_TRANSFERS));
        (checks_heap || (checks_pages && context.is_thorough)).then_some(Self { transfers_left, checks_pages })
    }

    fn wants(&self, command: Command, _: &dyn Typed) -> bool {
        match self.transfers_left.get() {
            None => may_reach(command) && !command.allowed_in_primitive(),
            Some(left) => left > 0 && moves_data(command),
        }
    }

    fn before(&self, context: &Context, Call { command, words, .. }: Call, _: &dyn Typed) -> Option<Violation> {
        self.transfers_left.update(|left| left.map(|left| left.saturating_sub(1)));
        if self.transfers_left.get() == Some(0) {
            Observers::ask_again(context);
        }
        let reach = reach(command, words).filter(|_| !context.has_mode())?;
        context.inspect(|| {
            let spans = memory::spans(&Cached::of(context), (command, words), reach, false);
            if !self.checks_pages && !memory::may_overrun_heap(&spans) {
                return None;
            }
            memory::first_overrun(&spans)?;
            memory::first_overrun(&memory::spans(&Live::of(context), (command, words), reach, false))
        })?
    }
}
