//! The two sources of facts.

use crate::context::Context;
use crate::report;
use glvet_core::gl::Device;
use glvet_core::gl::enums::GL_NO_ERROR;
use glvet_core::rules::{Checked, Facts, Violation};
use std::cell::Cell;
use std::mem::ManuallyDrop;

/// Answers from the cache. What the cache keeps but has lost, it asks the driver for once. What it
/// never keeps has no answer.
pub type Cached<'a> = Lookup<'a, false>;

/// Answers from the driver, which correct the cache. For use within [`Context::inspect`].
pub type Live<'a> = Lookup<'a, true>;

pub struct Lookup<'a, const LIVE: bool> {
    pub context: &'a Context,
    /// A [`Live`] that answers as a [`Cached`] does.
    is_cached: bool,
    /// The device that the rules are to take the context for. The facts stay those of the real one.
    trial: Option<&'a Device>,
    /// The driver's error for the call in question.
    raised: u32,
    /// The texture unit that stands in for the active one.
    pub(super) unit: Option<usize>,
    /// An answer came from the cache only because the driver has no query for it.
    is_unconfirmed: Cell<bool>,
    /// Only [`Live`] has any, and [`Self::into_violations`] frees them. So the fast path has nothing to drop.
    set_aside: ManuallyDrop<Cell<Vec<Violation>>>,
}

impl<'a, const LIVE: bool> Lookup<'a, LIVE> {
    #[inline(always)]
    pub fn of(context: &'a Context) -> Self {
        let (is_unconfirmed, set_aside) = (Cell::new(false), ManuallyDrop::default());
        Self { context, is_cached: false, trial: None, raised: GL_NO_ERROR, unit: None, is_unconfirmed, set_aside }
    }

    /// Gives the answers of a [`Cached`], so that only the rules of the most frequent calls are compiled twice.
    #[inline(always)]
    pub fn cached(context: &'a Context) -> Self {
        Self { is_cached: true, ..Self::of(context) }
    }

    pub fn on_trial(context: &'a Context, device: &'a Device) -> Self {
        Self { trial: Some(device), ..Self::cached(context) }
    }

    pub fn after_error(context: &'a Context, raised: u32) -> Self {
        Self { raised, ..Self::of(context) }
    }

    /// Another of the same kind.
    pub(super) fn sibling(&self) -> Self {
        Self { is_cached: self.is_cached, raised: self.raised, ..Self::of(self.context) }
    }

    #[inline(always)]
    pub fn is_live(&self) -> bool {
        LIVE && !self.is_cached
    }

    pub(super) fn follows_error(&self) -> bool {
        LIVE && self.raised != GL_NO_ERROR
    }

    /// For a fact that only the cache has, since GL has no query for it.
    pub(super) fn as_seen<T>(&self, answer: Option<T>) -> Option<T> {
        self.is_unconfirmed.update(|was| was || (answer.is_some() && self.context.group.is_partly_seen()));
        answer
    }

    pub(super) fn has_set_aside(&self) -> bool {
        if !LIVE {
            return false;
        }
        let kept = self.set_aside.take();
        let has_any = !kept.is_empty();
        self.set_aside.set(kept);
        has_any
    }

    /// A fact that the cache keeps. `query` asks the driver, and stores the answer.
    #[inline(always)]
    pub(super) fn fact<T>(&self, cached: Option<T>, query: impl FnOnce() -> Option<T>) -> Option<T> {
        if cached.is_some() && !self.is_live() { cached } else { self.ask(cached, query) }
    }

    /// A fact that the cache does not keep.
    #[inline(always)]
    pub(super) fn uncached<T>(&self, query: impl FnOnce() -> Option<T>) -> Option<T> {
        if self.is_live() { query() } else { None }
    }

    #[cold]
    pub(super) fn ask<T>(&self, cached: Option<T>, query: impl FnOnce() -> Option<T>) -> Option<T> {
        let query = || match self.unit {
            Some(unit) => self.context.driver.on_unit(unit as u32, query),
            None => query(),
        };
        let answer = if self.is_live() { query() } else { self.context.inspect(query).flatten() };
        answer.or_else(|| cached.inspect(|_| self.is_unconfirmed.set(true)))
    }

    /// A fact that has a cell to itself.
    #[inline(always)]
    pub(super) fn cell<T: Copy>(&self, cell: &Cell<Option<T>>, query: impl FnOnce() -> Option<T>) -> Option<T> {
        self.fact(cell.get(), || query().inspect(|answer| cell.set(Some(*answer))))
    }

    /// Keeps a violation, which is only as sure as the answers that it rests on.
    pub fn keep(&self, violation: Violation) {
        let mut kept = self.set_aside.take();
        kept.push(violation.doubtful_if(self.is_unconfirmed.get()));
        self.set_aside.set(kept);
    }

    pub fn into_violations(self) -> Vec<Violation> {
        self.set_aside.take()
    }
}

impl<const LIVE: bool> Facts for Lookup<'_, LIVE> {
    #[inline]
    fn device(&self) -> &Device {
        self.trial.filter(|_| LIVE).unwrap_or(&self.context.device)
    }

    #[inline]
    fn lacks(&self, value: u32) -> bool {
        // The driver cannot object to what only a profile lacks.
        (self.is_live() || (LIVE && self.context.profile.is_some())) && !self.context.device.defines(value)
    }

    #[inline]
    fn reviews(&self) -> bool {
        self.context.checks.review
    }

    #[inline]
    fn has_raised(&self, error: u32) -> bool {
        LIVE && self.raised == error
    }

    #[inline]
    fn driver_raises_errors(&self) -> bool {
        !self.context.is_strict
    }

    /// With the cache there is no need to go on, since the check will be run again.
    #[inline]
    fn set_aside(&self, violation: Violation) -> Checked {
        if !report::settings().checks(violation.rule()) {
            return Ok(());
        }
        if !self.is_live() {
            return Err(violation.into());
        }
        self.keep(violation);
        Ok(())
    }
}
