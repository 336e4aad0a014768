//! How a feature takes part in calls. `src/observers` has the features.

use super::call::Call;
use super::guard::guard;
use super::typed::Typed;
use crate::context::Context;
use crate::driver::Function;
use crate::report::FindingId;
use glvet_core::gl::Command;
use glvet_core::rules::Violation;
use std::cell::Cell;

/// One feature's state in one context. It hears nothing of calls that a debug callback makes.
pub trait Observer {
    /// When a context is first current. `None` if the settings or the context have no use for it.
    fn start(context: &Context) -> Option<Self>
    where
        Self: Sized;

    /// Asked at a command's first call, and the answer holds until [`Observers::ask_again`]. A command that no observer wants
    /// takes the fast path.
    fn wants(&self, command: Command, typed: &dyn Typed) -> bool;

    /// It may give a warning, which counts if the rules find the call valid. One that foresees a crash withholds the
    /// call, and then no observer hears more of it.
    fn before(&self, _context: &Context, _call: Call, _typed: &dyn Typed) -> Option<Violation> {
        None
    }

    /// The rules have let the call pass, and the driver is about to get it.
    fn before_driver(&self, _context: &Context, _call: Call) {}

    /// Also follows a call that the rules kept from the driver.
    fn after(&self, _context: &Context, _call: Call, _typed: &dyn Typed, _completion: &mut Completion) {}

    /// In place of the three above between `glBegin` and `glEnd`, where glvet may make no call of its own.
    fn within_primitive(&self, _context: &Context, _call: Call) {}

    /// `end` is the call of `glEnd`, unless the primitive has failed.
    fn after_primitive(&self, _context: &Context, _end: Option<Call>) {}

    /// For each finding about a call, whoever raises it. One that the program expects has no id.
    fn on_finding(&self, _context: &Context, _command: Command, _violation: &Violation, _id: Option<FindingId>) {}

    /// For a new warning about a call that has been made.
    fn relevance(&self, _context: &Context, _call: Call, _violation: &Violation) -> Relevance {
        Relevance::Unknown
    }

    /// An earlier finding that has led to this new one.
    fn cause_of(&self, _context: &Context, _violation: &Violation) -> Option<FindingId> {
        None
    }

    /// `function` is the window system's, which is about to swap.
    fn at_swap(&self, _context: &Context, _function: &'static str) {}

    /// Another observer is about to repeat a draw, which no query may count.
    fn end_queries(&self, _context: &Context) {}

    /// The last chance to finish GL work of its own: the context may be released, or enter unfamiliar state.
    fn flush(&self, _context: &Context) {}

    /// For what may happen on a thread that has no context.
    fn in_process(_event: ProcessEvent)
    where
        Self: Sized,
    {
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Relevance {
    Unknown,
    /// The observer will call [`report::settle_picture`](crate::report::settle_picture) for it.
    AwaitsPicture,
    /// It has no effect, and is dropped.
    None,
}

pub struct Completion {
    /// What the program gets.
    pub result: u64,
    /// It raised a GL error, whether glvet's or the driver's.
    pub has_failed: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ProcessEvent {
    Swap,
    /// The program has made a surface that is not a window.
    OffScreenSurface,
    /// The share groups have ended already.
    Exit,
}

/// What a context holds.
struct Attached {
    observers: Vec<Box<dyn Observer>>,
    /// For each command that some of them want: the driver's function, and a bit for each of those.
    routes: Box<[Cell<Option<Route>>]>,
}

type Route = (Function, u32);

impl Attached {
    #[inline]
    fn to(context: &Context) -> Option<&Self> {
        context.observers.get()?.downcast_ref()
    }
}

/// Some of a context's observers.
#[derive(Clone, Copy)]
pub struct Observers<'a> {
    all: &'a [Box<dyn Observer>],
    chosen: u32,
}

impl<'a> Observers<'a> {
    pub const NONE: Self = Self { all: &[], chosen: 0 };

    pub fn attach(context: &Context, observers: Vec<Box<dyn Observer>>) {
        assert!(observers.len() < u32::BITS as usize);
        let routes = vec![Cell::new(None); Command::COUNT].into();
        context.observers.get_or_init(|| Box::new(Attached { observers, routes }));
    }

    pub fn of(context: &'a Context) -> Self {
        let all = Attached::to(context).map_or(&[][..], |attached| &attached.observers);
        Self { all, chosen: (1 << all.len()) - 1 }
    }

    pub(super) fn wanting(context: &'a Context, command: Command, typed: &dyn Typed) -> Self {
        let all = Self::of(context).all;
        let wanting = (0..all.len()).filter(|&index| guard(|| all[index].wants(command, typed)) == Some(true));
        Self { all, chosen: wanting.map(|index| 1 << index).sum() }
    }

    /// The driver's function for a command that has been called before, and those that want the command.
    #[inline]
    pub(super) fn route(context: &'a Context, command: Command) -> Option<(Function, Self)> {
        if let Some(function) = context.functions[command.index()].get() {
            return Some((function, Self::NONE));
        }
        let attached = Attached::to(context)?;
        let (function, chosen) = attached.routes[command.index()].get()?;
        Some((function, Self { all: &attached.observers, chosen }))
    }

    pub(super) fn keep_route(self, context: &Context, command: Command, function: Function) {
        match Attached::to(context).filter(|_| self.chosen != 0) {
            Some(attached) => attached.routes[command.index()].set(Some((function, self.chosen))),
            None => context.functions[command.index()].set(Some(function)),
        }
    }

    /// For an observer that wants other commands from now on.
    pub fn ask_again(context: &Context) {
        context.functions.iter().for_each(|function| function.set(None));
        Attached::to(context).into_iter().flat_map(|attached| &attached.routes).for_each(|route| route.set(None));
    }

    /// In the order of their list. A panic in one does not keep the others from their turn.
    #[inline(always)]
    pub fn each(self, mut tell: impl FnMut(&dyn Observer)) {
        let mut left = self.chosen;
        while let Some(observer) = self.all.get(left.trailing_zeros() as usize) {
            guard(|| tell(&**observer));
            left &= left - 1;
        }
    }
}
