//! What a check is, what it gives, and the few words that checks are written in.

use super::violation::Violation;
use crate::gl::{Device, Enum, Object};

/// What every check may ask. Each family of objects adds a trait with its own facts.
///
/// An answer is `None` where it cannot be had, or would cost too much at this moment. So a check
/// looks at its arguments first, and at the context's state afterwards.
pub trait Facts {
    fn device(&self) -> &Device;

    /// Whether the context is known not to define an enum. That takes a search, so it is not known at every moment.
    fn lacks(&self, value: u32) -> bool;

    /// Takes a violation that does not keep the call from the driver, and says whether to go on.
    fn set_aside(&self, violation: Violation) -> Checked;
}

/// A call, or all the calls of one shape, with the rules that apply to it. `F` gives the facts.
pub trait Check<F> {
    fn check(&self, gl: &F) -> Checked;

    /// The object that the call is about.
    fn subject(&self, _gl: &F) -> Option<Object> {
        None
    }

    /// Whether the call can fail because an earlier one did not allocate its subject's images.
    fn needs_images(&self) -> bool {
        false
    }
}

/// A call that has no rules.
impl<F> Check<F> for () {
    #[inline]
    fn check(&self, _: &F) -> Checked {
        Ok(())
    }
}

pub type Checked<T = ()> = Result<T, Stop>;

/// Why a check ended early.
pub enum Stop {
    /// A fact is missing, so the driver must decide.
    Unsure,
    Violation(Violation),
}

impl<V: Into<Violation>> From<V> for Stop {
    #[cold]
    fn from(violation: V) -> Self {
        Self::Violation(violation.into())
    }
}

#[inline]
pub fn ensure<V: Into<Violation>>(holds: bool, violation: impl FnOnce() -> V) -> Checked {
    if holds { Ok(()) } else { Err(violation().into().into()) }
}

#[inline]
pub fn known<T>(fact: Option<T>) -> Checked<T> {
    fact.ok_or(Stop::Unsure)
}

/// For an enum that no rule knows, in a call that has others. If one of the context's extensions
/// defines it, an error may well be another's, and so no reason is given.
#[cold]
pub fn unknown_enum(device: &Device, value: u32, violation: impl Into<Violation>) -> Stop {
    if device.has_extension_for(Enum(value)) { Stop::Unsure } else { violation.into().unless_extension(value).into() }
}

/// Changes the violation of a check that failed.
pub trait Amend: Sized {
    fn amend(self, change: impl FnOnce(Violation) -> Violation) -> Self;

    /// For what is invalid, though drivers accept it. The call will go to the driver, which knows no
    /// profile's limits, so the rules after this one still apply.
    fn tolerated_if(self, gl: &impl Facts, is_tolerated: impl FnOnce() -> bool) -> Checked;
}

impl<T> Amend for Checked<T> {
    #[inline]
    fn amend(self, change: impl FnOnce(Violation) -> Violation) -> Self {
        match self {
            Err(Stop::Violation(violation)) => Err(change(violation).into()),
            other => other,
        }
    }

    #[inline]
    fn tolerated_if(self, gl: &impl Facts, is_tolerated: impl FnOnce() -> bool) -> Checked {
        match self {
            Err(Stop::Violation(violation)) if is_tolerated() => gl.set_aside(violation.tolerated()),
            other => other.map(drop),
        }
    }
}
