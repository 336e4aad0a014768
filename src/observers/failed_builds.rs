//! Shaders and programs that failed to build, and that were neither used nor replaced.

use crate::context::Context;
use crate::dispatch::findings::{self, Culprit};
use crate::dispatch::{Call, Completion, Observer, ProcessEvent, Typed, UNLISTED};
use crate::facts::Live;
use crate::report::{self, Details, Doubts, FindingId, Occasion, Suspects};
use crate::state::history;
use glvet_core::any_of;
use glvet_core::gl::enums::{GL_NO_ERROR, GL_SHADER_TYPE};
use glvet_core::gl::{Command, Footprint, Stage};
use glvet_core::rules::Violation;
use glvet_core::rules::draw::dispatch::NoComputeShader;
use glvet_core::rules::program::ProgramFacts;
use glvet_core::rules::program::shader_failed::{self, NeverReplaced};
use std::cell::{Cell, RefCell};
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

#[derive(Default)]
pub struct FailedBuilds {
    /// Why the last compute program failed, and the call that is to blame. It waits for a dispatch that lacks a program.
    failed_compute: RefCell<Option<(Violation, Footprint)>>,
    /// The finding that it has become.
    lead: Cell<Option<FindingId>>,
}

impl Observer for FailedBuilds {
    fn start(context: &Context) -> Option<Self> {
        (report::settings().checks(&NeverReplaced) && context.is_checked() && context.polls).then(Self::default)
    }

    fn wants(&self, command: Command, _: &dyn Typed) -> bool {
        is_dispatch(command)
            || matches!(
                command.canonical(),
                any_of!(glCompileShader glLinkProgram glCreateShaderProgramv glCreateShaderProgramvEXT)
            )
    }

    /// A program that checks the status may use no program in place of the failed one, and still dispatch.
    fn before(&self, context: &Context, call: Call, _: &dyn Typed) -> Option<Violation> {
        let is_due = is_dispatch(call.command) && self.failed_compute.borrow().is_some() && !context.has_mode();
        if is_due && context.inspect(|| Live::of(context).program_for(Stage::Compute))? == Some(0) {
            let (violation, built_by) = self.failed_compute.take()?;
            self.lead.set(report::raise(&violation, &Occasion::of(built_by)?, Details::default));
            drop_charges();
        }
        None
    }

    fn after(&self, context: &Context, call: Call, _: &dyn Typed, completion: &mut Completion) {
        if !completion.has_failed && !context.has_mode() && !is_dispatch(call.command) {
            let program = if call.command.canonical() == Command::glLinkProgram {
                call.argument(0)
            } else {
                completion.result as u32
            };
            follow(context, call, program);
            if call.command.canonical() != Command::glCompileShader && computes(context, program) == Some(true) {
                self.lead.take();
                self.failed_compute.replace(failure_when_used(context, program));
            }
        }
    }

    fn cause_of(&self, _: &Context, violation: &Violation) -> Option<FindingId> {
        self.lead.get().filter(|_| violation.rule().id == NoComputeShader.id)
    }

    /// A failed build that is used is reported as an error, with all of its program's shaders.
    fn on_finding(&self, _: &Context, _: Command, violation: &Violation, _: Option<FindingId>) {
        if violation.failed_build().is_some() {
            self.failed_compute.take();
            drop_charges();
        }
    }

    fn in_process(event: ProcessEvent) {
        FAILED.get().filter(|_| event == ProcessEvent::Exit).map(Suspects::convict);
    }
}

fn is_dispatch(command: Command) -> bool {
    matches!(command.canonical(), any_of!(glDispatchCompute glDispatchComputeIndirect))
}

fn drop_charges() {
    let Some(failed) = FAILED.get() else { return };
    let programs = [false, true].map(|computes| Build::Program { computes });
    for build in Stage::ALL.map(|stage| Build::Shader(stage as u32)).into_iter().chain(programs) {
        failed.drop_charge(build);
    }
}

fn failure_when_used(context: &Context, program: u32) -> Option<(Violation, Footprint)> {
    let violation = context.inspect(|| shader_failed::when_used(&Live::of(context), program))??;
    let built_by = history::last_build(context.group.owner.0, violation.failed_build()?.name)?;
    Some((violation, built_by))
}

fn computes(context: &Context, program: u32) -> Option<bool> {
    Some(Stage::Compute.is_in(context.programs.get(program)?.state.stages.load(Relaxed)))
}

fn follow(context: &Context, call: Call, program: u32) -> Option<()> {
    let (build, failure) = context.inspect(|| match call.command.canonical() {
        Command::glCompileShader => of_shader(context, call.argument(0)),
        _ => of_program(context, program),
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
    let (gl, computes) = (Live::of(context), computes(context, name)?);
    let failure = if gl.is_linked(name) == Some(false) { Some(shader_failed::unused_link(&gl, name)?) } else { None };
    Some((Build::Program { computes }, failure))
}
