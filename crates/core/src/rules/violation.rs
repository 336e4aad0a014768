//! A broken rule, with all that is known of it.

use super::rule::{Problem, Rule};
use crate::gl::{Command, Device, Enum, Limit, Needs, Object, TextureKind};
use crate::picture::ShaderText;
use crate::record::{Severity, Weight};
use std::any::Any;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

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
    limits: Vec<Limit>,
    is_provisional: bool,
    would_crash: bool,
    notes: Vec<String>,
    is_maybe: bool,
    help: Option<String>,
    mistake: Option<u64>,
    variant: Option<u64>,
    failed_build: Option<Object>,
    shaders: Vec<ShaderText>,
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
            limits: vec![],
            is_provisional: false,
            would_crash: false,
            notes: vec![],
            is_maybe: false,
            help: None,
            mistake: None,
            variant: None,
            failed_build: None,
            shaders: vec![],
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

    /// The values that break the rule, if it is `P`'s.
    pub(super) fn problem<P: Problem>(&self) -> Option<&P> {
        (&*self.0.problem as &dyn Any).downcast_ref()
    }

    /// The enums that its message names, limits included.
    pub(super) fn enums(&self) -> Vec<Enum> {
        let as_enum = |value: &dyn Any| {
            let target = || value.downcast_ref::<TextureKind>().map(|kind| Enum(kind.target()));
            value.downcast_ref::<Enum>().copied().or_else(target)
        };
        let limits = self.limits().iter().map(|limit| Enum(limit.value()));
        self.0.problem.values().into_iter().filter_map(as_enum).chain(limits).collect()
    }

    pub fn notes(&self) -> &[String] {
        &self.0.notes
    }

    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// As the user is told. A warning that saves the program from a crash must fail the run, as the crash would have.
    pub fn reported_severity(&self) -> Severity {
        if self.0.would_crash { Severity::Error } else { self.0.severity }
    }

    pub fn weight(&self) -> Weight {
        Weight::of(self.reported_severity(), self.0.is_maybe)
    }

    /// For a warning that is true of the run, but cannot be told from an intention.
    pub fn maybe_if(mut self, may_be_meant: bool) -> Self {
        self.0.is_maybe |= may_be_meant;
        self
    }

    pub fn help(&self) -> String {
        self.rule().cited(self.0.help.as_deref().unwrap_or(self.rule().fix))
    }

    /// Takes the place of the rule's usual fix, where the evidence points to one cause. If it is empty, there is no help.
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// What it shares with the violations that one change to the program would mend.
    pub fn mistake(&self) -> Option<u64> {
        self.0.mistake
    }

    pub fn due_to(mut self, mistake: impl Hash) -> Self {
        self.0.mistake = Some(self::mistake(mistake));
        self
    }

    /// What tells it from other violations of its rule by the same call. One line may draw with many shaders.
    pub fn variant(&self) -> Option<u64> {
        self.0.variant
    }

    pub fn told_apart_by(mut self, variant: impl Hash) -> Self {
        self.0.variant = Some(mistake(variant));
        self
    }

    /// The shader whose compile, or the program whose link, is the cause. That call is where the finding is shown.
    pub fn failed_build(&self) -> Option<Object> {
        self.0.failed_build
    }

    pub(super) fn built_as(mut self, object: Object) -> Self {
        self.0.failed_build = Some(object);
        self
    }

    pub fn shaders(&self) -> &[ShaderText] {
        &self.0.shaders
    }

    pub fn showing(mut self, shader: ShaderText) -> Self {
        self.0.shaders.push(shader);
        self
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

    /// The limits of the device that the call goes beyond.
    pub fn limits(&self) -> &[Limit] {
        &self.0.limits
    }

    pub fn beyond(mut self, limits: impl IntoIterator<Item = Limit>) -> Self {
        self.0.limits.extend(limits);
        self
    }

    /// Whether what the program does next may still show that it is no fault.
    pub fn is_provisional(&self) -> bool {
        self.0.is_provisional
    }

    pub(super) fn provisional(mut self) -> Self {
        self.0.is_provisional = true;
        self
    }

    /// Whether the call is certain to crash, unless it fails. It is then kept from the driver, with no GL error.
    pub fn would_crash(&self) -> bool {
        self.0.would_crash
    }

    pub fn crashing_if(mut self, would_crash: bool) -> Self {
        self.0.would_crash = would_crash;
        self
    }

    /// For a call that finds the fault but does not fail on it.
    pub fn into_warning(mut self) -> Self {
        self.0.severity = Severity::Warning;
        self.raising(crate::gl::enums::GL_NO_ERROR)
    }

    pub fn confidence(&self) -> Confidence {
        self.0.confidence
    }

    pub fn specified_error(&self) -> u32 {
        self.0.error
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

    /// Within a check, [`super::Amend::tolerated_if`] is the way, since the check must go on.
    pub(super) fn tolerated(mut self) -> Self {
        self.0.confidence = self.0.confidence.min(Confidence::Tolerated);
        self
    }

    pub fn untolerated(mut self) -> Self {
        if self.0.confidence == Confidence::Tolerated {
            self.0.confidence = Confidence::Certain;
        }
        self
    }

    /// For a `value` that no rule knows, though an extension might. It is the only enum that can be at fault.
    pub fn unless_extension(self, device: &Device, value: u32) -> Self {
        self.doubtful_if(device.has_extension_for(Enum(value)))
    }

    pub fn with_notes(mut self, notes: impl IntoIterator<Item = String>) -> Self {
        self.0.notes.extend(notes);
        self
    }
}

/// Whose error codes are given where the two disagree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Authority {
    #[default]
    Specification,
    ReferencePages,
}

#[derive(Clone, Copy)]
pub enum Lack {
    Command(Command),
    Features(Needs),
    Enum(u32),
}

impl Lack {
    pub fn is_met_by(self, device: &Device) -> bool {
        match self {
            Self::Command(command) => command.is_offered_by(device),
            Self::Enum(value) => device.defines(value),
            Self::Features(needs) => device.meets(needs),
        }
    }
}

/// What tells one mistake from another.
pub fn mistake(value: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::new().hash_one(value)
}
