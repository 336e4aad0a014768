//! Programs that are used although they did not compile or link.

use super::compiler_log::{first_error, lacks_semicolon, line_named, lines_around};
use super::source::{Compiler, mentions};
use super::{FailedShader, ProgramFacts};
use crate::gl::enums::GL_PROGRAM_SEPARABLE;
use crate::gl::{Enum, Object, ObjectKind, Stage};
use crate::picture::ShaderText;
use crate::rules::{Checked, Facts, Stop, Violation, known};

rules! {
    "shader-failed" for "glCompileShader", "glLinkProgram", "glCreateShaderProgramv*", "glProgramBinary", "glUseProgram", "glUseProgramStages*", "glProgramUniform*", "glGetUniformLocation",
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

    NeverReplaced { failure: String, first_line: String } => "never-replaced", Warning GL_NO_ERROR, "7.1", Thorough;
        says "{failure}, and no other took its place: {first_line}";
        why "A program that checks the status may go on without the shader, and leave out what that was to draw.";
        fix "correct what the log says, or fall back to another shader";
}

/// For a shader that nothing has used yet. The program may only be finding out what the compiler takes.
pub fn unused_compile(gl: &impl ProgramFacts, failed: &FailedShader) -> Violation {
    let FailedShader { shader, stage, log, source } = failed;
    let first_line = summary(gl, failed);
    let found = NeverReplaced { failure: format!("a {stage} did not compile"), first_line: first_line.clone() };
    at_fault(gl, found.into(), format!("The {stage}, {shader}"), &first_line, source)
        .with_notes(rest_of_log(*shader, log, &first_line))
        .due_to((source, log))
        .maybe_if(true)
}

/// The same for a program, unless a shader of its own is the cause.
pub fn unused_link(gl: &impl ProgramFacts, name: u32) -> Option<Violation> {
    (!gl.is_linked(name)? && gl.failed_shaders(name)?.is_empty()).then_some(())?;
    let program = ObjectKind::Program.named(name);
    let log = gl.log(program)?;
    let first_line = first_error(&log)?;
    let found = NeverReplaced { failure: format!("{program} did not link"), first_line: first_line.into() };
    Some(Violation::from(found).with_notes(rest_of_log(program, &log, first_line)).due_to(&log).maybe_if(true))
}

/// What using the program would give, if it has failed.
pub fn when_used(gl: &impl ProgramFacts, name: u32) -> Option<Violation> {
    if let Err(Stop::Violation(violation)) = is_linked(gl, name) { Some(violation) } else { None }
}

#[inline]
pub(super) fn is_linked(gl: &impl ProgramFacts, name: u32) -> Checked {
    if known(gl.is_linked(name))? {
        return Ok(());
    }
    let program = ObjectKind::Program.named(name);
    let (log, shaders) = (known(gl.log(program))?, known(gl.failed_shaders(name))?);
    let violation = match shaders.split_first() {
        Some((first, others)) => {
            let notes = others.iter().map(|other| format!("its {} failed too: {}", other.stage, summary(gl, other)));
            let violation = failed_compile(gl, program, first).with_notes(notes);
            // Of two swapped texts, only one may show it.
            match shaders.iter().find_map(|failed| wrong_text(Stage::of(failed.stage.0), &failed.source)) {
                Some((note, help)) => violation.with_notes([note]).with_help(help),
                None => violation,
            }
        }
        None => failed_link(gl, program, &log),
    };
    Err(violation.about(program).into())
}

fn summary(gl: &impl ProgramFacts, failed: &FailedShader) -> String {
    match first_error(&failed.log) {
        _ if failed.source.trim().is_empty() => "its source is empty".into(),
        Some(line) => line.into(),
        None if gl.was_built(failed.shader) == Some(false) => "glCompileShader was never called for it".into(),
        None => "its log is empty".into(),
    }
}

#[cold]
fn failed_compile(gl: &impl ProgramFacts, program: Object, failed: &FailedShader) -> Violation {
    let FailedShader { shader, stage, log, source } = failed;
    let first_line = summary(gl, failed);
    // One text may be compiled for many programs.
    let mut violation = Violation::from(Compile { program, stage: *stage, first_line: first_line.clone() })
        .due_to((source, log))
        .built_as(*shader);
    if source.trim().is_empty() {
        return violation.with_help(READ_THE_FILE);
    }
    violation = at_fault(gl, violation, format!("The {stage}, {shader}"), &first_line, source);
    if log.trim().is_empty() {
        return violation.with_help("call glCompileShader after glShaderSource, and before glLinkProgram");
    }
    violation.with_notes(rest_of_log(*shader, log, &first_line))
}

#[cold]
fn failed_link(gl: &impl ProgramFacts, program: Object, log: &str) -> Violation {
    let texts = gl.shader_texts(program.name).unwrap_or_default();
    let failure = |first_line: &str| {
        Violation::from(Link { program, first_line: first_line.into() })
            .due_to((&texts, log, first_line))
            .built_as(program)
    };
    let Some(first_line) = first_error(log) else {
        return match gl.was_built(program) {
            Some(false) => failure("glLinkProgram was never called for it")
                .with_help("call glLinkProgram after attaching the shaders, and check GL_LINK_STATUS"),
            _ => failure("its log is empty"),
        };
    };
    if let Some((stage, _)) = texts.iter().find(|(_, text)| text.trim().is_empty()) {
        return failure(&format!("the source of its {stage} is empty")).with_help(READ_THE_FILE);
    }
    let mut violation = failure(first_line);
    // `glCreateShaderProgramv` puts the compiler's log here.
    if let [(stage, text)] = &texts[..] {
        violation = at_fault(gl, violation, format!("The {stage}"), first_line, text);
    }
    if let Some((note, help)) = texts.iter().find_map(|(stage, text)| wrong_text(Some(*stage), text)) {
        violation = violation.with_notes([note]).with_help(help);
    }
    let has = |wanted| texts.iter().any(|(stage, _)| *stage == wanted);
    let missing = [Stage::Vertex, Stage::Fragment].into_iter().find(|stage| !has(*stage));
    let needs_both = gl.device().is_es() && gl.parameter(program, GL_PROGRAM_SEPARABLE).unwrap_or(0) == 0;
    let missing = missing.filter(|_| needs_both && !texts.is_empty() && !has(Stage::Compute));
    violation
        .with_notes(missing.map(|stage| format!("no {stage} is attached, and OpenGL ES needs one")))
        .with_notes(rest_of_log(program, log, first_line))
}

const READ_THE_FILE: &str =
    "check that the shader's file was found and read; a relative path starts at the working directory";

/// Adds the lines of `source` that `message` is about.
fn at_fault(gl: &impl Facts, violation: Violation, caption: String, message: &str, source: &str) -> Violation {
    let line = line_named(message, source, Compiler::without_includes(gl.device()));
    let violation = violation.showing(ShaderText::new(caption, source, line));
    let Some(line) = line else { return violation };
    let violation = violation.with_notes(lines_around(source, line, 1));
    match lacks_semicolon(message, source, line) {
        Some(open) => violation.with_help(format!("line {open} of the shader seems to lack its semicolon")),
        None => violation,
    }
}

/// A note and a fix, for a text that was never meant for this shader.
fn wrong_text(stage: Option<Stage>, source: &str) -> Option<(String, &'static str)> {
    const SWAPPED: &str = "check that the vertex and the fragment shader's texts or types are not swapped";
    let has = |word| mentions(source, word);
    if !source.trim().contains([' ', ';', '\n']) && source.contains('.') {
        return Some(("its source looks like the name of a file".into(), "pass glShaderSource the file's text"));
    }
    if has("debugPrintfEXT") && !source.contains("#if") {
        let fix = "put its #extension line and each call between #ifdef GL_EXT_debug_printf and #endif";
        return Some(("no driver of OpenGL has debugPrintfEXT; only glvet's copy of the shader does".into(), fix));
    }
    // One text may hold both stages, each under a condition.
    let of_fragments = ["gl_FragColor", "gl_FragCoord", "gl_FragData"].into_iter().find(|word| has(word));
    match (stage?, has("gl_Position"), of_fragments) {
        _ if source.contains("#if") => None,
        (Stage::Fragment, true, None) => {
            Some(("the fragment shader writes gl_Position, as a vertex shader does".into(), SWAPPED))
        }
        (Stage::Vertex, false, Some(word)) => {
            Some((format!("the vertex shader uses {word}, as a fragment shader does"), SWAPPED))
        }
        _ => None,
    }
}

fn rest_of_log(object: Object, log: &str, first_line: &str) -> Vec<String> {
    const MAX_LINES: usize = 40;
    let lines: Vec<_> = log.lines().map(str::trim).filter(|line| !line.is_empty() && *line != first_line).collect();
    let rest = (lines.len() > MAX_LINES).then(|| format!("and {} more lines", lines.len() - MAX_LINES));
    lines.into_iter().take(MAX_LINES).map(|line| format!("log of {object}: {line}")).chain(rest).collect()
}
