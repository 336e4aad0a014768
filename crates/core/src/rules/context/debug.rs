//! KHR_debug: messages, groups and labels.

use super::argument::{at_most, not_negative, one_of};
use super::{NameFacts, StateFacts, name};
use crate::gl::enums::*;
use crate::gl::{Elements, Limit, ObjectKind, Text};
use crate::rules::{Amend, Check, Checked, Choices, ensure, known};

rules! {
    "debug" for "glPushDebugGroup", "glPopDebugGroup", "glDebugMessageControl";

    NoGroup {} => "no-group", Error GL_STACK_UNDERFLOW, "20.6", Absolute;
        says "no debug group is open: there have been more calls of glPopDebugGroup than of glPushDebugGroup";
        why "Groups nest, and each context has its own.";
        fix "pair each pop with a push, on every path through the code";

    TooDeep { limit: i32 } => "too-many-groups", Error GL_STACK_OVERFLOW, "20.6";
        says "the stack of debug groups is full: GL_MAX_DEBUG_GROUP_STACK_DEPTH is {limit}";
        why "A push with no pop in the loop over frames fills the stack within a second.";
        fix "pair each push with a glPopDebugGroup, on every path through the code";

    VagueIds {} => "ids-need-source-and-type", Error GL_INVALID_OPERATION, "20.4";
        says "with a list of ids, source and type cannot be GL_DONT_CARE, and severity must be GL_DONT_CARE";
        why "An id tells a message only among those of one source and type.";
        fix "name the source and the type, or pass a count of 0";
}

const OWN_SOURCES: Choices = choices!(GL_DEBUG_SOURCE_APPLICATION GL_DEBUG_SOURCE_THIRD_PARTY);
const SOURCES: Choices = choices!(GL_DONT_CARE GL_DEBUG_SOURCE_API GL_DEBUG_SOURCE_WINDOW_SYSTEM
    GL_DEBUG_SOURCE_SHADER_COMPILER GL_DEBUG_SOURCE_THIRD_PARTY GL_DEBUG_SOURCE_APPLICATION GL_DEBUG_SOURCE_OTHER);
const TYPES: Choices = choices!(GL_DONT_CARE GL_DEBUG_TYPE_ERROR GL_DEBUG_TYPE_DEPRECATED_BEHAVIOR
    GL_DEBUG_TYPE_UNDEFINED_BEHAVIOR GL_DEBUG_TYPE_PORTABILITY GL_DEBUG_TYPE_PERFORMANCE GL_DEBUG_TYPE_MARKER
    GL_DEBUG_TYPE_PUSH_GROUP GL_DEBUG_TYPE_POP_GROUP GL_DEBUG_TYPE_OTHER);
const SEVERITIES: Choices = choices!(GL_DONT_CARE GL_DEBUG_SEVERITY_HIGH GL_DEBUG_SEVERITY_MEDIUM GL_DEBUG_SEVERITY_LOW
    GL_DEBUG_SEVERITY_NOTIFICATION);
const IDENTIFIERS: Choices = choices!(GL_BUFFER GL_TEXTURE GL_VERTEX_ARRAY GL_FRAMEBUFFER GL_RENDERBUFFER GL_PROGRAM
    GL_SHADER GL_SAMPLER GL_PROGRAM_PIPELINE GL_QUERY GL_TRANSFORM_FEEDBACK GL_DISPLAY_LIST);

fn is_within(gl: &impl StateFacts, text: Text, limit: Limit) -> Checked {
    if text.is_null() {
        return Ok(());
    }
    let length = known(text.length().or_else(|| Some(gl.string(text, 1 << 20)?.len())))?;
    at_most(gl.device(), "the length with its NUL", length as i64 + 1, limit)
}

pub struct Control {
    /// The source, the type and the severity.
    pub selection: [u32; 3],
    pub count: i32,
    pub ids: Elements<u32>,
    pub enabled: u8,
}

impl<F: StateFacts> Check<F> for Control {
    fn check(&self, gl: &F) -> Checked {
        let [source, kind, severity] = self.selection;
        not_negative("count", self.count)?;
        one_of(gl, "source", source, SOURCES)?;
        one_of(gl, "type", kind, TYPES)?;
        one_of(gl, "severity", severity, SEVERITIES)?;
        let is_exact = source != GL_DONT_CARE && kind != GL_DONT_CARE && severity == GL_DONT_CARE;
        ensure(self.count == 0 || is_exact, || VagueIds {})
    }
}

pub struct Insert {
    pub selection: [u32; 3],
    pub text: Text,
}

impl<F: StateFacts> Check<F> for Insert {
    fn check(&self, gl: &F) -> Checked {
        let [source, kind, severity] = self.selection;
        one_of(gl, "source", source, OWN_SOURCES)?;
        one_of(gl, "type", kind, TYPES.without_first())?;
        one_of(gl, "severity", severity, SEVERITIES.without_first())?;
        is_within(gl, self.text, Limit::MessageLength)
    }
}

pub struct PushGroup {
    pub source: u32,
    pub name: Text,
}

impl<F: StateFacts> Check<F> for PushGroup {
    fn check(&self, gl: &F) -> Checked {
        one_of(gl, "source", self.source, OWN_SOURCES)?;
        is_within(gl, self.name, Limit::MessageLength)?;
        let limit = known(gl.integer(GL_MAX_DEBUG_GROUP_STACK_DEPTH))?;
        ensure(known(gl.integer(GL_DEBUG_GROUP_STACK_DEPTH))? < limit, || TooDeep { limit })
    }
}

pub struct PopGroup;

impl<F: StateFacts> Check<F> for PopGroup {
    fn check(&self, gl: &F) -> Checked {
        ensure(known(gl.integer(GL_DEBUG_GROUP_STACK_DEPTH))? > 1, || NoGroup {})
    }
}

pub struct ReadLog {
    pub room: i32,
    pub log: usize,
}

impl<F: StateFacts> Check<F> for ReadLog {
    fn check(&self, _: &F) -> Checked {
        if self.log == 0 { Ok(()) } else { not_negative("bufSize", self.room) }
    }
}

/// `glObjectLabel` and `glGetObjectLabel`.
pub struct Label {
    pub identifier: u32,
    pub name: u32,
    pub access: Access,
}

#[derive(Clone, Copy)]
pub enum Access {
    Set(Text),
    /// With the room for it.
    Get(i32),
}

impl Access {
    pub fn fits(self, gl: &impl StateFacts) -> Checked {
        match self {
            // Mesa raises the error, and yet sets the label.
            Self::Set(text) => is_within(gl, text, Limit::LabelLength).tolerated_if(gl, || true),
            Self::Get(room) => not_negative("bufSize", room),
        }
    }
}

impl<F: NameFacts> Check<F> for Label {
    fn check(&self, gl: &F) -> Checked {
        one_of(gl, "identifier", self.identifier, IDENTIFIERS)?;
        let kind = known(ObjectKind::ALL.into_iter().find(|kind| *kind as u32 == self.identifier))?;
        // Some drivers label a name that has only been generated.
        name::exists(gl, kind.named(self.name))
            .amend(|violation| violation.raising(GL_INVALID_VALUE))
            .only_explains()?;
        // Last, since GL does not read the label of what is not there.
        self.access.fits(gl)
    }
}
