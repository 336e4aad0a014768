//! Shaders and programs that failed to build, and that were neither used nor replaced.

use crate::context::Context;
use crate::dispatch::findings::{self, Culprit};
use crate::dispatch::{Call, Completion, Observer, ProcessEvent, Typed, UNLISTED};
use crate::facts::Live;
use crate::report::{self, Doubts, FindingId, Suspects};
use glvet_core::any_of;
use glvet_core::gl::enums::{GL_NO_ERROR, GL_SHADER_TYPE};
use glvet_core::gl::{Command, Stage};
use glvet_core::rules::Violation;
use glvet_core::rules::program::ProgramFacts;
use glvet_core::rules::program::shader_failed::{self, NeverReplaced};
use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;

/// Only the first failure of each kind is kept.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Build {
    /// With the bit of its stage.
    Shader(u32),
    Program {
        computes: bool,
    },
}

/// For the process, since the next attempt may be made in another context.
static FAILED: OnceLock<Suspects<Build>> = OnceLock::new();

pub struct FailedBuilds;

impl Observer for FailedBuilds {
    fn start(context: &Context) -> Option<Self> {
        (report::settings().checks(&NeverReplaced) && context.is_checked() && context.polls).then_some(Self)
    }

    fn wants(&self, command: Command, _: &dyn Typed) -> bool {
        matches!(
            command.canonical(),
            any_of!(glCompileShader glLinkProgram glCreateShaderProgramv glCreateShaderProgramvEXT)
        )
    }

    fn after(&self, context: &Context, call: Call, _: &dyn Typed, completion: &mut Completion) {
        if !completion.has_failed && !context.has_mode() {
            follow(context, call, completion.result);
        }
    }

    /// A failed build that is used is reported as an error, with all of its program's shaders.
    fn on_finding(&self, _: &Context, _: Command, violation: &Violation, _: Option<FindingId>) {
        let Some(failed) = FAILED.get().filter(|_| violation.failed_build().is_some()) else { return };
        let programs = [false, true].map(|computes| Build::Program { computes });
        for build in Stage::ALL.map(|stage| Build::Shader(stage as u32)).into_iter().chain(programs) {
            failed.drop_charge(build);
        }
    }

    fn in_process(event: ProcessEvent) {
        FAILED.get().filter(|_| event == ProcessEvent::Exit).map(Suspects::convict);
    }
}

fn follow(context: &Context, call: Call, result: u64) -> Option<()> {
    let (build, failure) = context.inspect(|| match call.command.canonical() {
        Command::glCompileShader => of_shader(context, call.argument(0)),
        Command::glLinkProgram => of_program(context, call.argument(0)),
        _ => of_program(context, result as u32),
    })??;
    let Some(violation) = failure else { return FAILED.get().map(|failed| failed.drop_charge(build)) };
    let culprit = Culprit::from(call);
    let details = || findings::details(context, &culprit, &violation, None, GL_NO_ERROR, UNLISTED);
    FAILED.get_or_init(Suspects::default).suspect(build, &violation, Doubts::default(), &culprit.occasion(), details);
    Some(())
}

fn of_shader(context: &Context, name: u32) -> Option<(Build, Option<Violation>)> {
    let (gl, stage) = (Live::of(context), Stage::of(context.driver.shader_parameter(name, GL_SHADER_TYPE)? as u32)?);
    Some((
        Build::Shader(stage as u32),
        gl.failed_shader(name).map(|failed| shader_failed::unused_compile(&gl, &failed)),
    ))
}

fn of_program(context: &Context, name: u32) -> Option<(Build, Option<Violation>)> {
    let (gl, stages) = (Live::of(context), context.programs.get(name)?.state.stages.load(Relaxed));
    let failure = if gl.is_linked(name) == Some(false) { Some(shader_failed::unused_link(&gl, name)?) } else { None };
    Some((Build::Program { computes: Stage::Compute.is_in(stages) }, failure))
}
