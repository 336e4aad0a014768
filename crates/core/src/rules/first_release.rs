//! The names that findings had in the first release, which stored suppressions and expectations still use.

use super::context::driver;
use crate::gl::Command;
use crate::gl::enums::GL_NO_ERROR;
use std::collections::BTreeSet;
use std::sync::LazyLock;

static NAMES: LazyLock<BTreeSet<&str>> =
    LazyLock::new(|| include_str!("../../first-release.txt").lines().skip(1).collect());

/// The `driver/...` id of a call that fails with `error`, if the first release had no reason for it.
pub fn former_id(rule: &str, command: &str, error: u32) -> Option<&'static str> {
    let is_for_any_command = ["framebuffer-incomplete/", "unsupported/command", "driver/"];
    let needed_link =
        ["glUseProgram", "glProgramUniform", "glGetUniform", "glGetAttribLocation", "glGetProgramResource"];
    let had_rules =
        || Command::named(command.as_bytes()).is_some_and(|command| NAMES.contains(command.canonical().name()));
    let had_reason = NAMES.contains(rule)
        && (is_for_any_command.iter().any(|start| rule.starts_with(start))
            || (rule.starts_with("shader-failed/") && needed_link.iter().any(|start| command.starts_with(start)))
            || had_rules());
    (error != GL_NO_ERROR && !had_reason).then(|| driver::raised("", error).rule().id)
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
        assert_eq!(former("later/rule", "glTexStorage2D"), Some("driver/invalid-enum"));
    }
}
