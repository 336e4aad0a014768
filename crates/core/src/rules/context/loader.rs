//! Calls through a pointer that a GL loader has not filled.

use crate::gl::{Command, Device};
use crate::rules::Violation;

rules! {
    "loader" for "*";

    NullFunction { command: &'static str, variable: String } => "null-function", Error GL_NO_ERROR, "";
        says "the process died calling {command} through the loader's pointer {variable}, which is null";
        why "GLEW, glad and their kin call GL through pointers. Those are null until the loader has run with a context \
             current, and stay so for commands that the context lacks.";
        fix "call glewInit or gladLoadGL after making the context current, and check its result";
}

/// The command that a loader keeps in a variable with this name.
pub fn command_of(variable: &str) -> Option<Command> {
    let of_glew = variable.strip_prefix("__glew").map(|rest| format!("gl{rest}"));
    let name = of_glew.as_deref().or(variable.rsplit('_').next())?;
    Command::named(name.as_bytes())
}

/// `device` is that of the current context, if there is one.
pub fn null_function(command: Command, variable: String, device: Option<&Device>) -> Violation {
    let violation = Violation::from(NullFunction { command: command.name(), variable });
    match device {
        None => violation.with_notes(["no context is current, so the loader can have found nothing".into()]),
        Some(device) if !command.is_offered_by(device) => violation
            .with_notes([format!(
                "this context ({device}) lacks the command; it needs {}",
                command.requirement(device.api)
            )])
            .with_help("ask for a context that has the command, or check the version or extension before calling it"),
        Some(_) => violation,
    }
}
