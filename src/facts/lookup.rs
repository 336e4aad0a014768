//! The two sources of facts.

use crate::context::Context;
use glvet_core::gl::Device;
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
        Self { context, unit: None, is_unconfirmed: Cell::new(false), set_aside: ManuallyDrop::default() }
    }

    /// A fact that the cache keeps. `query` asks the driver, and stores the answer.
    #[inline(always)]
    pub(super) fn fact<T>(&self, cached: Option<T>, query: impl FnOnce() -> Option<T>) -> Option<T> {
        if cached.is_some() && !LIVE { cached } else { self.ask(cached, query) }
    }

    /// A fact that the cache does not keep.
    #[inline(always)]
    pub(super) fn uncached<T>(&self, query: impl FnOnce() -> Option<T>) -> Option<T> {
        if LIVE { query() } else { None }
    }

    #[cold]
    pub(super) fn ask<T>(&self, cached: Option<T>, query: impl FnOnce() -> Option<T>) -> Option<T> {
        let query = || match self.unit {
            Some(unit) => self.context.driver.on_unit(unit as u32, query),
            None => query(),
        };
        let answer = if LIVE { query() } else { self.context.inspect(query).flatten() };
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
        &self.context.device
    }

    #[inline]
    fn lacks(&self, value: u32) -> bool {
        LIVE && !self.context.device.defines(value)
    }

    /// With the cache there is no need to go on, since the check will be run again.
    #[inline]
    fn set_aside(&self, violation: Violation) -> Checked {
        if !LIVE {
            return Err(violation.into());
        }
        self.keep(violation);
        Ok(())
    }
}
