//! One program that is being watched, and one check of it.

use super::pace::Pace;
use super::report::{self, Draft};
use crate::context::Context;
use crate::driver::Scope;
use crate::probe::checked::{Copy, Obstacle, Repeat, Run};
use crate::state::objects::Held;
use crate::state::program::Program;
use glvet_core::rules::shader_value::inquiry::{self, Known};
use glvet_core::rules::shader_value::instrument::{Class, Detail};
use glvet_core::rules::shader_value::printf;
use std::cell::{Cell, OnceCell, RefCell};
use std::sync::atomic::Ordering::Relaxed;

/// A program, or the programs of a pipeline.
#[derive(Default)]
pub struct Watched {
    pub originals: Vec<Held<Program>>,
    pub pace: Pace,
    /// The copy for the quick look, and the one that traces a fault. `None` inside if it cannot be made.
    copies: [OnceCell<Option<Copy>>; 2],
    known: RefCell<Known>,
}

#[derive(Default)]
pub struct Outcome {
    pub drafts: Vec<Draft>,
    /// How often the call was repeated.
    pub runs: u32,
}

impl Watched {
    pub fn new(originals: Vec<Held<Program>>) -> Self {
        Self { originals, ..Self::default() }
    }

    /// The program has been deleted or linked again.
    pub fn is_gone(&self) -> bool {
        self.originals.iter().any(|program| program.is_deleted() || program.state.is_superseded.load(Relaxed))
    }

    pub fn delete_copies(&self, context: &Context, scope: &Scope) -> Option<()> {
        self.copies.iter().filter_map(|copy| copy.get()?.as_ref()).try_for_each(|copy| copy.delete(context, scope))
    }

    /// `None` until it has been tried.
    pub fn quick_copy(&self) -> Option<Option<&Copy>> {
        self.copies[0].get().map(Option::as_ref)
    }

    pub fn prints(&self) -> bool {
        let stages = self.quick_copy().flatten().map_or(&[][..], |copy| &copy.stages);
        stages.iter().any(|(_, stage)| !stage.sites_of(Class::Print).is_empty()) && report::lines_left() > 0
    }

    pub fn copy(&self, context: &Context, scope: &Scope, traces: bool) -> Option<&Copy> {
        let say = |obstacle: &Obstacle| report::unchecked(context, &self.originals, obstacle);
        let detail = if traces { Detail::Traces } else { Detail::Flags };
        let build = || Copy::build(context, scope, &self.originals, detail).inspect_err(say).ok();
        self.copies[usize::from(traces)].get_or_init(build).as_ref()
    }

    /// A program that prints is run for each call, but looked at only if `is_due`.
    pub fn check(&self, context: &Context, repeat: &Repeat, is_due: bool) -> Outcome {
        let runs = Cell::new(0);
        let drafts = context.with_tools(|scope| {
            let quick = Run::start(context, scope, self.copy(context, scope, false)?, &self.originals, repeat, &runs)?;
            if self.prints() {
                report::print(printf::printed(&quick, report::lines_left())?);
                runs.set(0);
            }
            (is_due && inquiry::is_suspect(&quick, self.pace.looks_closely())?).then_some(())?;
            drop(quick);
            let copy = self.copy(context, scope, true)?;
            let run = Run::start(context, scope, copy, &self.originals, repeat, &runs)?;
            let found = inquiry::investigate(&run, &mut self.known.borrow_mut());
            let target = inquiry::Runner::target(&run);
            Some(
                found
                    .iter()
                    .filter_map(|found| Draft::of(context, found, copy, target, &self.originals, repeat))
                    .collect(),
            )
        });
        Outcome { drafts: drafts.unwrap_or_default(), runs: runs.get() }
    }
}
