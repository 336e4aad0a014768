//! Errors that the driver raised for a call that no other rule explains.

use crate::gl::Enum;
use crate::gl::enums::*;
use crate::rules::Violation;

rules! {
    "driver" for "*";

    InvalidEnum { command: &'static str } => "invalid-enum", Error GL_INVALID_ENUM, "2.3.1";
        says "{command} raised GL_INVALID_ENUM (1280)";
        why "An enum argument is not one that this command accepts in this context, so the driver ignored the call.";
        fix "look for a constant meant for another command, another profile or a missing extension";

    InvalidValue { command: &'static str } => "invalid-value", Error GL_INVALID_VALUE, "2.3.1";
        says "{command} raised GL_INVALID_VALUE (1281)";
        why "A number is out of range, so the driver ignored the call.";
        fix "look for a negative size, an index or offset past a limit, or a name that was never generated";

    InvalidOperation { command: &'static str } => "invalid-operation", Error GL_INVALID_OPERATION, "2.3.1";
        says "{command} raised GL_INVALID_OPERATION (1282)";
        why "The call does not fit the context's present state, so the driver ignored it.";
        fix "check what is bound or in use at this call, and that the arguments fit that object";

    InvalidFramebuffer { command: &'static str } => "invalid-framebuffer-operation",
        Error GL_INVALID_FRAMEBUFFER_OPERATION, "9.4.4";
        says "{command} raised GL_INVALID_FRAMEBUFFER_OPERATION (1286)";
        why "The call draws to or reads from a framebuffer that is not complete.";
        fix "call glCheckFramebufferStatus after attaching images";

    OutOfMemory { command: &'static str } => "out-of-memory", Error GL_OUT_OF_MEMORY, "2.3.1";
        says "{command} raised GL_OUT_OF_MEMORY (1285)";
        why "The driver could not find the memory for the call. The context's state is undefined afterwards.";
        fix "check the sizes in this call, and look for objects that are never deleted";

    StackOverflow { command: &'static str } => "stack-overflow", Error GL_STACK_OVERFLOW, "2.3.1";
        says "{command} raised GL_STACK_OVERFLOW (1283)";
        why "A matrix, attribute or debug group stack is full.";
        fix "pair each push with a pop";

    StackUnderflow { command: &'static str } => "stack-underflow", Error GL_STACK_UNDERFLOW, "2.3.1";
        says "{command} raised GL_STACK_UNDERFLOW (1284)";
        why "A matrix, attribute or debug group stack has nothing to pop.";
        fix "pair each pop with an earlier push";

    ContextLost { command: &'static str } => "context-lost", Error GL_CONTEXT_LOST, "2.3.2";
        says "the context was lost, at or before this call of {command}";
        why "The graphics device was reset. The context ignores all further calls, and glvet stops checking it.";
        fix "call glGetGraphicsResetStatus, then make a new context and load everything again";

    OtherError { command: &'static str, error: Enum } => "other-error", Error GL_NO_ERROR, "2.3.1";
        says "{command} raised {error}";
        why "The driver raised an error code that an extension defines.";
        fix "see the extension that defines this code";
}

pub fn raised(command: &'static str, error: u32) -> Violation {
    match error {
        GL_INVALID_ENUM => InvalidEnum { command }.into(),
        GL_INVALID_VALUE => InvalidValue { command }.into(),
        GL_INVALID_OPERATION => InvalidOperation { command }.into(),
        GL_INVALID_FRAMEBUFFER_OPERATION => InvalidFramebuffer { command }.into(),
        GL_OUT_OF_MEMORY => OutOfMemory { command }.into(),
        GL_STACK_OVERFLOW => StackOverflow { command }.into(),
        GL_STACK_UNDERFLOW => StackUnderflow { command }.into(),
        GL_CONTEXT_LOST => ContextLost { command }.into(),
        _ => Violation::from(OtherError { command, error: Enum(error) }).raising(error),
    }
}
