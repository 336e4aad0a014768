//! A call with its arguments given names and types. It has rules, an effect, or both.

use super::call::Call;
use crate::context::Context;
use crate::facts::{Cached, Live};
use crate::report::FindingId;
use crate::state::bindings::Stale;
use glvet_core::gl::{Elements, Object, ObjectKind};
use glvet_core::rules::Check;
use glvet_core::rules::draw::arguments::Draw;

/// Gives a call its types, and hands it on. The fast path calls this again rather than keep its copy in memory.
pub type Decoder = fn(Call, &mut dyn FnMut(&dyn Typed) -> u64) -> u64;

/// What a row of the tables of commands comes to.
pub struct Handler {
    /// Gets the call first, and gives the result if it has dealt with it.
    pub first: Option<First>,
    pub decode: Decoder,
}

impl Handler {
    /// For a command that has no row in any table.
    pub const UNLISTED: &Self = &Self { first: None, decode: |_, then| then(UNLISTED) };
}

type First = fn(&Context, Call) -> Option<u64>;

/// A call's part in the life of objects.
pub enum Lifetime {
    Creates(ObjectKind, Elements<u32>),
    /// See [`Effect::allocated`].
    Allocates,
    Deletes(ObjectKind, Elements<u32>),
}

/// What a call changes in glvet's picture of the context.
pub trait Effect {
    /// If the call is certain to raise no error and no finding, tracks it at once and says so. Then neither the rules
    /// nor the driver need be asked.
    #[inline]
    fn track_if_certain(&self, _context: &Context) -> bool {
        false
    }

    /// The part of that which an export inlines. If it calls nothing, the export has no registers to save.
    #[inline(always)]
    fn track_at_once(&self, context: &Context) -> bool {
        self.track_if_certain(context)
    }

    /// Just before the driver gets the call.
    #[inline]
    fn prepare(&self, _context: &Context) {}

    /// After a call that took effect, as far as is known.
    #[inline]
    fn track(&self, _context: &Context, _call: Call, _result: u64) {}

    /// After a call that was refused, by glvet or by the driver.
    fn failed(&self, _context: &Context, _finding: Option<FindingId>) {}

    /// What the call will change when a display list runs it; `None` if lists do not hold it.
    #[inline]
    fn in_list(&self) -> Option<Stale> {
        None
    }

    fn as_draw(&self) -> Option<Draw> {
        None
    }

    fn lifetime(&self) -> Option<Lifetime> {
        None
    }

    /// Once the call is tracked: the object that it gave storage, and about how many bytes that now has.
    fn allocated(&self, _context: &Context) -> Option<(Object, u64)> {
        None
    }
}

impl Effect for () {}

pub trait Rules: for<'a> Check<Cached<'a>> + for<'a> Check<Live<'a>> {}

impl<T: for<'a> Check<Cached<'a>> + for<'a> Check<Live<'a>>> Rules for T {}

pub type LiveRules<'r> = &'r dyn for<'a> Check<Live<'a>>;

/// A typed call as the slow path sees it, which is compiled once for all commands.
pub trait Typed {
    fn rules(&self) -> LiveRules<'_>;
    fn effect(&self) -> Option<&dyn Effect>;
}

/// A call that has rules, and changes nothing that glvet keeps.
#[inline(always)]
pub fn checked<R: Rules>(rules: R) -> Apart<R, ()> {
    Apart(rules, None)
}

/// A call that has no rules, and changes something that glvet keeps.
#[inline(always)]
pub fn tracked<E: Effect>(effect: E) -> Apart<(), E> {
    Apart((), Some(effect))
}

/// A call whose one type has both its rules and its effect.
#[inline(always)]
pub fn both<T: Rules + Effect>(call: T) -> Together<T> {
    Together(call)
}

pub struct Apart<R, E>(R, Option<E>);

impl<R, E> Apart<R, E> {
    #[inline(always)]
    pub fn and<T: Effect>(self, effect: T) -> Apart<R, T> {
        Apart(self.0, Some(effect))
    }

    #[inline(always)]
    pub fn parts(&self) -> (&R, Option<&E>) {
        (&self.0, self.1.as_ref())
    }
}

impl<R: Rules, E: Effect> Typed for Apart<R, E> {
    fn rules(&self) -> LiveRules<'_> {
        &self.0
    }

    fn effect(&self) -> Option<&dyn Effect> {
        self.1.as_ref().map(|effect| effect as _)
    }
}

pub struct Together<T>(T);

impl<T> Together<T> {
    #[inline(always)]
    pub fn parts(&self) -> (&T, Option<&T>) {
        (&self.0, Some(&self.0))
    }
}

impl<T: Rules + Effect> Typed for Together<T> {
    fn rules(&self) -> LiveRules<'_> {
        &self.0
    }

    fn effect(&self) -> Option<&dyn Effect> {
        Some(&self.0)
    }
}

/// A command that has no row in any table.
pub const UNLISTED: &dyn Typed = &Apart::<(), ()>((), None);
