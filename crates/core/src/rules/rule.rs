//! What a rule is, and what a check gives.

use super::unsupported::Lack;
use super::{Facts, Object};
use crate::gl::{Command, Enum};
use crate::record::Severity;
use crate::settings::Authority;
use std::fmt;

#[derive(Debug)]
pub struct Rule {
    /// `family/problem`; stable once released.
    pub id: &'static str,
    pub severity: Severity,
    /// The usual GL error, or `GL_NO_ERROR`.
    pub error: u32,
    /// Of the OpenGL 4.6 specification; empty for rules of glvet's own.
    pub section: &'static str,
    pub why: &'static str,
    pub fix: &'static str,
}

impl Rule {
    pub fn family(&self) -> &'static str {
        self.id.split_once('/').map_or(self.id, |(family, _)| family)
    }

    pub fn citation(&self) -> Option<String> {
        (!self.section.is_empty()).then(|| format!("OpenGL 4.6, section {}", self.section))
    }

    pub fn help(&self) -> String {
        self.citation().map_or(self.fix.into(), |citation| format!("{}  ({citation})", self.fix))
    }
}

/// The values that break one rule. They become text only if someone will read it.
pub trait Problem: fmt::Display + 'static {
    fn rule(&self) -> &'static Rule;
}

/// Declares a family: a [`Problem`] type for each rule, and `RULES`, the list of them.
macro_rules! rules {
    ($family:literal; $(
        $name:ident { $($field:ident: $type:ty),* $(,)? } => $id:literal, $severity:ident $error:ident, $section:literal;
            says $says:literal; why $why:literal; fix $fix:literal;
    )*) => {
        pub(super) static RULES: &[&$crate::rules::Rule] = &[$(&$name),*];
        $(
            pub struct $name { $(pub $field: $type),* }

            // A static, so that a rule's address identifies it.
            #[allow(non_upper_case_globals)]
            pub static $name: $crate::rules::Rule = $crate::rules::Rule {
                id: concat!($family, "/", $id),
                severity: $crate::record::Severity::$severity,
                error: $crate::gl::enums::$error,
                section: $section,
                why: $why,
                fix: $fix,
            };

            impl $crate::rules::Problem for $name {
                fn rule(&self) -> &'static $crate::rules::Rule {
                    &$name
                }
            }

            impl std::fmt::Display for $name {
                fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                    let Self { $($field),* } = self;
                    write!(f, $says)
                }
            }
        )*
    };
}

/// A broken rule. It is boxed so that a passing check returns in a register.
pub struct Violation(Box<Details>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Confidence {
    /// The call may be valid. It is forwarded, and the violation explains the driver's error, if there is one.
    Doubtful,
    /// The call is invalid, but drivers accept it and programs rely on that. It is forwarded and reported.
    Tolerated,
    /// The call is refused.
    Certain,
}

struct Details {
    problem: Box<dyn Problem>,
    error: u32,
    page_error: Option<u32>,
    confidence: Confidence,
    severity: Severity,
    subject: Option<Object>,
    lack: Option<Lack>,
    notes: Vec<String>,
}

impl<P: Problem> From<P> for Violation {
    #[cold]
    fn from(problem: P) -> Self {
        let Rule { error, severity, .. } = *problem.rule();
        Self(Box::new(Details {
            problem: Box::new(problem),
            error,
            page_error: None,
            confidence: Confidence::Certain,
            severity,
            subject: None,
            lack: None,
            notes: vec![],
        }))
    }
}

impl Violation {
    pub fn rule(&self) -> &'static Rule {
        self.0.problem.rule()
    }

    pub fn message(&self) -> String {
        self.0.problem.to_string()
    }

    pub fn notes(&self) -> &[String] {
        &self.0.notes
    }

    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// The object at fault, where that is not the call's own subject.
    pub fn subject(&self) -> Option<Object> {
        self.0.subject
    }

    /// What the context would need for the call to be valid, if that is all that is wrong.
    pub fn lack(&self) -> Option<Lack> {
        self.0.lack
    }

    pub(super) fn lacking(mut self, lack: Lack) -> Self {
        self.0.lack = Some(lack);
        self
    }

    pub fn about(mut self, subject: Object) -> Self {
        self.0.subject = Some(subject);
        self
    }

    /// Whether what the program does next may still show that it is no fault.
    pub fn is_provisional(&self) -> bool {
        std::ptr::eq(self.rule(), &raw const super::feedback_loop::SameLevel)
    }

    /// For a call that finds the fault but does not fail on it.
    pub fn into_warning(mut self) -> Self {
        self.0.severity = Severity::Warning;
        self.raising(crate::gl::enums::GL_NO_ERROR)
    }

    pub fn confidence(&self) -> Confidence {
        self.0.confidence
    }

    pub fn error(&self, authority: Authority, command: Command) -> u32 {
        const COMMANDS_OF_THE_PAGES: [Command; 6] = [
            Command::glTexStorage3D,
            Command::glTexStorage2DMultisample,
            Command::glTexStorage3DMultisample,
            Command::glTextureStorage3DMultisample,
            Command::glTexImage3DMultisample,
            Command::glRenderbufferStorageMultisample,
        ];
        let by_page = authority == Authority::ReferencePages && COMMANDS_OF_THE_PAGES.contains(&command);
        self.0.page_error.filter(|_| by_page).unwrap_or(self.0.error)
    }

    /// For a call whose code is not the rule's usual one.
    pub fn raising(mut self, error: u32) -> Self {
        self.0.error = error;
        self
    }

    /// For a call to which the reference pages give another code.
    pub fn page_raises(mut self, error: Option<u32>) -> Self {
        self.0.page_error = error;
        self
    }

    pub fn doubtful_if(mut self, doubt: bool) -> Self {
        if doubt {
            self.0.confidence = Confidence::Doubtful;
        }
        self
    }

    pub fn tolerated_if(mut self, is_tolerated: bool) -> Self {
        if is_tolerated {
            self.0.confidence = self.0.confidence.min(Confidence::Tolerated);
        }
        self
    }

    /// For a `value` that no rule knows, though an extension might.
    pub fn unless_extension(self, value: u32) -> Self {
        self.doubtful_if(Enum(value).may_come_from_extension())
    }

    pub fn with_notes(mut self, notes: impl IntoIterator<Item = String>) -> Self {
        self.0.notes.extend(notes);
        self
    }
}

/// Why a check ended early.
pub enum Stop {
    /// A fact is missing, so the driver must decide.
    Unsure,
    Violation(Violation),
}

/// Changes the violation of a check that failed.
pub trait Amend: Sized {
    fn amend(self, change: impl FnOnce(Violation) -> Violation) -> Self;
}

impl<T> Amend for Checked<T> {
    #[inline]
    fn amend(self, change: impl FnOnce(Violation) -> Violation) -> Self {
        self.map_err(|stop| match stop {
            Stop::Violation(violation) => Stop::Violation(change(violation)),
            Stop::Unsure => Stop::Unsure,
        })
    }
}

impl Stop {
    /// A call that is forwarded in spite of this must still pass `check`: the driver knows no profile's limits.
    #[cold]
    pub fn unless_refused_by(self, check: impl FnOnce() -> Checked) -> Self {
        let is_tolerated = matches!(&self, Self::Violation(v) if v.confidence() == Confidence::Tolerated);
        match is_tolerated.then(check) {
            Some(Err(Self::Violation(refusal))) if refusal.confidence() == Confidence::Certain => refusal.into(),
            _ => self,
        }
    }
}

impl<V: Into<Violation>> From<V> for Stop {
    #[cold]
    fn from(violation: V) -> Self {
        Self::Violation(violation.into())
    }
}

pub type Checked<T = ()> = Result<T, Stop>;

/// A call, or all the calls of one shape, with the rules that apply to it.
pub trait Check {
    fn check(&self, gl: &impl Facts) -> Checked;

    /// The object that the call is about.
    fn subject(&self, _gl: &impl Facts) -> Option<Object> {
        None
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
