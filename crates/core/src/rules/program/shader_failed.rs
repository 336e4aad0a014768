//! Programs that are used although they did not compile or link.

use super::source::line_named;
use super::{FailedShader, ProgramFacts};
use crate::gl::{Enum, Object, ObjectKind};
use crate::rules::{Checked, Violation, known};
use crate::text::excerpt;

rules! {
    "shader-failed" for "glUseProgram", "glUseProgramStages*", "glProgramUniform*", "glGetUniformLocation",
        "glGetUniform?v", "glGetUniformuiv", "glGetUniform*64vARB", "glGetAttribLocation",
        "glGetProgramResourceLocation*", "glGetFragData*", "glGetnUniform*", "glGetProgramBinary",
        "glActiveShaderProgram*", "glGetProgramiv", "glGet*Subroutine*", "glUniform*";

    Compile { program: Object, stage: Enum, first_line: String } => "compile", Error GL_INVALID_OPERATION, "7.1", Absolute;
        says "{program} cannot be used, since its {stage} did not compile: {first_line}";
        why "Compiling and linking raise no GL error when they fail. The first sign is that the program cannot \
             be used, and draws go on with the previous one.";
        fix "correct the shader, and check GL_COMPILE_STATUS after glCompileShader";

    Link { program: Object, first_line: String } => "link", Error GL_INVALID_OPERATION, "7.3", Absolute;
        says "{program} cannot be used, since it did not link: {first_line}";
        why "Linking raises no GL error when it fails. A program that was never linked cannot be used either.";
        fix "correct what the log says, and check GL_LINK_STATUS after glLinkProgram";
}

#[inline]
pub(super) fn is_linked(gl: &impl ProgramFacts, name: u32) -> Checked {
    if known(gl.is_linked(name))? {
        return Ok(());
    }
    let program = ObjectKind::Program.named(name);
    Err(failure(program, &known(gl.log(program))?, &known(gl.failed_shaders(name))?).about(program).into())
}

fn failure(program: Object, link_log: &str, shaders: &[FailedShader]) -> Violation {
    const MAX_LOG_LINES: usize = 40;
    let first_line = |log: &str, if_empty: &str| {
        let lines = || log.lines().map(str::trim).filter(|line| !line.is_empty());
        lines().find(|line| line.to_lowercase().contains("error")).or(lines().next()).unwrap_or(if_empty).to_owned()
    };
    let violation: Violation = match shaders.first() {
        Some(FailedShader { stage, log, .. }) => {
            Compile { program, stage: *stage, first_line: first_line(log, "its log is empty; was it compiled?") }.into()
        }
        None => Link { program, first_line: first_line(link_log, "its log is empty; was it linked?") }.into(),
    };
    let logs = shaders.iter().map(|failed| (failed.shader, failed.log.as_str())).chain([(program, link_log)]);
    let quoted = shaders.iter().filter_map(|failed| {
        let (number, line) = line_named(&first_line(&failed.log, ""), &failed.source)?;
        Some(format!("line {number} of {} is: {}", failed.shader, excerpt(line)))
    });
    violation.with_notes(quoted).with_notes(logs.flat_map(|(object, log)| {
        let lines: Vec<_> = log.lines().filter(|line| !line.trim().is_empty()).collect();
        let rest = (lines.len() > MAX_LOG_LINES).then(|| format!("and {} more lines", lines.len() - MAX_LOG_LINES));
        lines.into_iter().take(MAX_LOG_LINES).map(move |line| format!("log of {object}: {line}")).chain(rest)
    }))
}
