//! The names that findings had in the first release, which stored suppressions and expectations still use.

use super::context::driver;
use crate::any_of;
use crate::gl::Command;
use crate::gl::enums::GL_NO_ERROR;
use std::collections::BTreeSet;
use std::sync::LazyLock;

static NAMES: LazyLock<BTreeSet<&str>> =
    LazyLock::new(|| include_str!("../../first-release.txt").lines().skip(1).collect());

/// The `driver/...` id of a call that fails with `error`, if the first release had no reason for it.
pub fn former_id(rule: &str, command: &str, error: u32) -> Option<&'static str> {
    let is_for_any_command = ["framebuffer-incomplete/", "unsupported/command", "driver/"];
    let command = Command::named(command.as_bytes()).map(Command::canonical);
    let had_reason = NAMES.contains(rule)
        && (is_for_any_command.iter().any(|start| rule.starts_with(start))
            || (rule.starts_with("shader-failed/") && command.is_some_and(needed_link))
            || command.is_some_and(|command| NAMES.contains(command.name())));
    (error != GL_NO_ERROR && !had_reason).then(|| driver::raised("", error).rule().id)
}

/// Whether the first release knew that the command needs a linked program.
fn needed_link(command: Command) -> bool {
    match command {
        any_of!(glUseProgram glUseProgramStages glUseProgramStagesEXT glGetUniformLocation glGetAttribLocation
            glGetProgramResourceLocation glGetProgramResourceLocationIndex glGetProgramResourceLocationIndexEXT
        ) => true,
        // Those that set or get a named program's uniform, but not the robust getters.
        _ => command.has_parameter("program") && command.has_parameter("location") && !command.has_parameter("bufSize"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gl::enums::GL_INVALID_ENUM;

    #[test]
    fn every_released_name_is_still_there() {
        let is_gone = |name: &&&str| crate::rules::named(name).is_none() && Command::named(name.as_bytes()).is_none();
        assert_eq!(NAMES.iter().find(is_gone), None);
    }

    #[test]
    fn only_a_new_reason_has_a_former_id() {
        let former = |rule, command| former_id(rule, command, GL_INVALID_ENUM);
        assert_eq!(former("unsupported/enum", "glTexStorage2DEXT"), None);
        assert_eq!(former("unsupported/enum", "glBufferSubData"), Some("driver/invalid-enum"));
        assert_eq!(former("shader-failed/link", "glProgramUniform2fEXT"), None);
        assert_eq!(former("shader-failed/link", "glGetnUniformfv"), Some("driver/invalid-enum"));
        assert_eq!(former("later/rule", "glTexStorage2D"), Some("driver/invalid-enum"));
    }
}
