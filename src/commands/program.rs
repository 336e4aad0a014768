//! Shaders, programs and pipelines.

use super::names::note;
use crate::context::Context;
use crate::dispatch::{Call, Effect, both, checked, tracked};
use crate::facts::Live;
use crate::state::bindings::Stale;
use crate::state::history;
use crate::state::program::Asked;
use glvet_core::gl::{Binding, ClientMemory, Elements, Footprint, NUL_TERMINATED, Object, ObjectKind, Stage, Text};
use glvet_core::rules::program::link::{Action, ProgramCall, Use};
use glvet_core::rules::program::pipeline::{self, PipelineCall};
use glvet_core::rules::program::shader::ShaderCall;
use glvet_core::text;
use std::sync::atomic::Ordering::Relaxed;

commands! {
    glCreateShader (kind) => checked(ShaderCall::Create { kind, strings: 0 }).and(Make(ObjectKind::Shader));
    glShaderSource (name, count, strings[count], _) => checked(ShaderCall::Source { name, count, strings });
    glShaderBinary (count, names[count], format, _, length) => checked(ShaderCall::Binary { count, names, format, length });
    glCompileShader (name) => checked(ShaderCall::Compile(name)).and(Compile(name));
    glSpecializeShader (name, ..) => checked(ShaderCall::Specialize(name));
    glDeleteShader (name) => checked(ShaderCall::Delete(name)).and(Delete(ObjectKind::Shader.named(name)));
    glGetShaderiv (name, parameter, _) => checked(ShaderCall::Get { name, parameter });
    glGetShaderInfoLog | glGetShaderSource (name, room, _, _) => checked(ShaderCall::GetText { name, room });
    glGetShaderPrecisionFormat (kind, precision, _, _) => checked(ShaderCall::GetPrecision { kind, precision });

    glCreateProgram () => tracked(Link::New(None));
    glCreateShaderProgramv | glCreateShaderProgramvEXT (kind, count, strings[count])
        => checked(ShaderCall::Create { kind, strings: count }).and(Link::New(Stage::of(kind).map(|stage| (stage, strings))));
    glAttachShader (name, shader) => checked(ProgramCall(name, Action::Attach(shader)));
    glDetachShader (program, shader) => checked(ProgramCall(program, Action::Detach(shader))).and(Detach { program, shader });
    glLinkProgram (name) => checked(ProgramCall(name, Action::Link)).and(Link::Shaders(name));
    glProgramBinary (name, format, _, length) => checked(ProgramCall(name, Action::Load { format, length })).and(Link::Binary(name));
    glGetProgramBinary (name, room, ..) => checked(ProgramCall(name, Action::Save { room }));
    glUseProgram (name) => both(Use(name));
    glDeleteProgram (name) => checked(ProgramCall(name, Action::Delete)).and(Delete(ObjectKind::Program.named(name)));
    glDeleteObjectARB (name) => tracked(Delete(ObjectKind::Program.named(name)));
    glValidateProgram (name) => checked(ProgramCall(name, Action::Validate));
    glProgramParameteri (name, parameter, value) => checked(ProgramCall(name, Action::Set { parameter, value }));
    glGetProgramiv (name, parameter, _) => checked(ProgramCall(name, Action::Get(parameter)));
    glGetProgramInfoLog | glGetAttachedShaders (name, room, _, _) => checked(ProgramCall(name, Action::GetArray(room)));
    glBindAttribLocation (program, index, name[NUL_TERMINATED])
        => checked(ProgramCall(program, Action::BindInput { index, name })).and(Asks(program, Asked::Inputs));
    glBindFragDataLocation (program, color, name[NUL_TERMINATED]) => checked(ProgramCall(program, Action::BindOutput { color, index: 0, name }))
        .and(Asks(program, Asked::Outputs));
    glBindFragDataLocationIndexed (program, color, index, name[NUL_TERMINATED])
        => checked(ProgramCall(program, Action::BindOutput { color, index, name })).and(Asks(program, Asked::Outputs));
    glTransformFeedbackVaryings (name, count, _, mode) => checked(ProgramCall(name, Action::Capture { count, mode }));

    glBindProgramPipeline | glBindProgramPipelineEXT (name) => both(PipelineCall(name, pipeline::Action::Bind));
    glUseProgramStages | glUseProgramStagesEXT (name, stages, program)
        => both(PipelineCall(name, pipeline::Action::UseStages { stages, program }));
    glActiveShaderProgram | glActiveShaderProgramEXT (name, program) => both(PipelineCall(name, pipeline::Action::Activate(program)));
    glValidateProgramPipeline | glValidateProgramPipelineEXT (name) => both(PipelineCall(name, pipeline::Action::Validate));
    glGetProgramPipelineiv | glGetProgramPipelineivEXT (name, parameter, _)
        => both(PipelineCall(name, pipeline::Action::Get(parameter)));
    glGetProgramPipelineInfoLog | glGetProgramPipelineInfoLogEXT (name, room, _, _)
        => checked(PipelineCall(name, pipeline::Action::GetLog { room }));
}

impl Effect for Use {
    #[inline(always)]
    fn track_if_certain(&self, context: &Context) -> bool {
        let may_be_refused = context.bindings.has_captured.get() || context.group.is_partly_seen();
        let linked =
            context.programs.cached(self.0).filter(|program| !may_be_refused && program.state.linked().is_some());
        let Some(program) = linked else { return false };
        context.bindings.program.replace(Some(Binding::Holds(program)));
        context.bindings.drop_current_verdict();
        true
    }

    #[inline(always)]
    fn track(&self, context: &Context, _: Call, _: u64) {
        context.bindings.program.replace(Some((self.0 != 0).then(|| context.programs.get_or_add(self.0)).into()));
        context.bindings.drop_current_verdict();
    }

    fn in_list(&self) -> Option<Stale> {
        Some(Stale::Bindings)
    }
}

pub struct Asks(pub u32, pub Asked);

impl Effect for Asks {
    fn track(&self, context: &Context, _: Call, _: u64) {
        context.programs.get(self.0).inspect(|program| _ = program.state.asked.fetch_or(self.1 as u32, Relaxed));
    }
}

struct Make(ObjectKind);

impl Effect for Make {
    fn track(&self, context: &Context, call: Call, name: u64) {
        note(context, self.0, name as u32, false, call.footprint(context));
    }
}

struct Compile(u32);

impl Effect for Compile {
    fn track(&self, context: &Context, call: Call, _: u64) {
        history::note_build(context.group.owner.0, self.0, call.footprint(context));
    }
}

enum Link {
    /// The call returns the program's name. It may give one stage, with the addresses of its strings.
    New(Option<(Stage, Elements<usize>)>),
    Shaders(u32),
    Binary(u32),
}

impl Effect for Link {
    fn track(&self, context: &Context, call: Call, result: u64) {
        let (name, shaders) = match *self {
            Self::New(shader) => (result as u32, shader.map(|(stage, strings)| vec![(stage, Some(text_of(strings)))])),
            // Without polling, the user wants no call to wait for a threaded driver.
            Self::Shaders(name) if context.polls => {
                (name, context.inspect(|| Live::of(context).attached_sources(name)).flatten())
            }
            Self::Shaders(name) | Self::Binary(name) => (name, None),
        };
        let earlier = context.programs.get(name);
        let program = context.programs.generate(name);
        if let Some(shaders) = shaders {
            program.state.stages.store(shaders.iter().fold(0, |stages, (stage, _)| stages | *stage as u32), Relaxed);
            let sources: Option<_> = shaders.into_iter().map(|(stage, text)| Some((stage, text?))).collect();
            *program.state.sources.lock() = sources.unwrap_or_default();
            program.state.asked.store(earlier.as_ref().map_or(0, |earlier| earlier.state.asked.load(Relaxed)), Relaxed);
        }
        if let Some(earlier) = earlier {
            earlier.state.is_superseded.store(true, Relaxed);
            earlier.state.accepted.clear();
        }
        context.group.count_change();
        let built_by = if matches!(self, Self::New(None)) { Footprint(0) } else { call.footprint(context) };
        history::note_build(context.group.owner.0, name, built_by);
        if matches!(self, Self::New(_)) {
            Make(ObjectKind::Program).track(context, call, result);
        }
    }
}

/// The strings of `glCreateShaderProgramv`, whose shader is gone when it returns.
fn text_of(strings: Elements<usize>) -> String {
    // SAFETY: the driver has just read each string, up to its NUL.
    let parts = strings.iter().map(|address| unsafe { Text::new(address, NUL_TERMINATED, 1) });
    text::from_bytes(&parts.flat_map(|part| part.start(usize::MAX)).collect::<Vec<_>>())
}

struct Delete(Object);

impl Effect for Delete {
    fn prepare(&self, context: &Context) {
        if self.0.kind == ObjectKind::Program {
            // While it is in use, it can still be linked again.
            context.programs.get(self.0.name).inspect(|program| program.state.accepted.clear());
            context.programs.delete(self.0.name);
        }
    }

    fn track(&self, context: &Context, call: Call, _: u64) {
        note(context, self.0.kind, self.0.name, true, call.footprint(context));
    }
}

struct Detach {
    program: u32,
    shader: u32,
}

impl Effect for Detach {
    /// Detaching a shader that was deleted destroys it, and with it the log that would explain a failed link.
    fn prepare(&self, context: &Context) {
        if context.checks.shaders
            && context.polls
            && context.is_checked()
            && let Some(program) = context.programs.get(self.program)
        {
            let failure = context.inspect(|| Live::of(context).failed_shader(self.shader)).flatten();
            program.state.detached_failures.lock().extend(failure);
        }
    }
}

impl Effect for PipelineCall {
    fn track(&self, context: &Context, _: Call, _: u64) {
        let Self(name, action) = *self;
        if name != 0 {
            context.pipelines.get_or_add(name).create();
        }
        let mut pipelines = context.bindings.pipelines.borrow_mut();
        match action {
            pipeline::Action::Bind => context.bindings.pipeline.set(Some(name)),
            pipeline::Action::UseStages { stages, program } => {
                let programs = pipelines.entry(name).or_default().stages.iter_mut().zip(Stage::ALL);
                programs.filter(|(_, stage)| stage.is_in(stages)).for_each(|(slot, _)| *slot = program);
            }
            pipeline::Action::Activate(program) => pipelines.entry(name).or_default().active = program,
            _ => {}
        }
        context.bindings.forget_all_verdicts();
    }
}
