//! Names that stand for no object, or for the wrong one.

use super::{History, Name, NameFacts};
use crate::gl::enums::*;
use crate::gl::{Enum, Object, ObjectKind};
use crate::rules::{Checked, Violation, by_elimination, ensure, known};

rules! {
    "name" for "*";

    Missing { object: Object, cause: String } => "no-such-object", Error GL_INVALID_OPERATION, "2.6.1", Absolute;
        says "there is no {object}: {cause}";
        why "A name from glGen* stands for no object until it has been bound, and none does after glDelete*. Vertex \
             arrays, framebuffers, queries, pipelines and transform feedbacks are not shared between contexts.";
        fix "keep the object alive while it is used, in a context that has it; glCreate* makes one without binding";

    WrongKind { name: u32, actual: &'static str, wanted: &'static str } => "wrong-kind",
        Error GL_INVALID_OPERATION, "7.1", Absolute;
        says "{name} is a {actual}, but this argument must be a {wanted}";
        why "Shaders and programs get their names from one series, and each command takes only its own kind.";
        fix "check the order of the arguments, and whether the command is the one for shaders or for programs";

    OtherContext { object: Object, origin: String } => "other-context", Error GL_INVALID_OPERATION, "5.1.3";
        says "{object} belongs to another context{origin}";
        why "Framebuffers are not shared, even between contexts that share textures. Some drivers share them all the same.";
        fix "make a framebuffer in each context, and attach the shared images to each";
}

/// Why `object`, whose name is in `state`, is not there.
#[cold]
pub fn cause(gl: &impl NameFacts, object: Object, state: Name) -> String {
    let Object { kind, name } = object;
    match (name, gl.history(object)) {
        (0, _) => return "0 is no name; was the variable ever set?".into(),
        (u32::MAX, _) => return "that is -1, so look for a failure that was not checked".into(),
        _ if state == Name::Reserved => return state.to_string(),
        (_, Some(History::Deleted(call))) => return format!("it was deleted by {call}"),
        (_, Some(History::Lost(call))) => return lost(&call),
        (_, Some(History::MadeElsewhere(call))) if kind.is_shared() => {
            return format!("it was made by {call}, in another context that shares no objects with this one");
        }
        (_, Some(History::MadeElsewhere(call))) => {
            return format!("it was made by {call} in another context, and a {} is never shared", kind.noun());
        }
        (_, None) => {}
    }
    if name >= GL_TEXTURE_1D
        && let Some(constant) = Enum(name).name()
    {
        return format!("{name} is {constant}, an enum and not a name");
    }
    let is_other = |other: &ObjectKind| *other != kind && gl.name(other.named(name)) == Some(Name::Object);
    let others: Vec<_> = ObjectKind::ALL.into_iter().filter(is_other).map(ObjectKind::noun).collect();
    match others[..] {
        [] => state.to_string(),
        _ => format!("{state}; {name} is the name of a {}", others.join(" and a ")),
    }
}

pub fn lost(call: &str) -> String {
    format!("it was made by {call} in another context, and was lost when that was destroyed")
}

#[cold]
pub fn missing(gl: &impl NameFacts, object: Object, state: Name) -> Violation {
    let violation = Violation::from(Missing { object, cause: cause(gl, object, state) });
    match gl.history(object) {
        Some(History::Deleted(call)) if call.contains("::~") => violation
            .with_help("a destructor has deleted it; if that was a copy's, let the class be moved and not copied"),
        Some(History::Lost(_)) => violation.with_help("create the program's GL objects again in the new context"),
        _ => violation,
    }
}

#[inline]
pub fn exists(gl: &impl NameFacts, object: Object) -> Checked {
    let state = known(gl.name(object))?;
    ensure(state == Name::Object, || missing(gl, object, state))
}

/// For a call that makes the object, if the name is one that was generated. No query tells that, so
/// this must be the last cause of `GL_INVALID_OPERATION` that a check looks for.
#[inline]
pub fn was_generated(gl: &impl NameFacts, object: Object) -> Checked {
    match known(gl.name(object))? {
        Name::Object | Name::Reserved => Ok(()),
        Name::Unused => Err(missing(gl, object, Name::Unused).into()),
        Name::NoObject if !gl.driver_raises_errors() => {
            ensure(!known(gl.is_surely_unused(object))?, || missing(gl, object, Name::Unused))
        }
        Name::NoObject => by_elimination(gl, GL_INVALID_OPERATION, || missing(gl, object, Name::Unused)),
    }
}
