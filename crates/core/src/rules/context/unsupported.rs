//! Things that the context's version, profile and extensions do not offer.

use crate::gl::enums::GL_INVALID_ENUM;
use crate::gl::{Command, Device, Enum, Needs};
use crate::rules::{Amend, Checked, Facts, Lack, Violation, ensure};

rules! {
    "unsupported" for "*";

    MissingCommand { command: &'static str, context: String, needs: String } => "command",
        Error GL_INVALID_OPERATION, "2.3";
        says "{command} is not part of this context ({context}); it needs {needs}";
        why "Looking a function up succeeds for any name, so only the version and the extension list tell \
             whether it may be called. Drivers ignore such a call, raise an error or crash.";
        fix "ask for a context that has the command, or check the version or extension before calling it";

    MissingAlias { command: &'static str, context: String, alias: &'static str } => "command-name",
        Warning GL_NO_ERROR, "2.3";
        says "this context ({context}) has {alias}, but not under the name {command}";
        why "Many drivers serve all the names of an operation alike, but none has to.";
        fix "call the name that the context offers";

    MissingEnum { value: Enum, context: String, needs: String } => "enum", Error GL_INVALID_ENUM, "2.3.1";
        says "{value} cannot be used this way in this context ({context}); it needs {needs}";
        why "Headers define the formats, targets and parameters of every version and extension, but a context \
             accepts only its own.";
        fix "ask for a context that has it, or check the version or extension and fall back";
}

/// The violation in calling a command that `device` does not offer.
pub fn command(device: &Device, command: Command) -> Violation {
    let (name, context) = (command.name(), device.to_string());
    let violation = match command.aliases().find(|alias| alias.is_offered_by(device)) {
        Some(alias) => MissingAlias { command: name, context, alias: alias.name() }.into(),
        None => missing_command(device, command),
    };
    violation.doubtful_if(command.may_be_offered_by(device))
}

/// The same where that name is at fault, whatever others the device has for the command.
pub fn missing_command(device: &Device, command: Command) -> Violation {
    let alias = command.aliases().find(|alias| alias.is_offered_by(device));
    let (context, needs) = (device.to_string(), command.requirement(device.api));
    Violation::from(MissingCommand { command: command.name(), context, needs })
        .with_notes(alias.map(|alias| format!("this context has it as {}", alias.name())))
        .tolerated()
        .lacking(Lack::Command(command))
}

/// `error` is the code that the command gives to values that it does not know.
#[inline]
pub fn offers(device: &Device, value: u32, needs: Needs, error: u32) -> Checked {
    ensure(device.meets(needs), || missing_enum(device, value, needs).raising(error))
}

#[cold]
fn missing_enum(device: &Device, value: u32, needs: Needs) -> Violation {
    Violation::from(MissingEnum { value: Enum(value), context: device.to_string(), needs: device.lacking(needs) })
        .lacking(Lack::Features(needs))
}

/// For the values that drivers let through from other APIs and profiles.
#[inline]
pub fn should_offer(gl: &impl Facts, value: u32, needs: Needs) -> Checked {
    offers(gl.device(), value, needs, GL_INVALID_ENUM).tolerated_if(gl, || true)
}

/// For a value that a command takes wherever the context defines it. The registry says where that is,
/// and has gaps, so this only explains.
#[inline]
pub fn defines(gl: &impl Facts, value: u32) -> Checked {
    ensure(!gl.lacks(value), || undefined(gl.device(), value).doubtful_if(true))
}

#[cold]
pub fn undefined(device: &Device, value: u32) -> Violation {
    let (context, needs) = (device.to_string(), Enum(value).requirement(device.api));
    Violation::from(MissingEnum { value: Enum(value), context, needs }).lacking(Lack::Enum(value))
}
