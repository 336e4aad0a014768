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

    /// Whether any of the rules that only `thorough` has is on.
    fn reviews(&self) -> bool;

    /// Whether the driver has answered this very call with `error`.
    fn has_raised(&self, error: u32) -> bool;

    /// Whether the driver says when a call is invalid. In a KHR_no_error context it does not.
    fn driver_raises_errors(&self) -> bool;

    /// Whether to run a rule that is sure, but too slow for each call: once the driver has raised `error`, and always
    /// where it raises none.
    #[inline(always)]
    fn should_look_for(&self, error: u32) -> bool {
        self.has_raised(error) || !self.driver_raises_errors()
    }

    /// Takes a violation that does not keep the call from the driver, and says whether to go on.
    fn set_aside(&self, violation: Violation) -> Checked;
}

/// A call, or all the calls of one shape, with the rules that apply to it. `F` gives the facts.
pub trait Check<F> {
    fn check(&self, gl: &F) -> Checked;

    /// Whether `check` would find no violation with the cache's facts. A frequent call may answer by a shorter way,
    /// which can say no when it does not know.
    #[inline(always)]
    fn passes_quick_test(&self, gl: &F) -> bool
    where
        Self: Sized,
    {
        !matches!(self.check(gl), Err(Stop::Violation(_)))
    }

    /// The object that the call is about.
    fn subject(&self, _gl: &F) -> Option<Object> {
        None
    }

    fn has_rules(&self) -> bool {
        true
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

    fn has_rules(&self) -> bool {
        false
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

/// Leaves the call to the driver, where the rules that follow do not hold for it.
#[inline]
pub fn unsure_unless(condition: bool) -> Checked {
    if condition { Ok(()) } else { Err(Stop::Unsure) }
}

/// Ends the check at once for a violation. A missing fact is handed back, for the caller to end it later.
#[inline(always)]
pub fn early<T>(checked: Checked<T>) -> Checked<Checked<T>> {
    match checked {
        Err(Stop::Violation(violation)) => Err(Stop::Violation(violation)),
        other => Ok(other),
    }
}

/// For a warning, after which the check goes on.
#[inline]
pub fn advise<V: Into<Violation>>(gl: &impl Facts, holds: bool, warning: impl FnOnce() -> V) -> Checked {
    if holds { Ok(()) } else { gl.set_aside(warning().into()) }
}

/// For a cause that no query shows. The check has ruled out all other causes of `error`, so if the driver
/// has raised it, this is why.
#[inline]
pub fn by_elimination<V: Into<Violation>>(gl: &impl Facts, error: u32, violation: impl FnOnce() -> V) -> Checked {
    ensure(!gl.has_raised(error), || violation().into().raising(error))
}

/// For an enum that no rule knows, in a call that has others. If one of the context's extensions
/// defines it, an error may well be another's, and so no reason is given.
#[cold]
pub fn unknown_enum(device: &Device, value: u32, violation: impl Into<Violation>) -> Stop {
    if device.has_extension_for(Enum(value)) { Stop::Unsure } else { violation.into().into() }
}

/// Changes the violation of a check that failed.
pub trait Amend: Sized {
    fn amend(self, change: impl FnOnce(Violation) -> Violation) -> Self;

    /// For what is invalid, though drivers accept it. The call will go to the driver, which knows no
    /// profile's limits, so the rules after this one still apply.
    fn tolerated_if(self, gl: &impl Facts, is_tolerated: impl FnOnce() -> bool) -> Checked;

    /// For what may be valid after all.
    #[inline]
    fn only_explains(self) -> Self {
        self.amend(|violation| violation.doubtful_if(true))
    }

    /// For what the specification forbids, but drivers may know better. Where the driver raises no errors,
    /// its silence says nothing, so the rule decides.
    #[inline]
    fn left_to_driver(self, gl: &impl Facts) -> Self {
        self.amend(|violation| violation.tolerated().doubtful_if(gl.driver_raises_errors()))
    }

    /// For where drivers, or versions of the specification, give another code. The driver gets to choose.
    #[inline]
    fn or_code(self, gl: &impl Facts, other: u32) -> Self {
        self.amend(|violation| if gl.has_raised(other) { violation.raising(other) } else { violation }.tolerated())
    }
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
