//! Programs that are used although they did not compile or link.

use super::source::Compiler;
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
    let (log, shaders) = (known(gl.log(program))?, known(gl.failed_shaders(name))?);
    Err(failure(program, &log, &shaders, Compiler::without_includes(gl.device())).about(program).into())
}

fn failure(program: Object, link_log: &str, shaders: &[FailedShader], compiler: Compiler) -> Violation {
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
        let (number, line) = line_named(&first_line(&failed.log, ""), &failed.source, compiler)?;
        Some(format!("line {number} of {} is: {}", failed.shader, excerpt(line)))
    });
    violation.with_notes(quoted).with_notes(logs.flat_map(|(object, log)| {
        let lines: Vec<_> = log.lines().filter(|line| !line.trim().is_empty()).collect();
        let rest = (lines.len() > MAX_LOG_LINES).then(|| format!("and {} more lines", lines.len() - MAX_LOG_LINES));
        lines.into_iter().take(MAX_LOG_LINES).map(move |line| format!("log of {object}: {line}")).chain(rest)
    }))
}

/// The number and the text of the line that a line of a compiler's log is about.
pub fn line_named<'s>(message: &str, source: &'s str, compiler: Compiler) -> Option<(u32, &'s str)> {
    // Mesa writes "0:12(5): error", NVIDIA "0(12) : error", and AMD "ERROR: 0:12: ".
    let place = message.trim_start().trim_start_matches("ERROR: ").trim_start_matches("WARNING: ");
    let digits = place.strip_prefix("0:").or_else(|| place.strip_prefix("0("))?;
    let wanted: u32 = digits.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()?;
    let directives = glvet_glsl::directives(source, &compiler);
    let logged = |line| directives.logged(glvet_glsl::Position { file: 0, line, column: 1 }).1;
    let found: Vec<_> =
        source.lines().zip(1..).filter(|(_, line)| logged(*line) == wanted).map(|(text, _)| text.trim()).collect();
    // After `#line`, several may have the number.
    if let [only] = found[..] { Some((wanted, only)) } else { None }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gl::{Api, Device, Version};

    fn named<'s>(message: &str, source: &'s str, is_es: bool) -> Option<(u32, &'s str)> {
        let device = Device::new(if is_es { Api::Es } else { Api::Core }, Version(3, 2), Default::default(), |_| None);
        line_named(message, source, Compiler::without_includes(&device))
    }

    #[test]
    fn each_vendors_log_leads_to_the_line() {
        let source = "#version 330\r\nvoid main() {\r\n  oops;\r\n}";
        for message in
            ["0:3(2): error: `oops' undeclared", "0(3) : error C1503: undefined", "ERROR: 0:3: 'oops' : undeclared"]
        {
            assert_eq!(named(message, source, false), Some((3, "oops;")));
        }
        assert_eq!(named("0:1(1): error", "#version 330\n#line 1\noops;", false), None);
        assert_eq!(named("0:7(1): error", "#version 330\n#line 7\noops;", false), Some((7, "oops;")));
        assert_eq!(named("0:8(1): error", "#version 120\n#line 7\noops;\nfine;", false), Some((8, "oops;")));
        assert_eq!(named("0:7(1): error", "#line 7\noops;\nfine;", true), Some((7, "oops;")));
        assert_eq!(named("1:3(2): error", source, false), None);
    }
}
