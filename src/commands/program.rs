//! Programs, pipelines and the uniforms that choose texture units.

use super::arguments::Array;
use crate::context::Context;
use crate::course::{Call, Effect, checked, tracked};
use crate::facts::{Cached, Live};
use crate::state::bindings::Stale;
use crate::state::objects::Held;
use crate::state::program::{Program, STAGES};
use glvet_core::rules::program::shader_failed::{NeedsLink, UseProgram};
use std::sync::atomic::Ordering::Relaxed;

commands! {
    glUseProgram (name) => checked(UseProgram(name)).and(Use(name));
    glLinkProgram (name) => tracked(Link(Some(name)));
    glProgramBinary (name, _, _, _) => tracked(Link(Some(name)));
    glCreateProgram () => tracked(Link(None));
    glCreateShaderProgramv | glCreateShaderProgramvEXT (_, _, _) => tracked(Link(None));
    glDeleteProgram | glDeleteObjectARB (name) => tracked(Delete(name));
    glDetachShader (program, shader) => tracked(Detach { program, shader });

    glBindProgramPipeline | glBindProgramPipelineEXT (name) => tracked(BindPipeline(name));
    glUseProgramStages | glUseProgramStagesEXT (pipeline, stages, program) => checked(NeedsLink(program)).and(UseStages { pipeline, stages, program });
    glActiveShaderProgram | glActiveShaderProgramEXT (pipeline, program) => tracked(Activate { pipeline, program });

    glUniform1i (location, unit) => tracked(set_units(None, location, move || [unit].into_iter()));
    glUniform1iv (location, count, address)
        => tracked(set_units(None, location, move || Array { count, address }.iter()));
    glProgramUniform1i (program, location, unit)
        => checked(NeedsLink(program)).and(set_units(Some(program), location, move || [unit].into_iter()));
    glProgramUniform1iv (program, location, count, address)
        => checked(NeedsLink(program)).and(set_units(Some(program), location, move || Array { count, address }.iter()));
    glUniformHandleui64ARB | glUniformHandleui64NV (_, _) => tracked(SetHandle(None));
    glUniformHandleui64vARB | glUniformHandleui64vNV (_, _, _) => tracked(SetHandle(None));
    glProgramUniformHandleui64ARB | glProgramUniformHandleui64NV (program, _, _) => checked(NeedsLink(program)).and(SetHandle(Some(program)));
    glProgramUniformHandleui64vARB | glProgramUniformHandleui64vNV (program, _, _, _) => checked(NeedsLink(program)).and(SetHandle(Some(program)));

    glProgramUniform1f | glProgramUniform1fv | glProgramUniform2f | glProgramUniform2fv | glProgramUniform3f
        | glProgramUniform3fv | glProgramUniform4f | glProgramUniform4fv | glProgramUniform1d | glProgramUniform1dv
        | glProgramUniform2d | glProgramUniform2dv | glProgramUniform3d | glProgramUniform3dv | glProgramUniform4d
        | glProgramUniform4dv | glProgramUniform2i | glProgramUniform2iv | glProgramUniform3i | glProgramUniform3iv
        | glProgramUniform4i | glProgramUniform4iv | glProgramUniform1ui | glProgramUniform1uiv | glProgramUniform2ui
        | glProgramUniform2uiv | glProgramUniform3ui | glProgramUniform3uiv | glProgramUniform4ui
        | glProgramUniform4uiv | glProgramUniformMatrix2fv | glProgramUniformMatrix3fv | glProgramUniformMatrix4fv
        | glProgramUniformMatrix2x3fv | glProgramUniformMatrix3x2fv | glProgramUniformMatrix2x4fv
        | glProgramUniformMatrix4x2fv | glProgramUniformMatrix3x4fv | glProgramUniformMatrix4x3fv
        | glProgramUniformMatrix2dv | glProgramUniformMatrix3dv | glProgramUniformMatrix4dv
        | glProgramUniformMatrix2x3dv | glProgramUniformMatrix3x2dv | glProgramUniformMatrix2x4dv
        | glProgramUniformMatrix4x2dv | glProgramUniformMatrix3x4dv | glProgramUniformMatrix4x3dv
        | glGetUniformLocation | glGetUniformfv | glGetUniformiv | glGetUniformuiv | glGetUniformdv
        | glGetUniformi64vARB | glGetUniformui64vARB | glGetAttribLocation | glGetProgramResourceLocation
        | glGetProgramResourceLocationIndex (program, ..) => checked(NeedsLink(program));
}

struct Use(u32);

impl Effect for Use {
    #[inline]
    fn track(&self, context: &Context, _: Call, _: u64) {
        if context.checks.sampling {
            context.bindings.program.replace(Some((self.0 != 0).then(|| context.programs.get_or_add(self.0))));
        }
    }

    fn in_list(&self) -> Option<Stale> {
        Some(Stale::Bindings)
    }
}

/// `None` for a call that returns the program's name.
struct Link(Option<u32>);

impl Effect for Link {
    fn track(&self, context: &Context, _: Call, result: u64) {
        let name = self.0.unwrap_or(result as u32);
        let earlier = context.programs.get(name);
        context.programs.generate(name);
        earlier.inspect(|earlier| earlier.state.is_superseded.store(true, Relaxed));
    }
}

struct Delete(u32);

impl Effect for Delete {
    fn prepare(&self, context: &Context) {
        context.programs.delete(self.0);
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

struct BindPipeline(u32);

impl Effect for BindPipeline {
    fn track(&self, context: &Context, _: Call, _: u64) {
        context.bindings.pipeline.set(Some(self.0));
    }
}

struct UseStages {
    pipeline: u32,
    stages: u32,
    program: u32,
}

impl Effect for UseStages {
    fn track(&self, context: &Context, _: Call, _: u64) {
        let mut pipelines = context.bindings.pipelines.borrow_mut();
        let programs = pipelines.entry(self.pipeline).or_default().stages.iter_mut().zip(STAGES);
        programs.filter(|(_, (bit, ..))| self.stages & bit != 0).for_each(|(program, _)| *program = self.program);
    }
}

struct Activate {
    pipeline: u32,
    program: u32,
}

impl Effect for Activate {
    fn track(&self, context: &Context, _: Call, _: u64) {
        context.bindings.pipelines.borrow_mut().entry(self.pipeline).or_default().active = self.program;
    }
}

/// The program whose uniform a call sets: the one named, the current one, or the pipeline's active one.
#[inline]
fn owner(context: &Context, named: Option<u32>) -> Option<Held<Program>> {
    if let Some(name) = named {
        return context.programs.get(name);
    }
    let cached = Cached::of(context);
    cached.current_program()?.or_else(|| {
        let active = context.bindings.pipelines.borrow().get(&cached.current_pipeline()?)?.active;
        context.programs.get(active)
    })
}

struct SetUnits<U> {
    program: Option<u32>,
    location: i32,
    /// Called only for a sampler's location, whose values GL has read.
    units: U,
}

#[inline(always)]
fn set_units<I: Iterator<Item = u32>>(program: Option<u32>, location: i32, units: impl Fn() -> I) -> impl Effect {
    SetUnits { program, location, units }
}

impl<I: Iterator<Item = u32>, U: Fn() -> I> Effect for SetUnits<U> {
    #[inline]
    fn track(&self, context: &Context, _: Call, _: u64) {
        if context.checks.sampling
            && let Some(program) = owner(context, self.program)
            && let Some(linked) = program.state.linked()
        {
            linked.set_units(self.location, (self.units)());
        }
    }

    fn in_list(&self) -> Option<Stale> {
        Some(Stale::Objects)
    }
}

struct SetHandle(Option<u32>);

impl Effect for SetHandle {
    fn track(&self, context: &Context, _: Call, _: u64) {
        owner(context, self.0).inspect(|program| program.state.is_bindless.store(true, Relaxed));
    }
}
