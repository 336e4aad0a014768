//! Programs, pipelines and the uniforms that choose texture units.

use super::Array;
use crate::context::Context;
use crate::context::bindings::STAGES;
use crate::context::call::Call;
use crate::context::hook::{Hook, Stale};
use crate::context::objects::Held;
use crate::context::program::Program;
use glvet_core::rules::Violation;
use std::sync::atomic::Ordering::Relaxed;

hooks! {
    glUseProgram | glUseProgramObjectARB (name) => Use(name);
    glLinkProgram | glLinkProgramARB (name) => Link(Some(name));
    glProgramBinary | glProgramBinaryOES (name, _, _, _) => Link(Some(name));
    glCreateProgram () => Link(None);
    glCreateShaderProgramv | glCreateShaderProgramvEXT (_, _, _) => Link(None);
    glDeleteProgram | glDeleteObjectARB (name) => Delete(name);
    glDetachShader (program, shader) => Detach { program, shader };

    glBindProgramPipeline | glBindProgramPipelineEXT (name) => BindPipeline(name);
    glUseProgramStages | glUseProgramStagesEXT (pipeline, stages, program) => UseStages { pipeline, stages, program };
    glActiveShaderProgram | glActiveShaderProgramEXT (pipeline, program) => Activate { pipeline, program };

    glUniform1i | glUniform1iARB (location, unit) => set_units(None, location, move || [unit].into_iter());
    glUniform1iv | glUniform1ivARB (location, count, address)
        => set_units(None, location, move || Array { count, address }.iter());
    glProgramUniform1i | glProgramUniform1iEXT (program, location, unit)
        => set_units(Some(program), location, move || [unit].into_iter());
    glProgramUniform1iv | glProgramUniform1ivEXT (program, location, count, address)
        => set_units(Some(program), location, move || Array { count, address }.iter());
    glUniformHandleui64ARB | glUniformHandleui64NV | glUniformHandleui64IMG (_, _) => SetHandle(None);
    glUniformHandleui64vARB | glUniformHandleui64vNV | glUniformHandleui64vIMG (_, _, _) => SetHandle(None);
    glProgramUniformHandleui64ARB | glProgramUniformHandleui64NV (program, _, _) => SetHandle(Some(program));
    glProgramUniformHandleui64vARB | glProgramUniformHandleui64vNV (program, _, _, _) => SetHandle(Some(program));
}

struct Use(u32);

impl Hook for Use {
    /// Where the driver's errors are seen, a failed program is explained after the call instead.
    #[inline]
    fn check(&self, context: &Context, _: Call) -> Option<Violation> {
        let must_ask = self.0 != 0 && context.checks.shaders && (!context.polls || context.is_strict);
        let program =
            must_ask.then(|| context.programs.get(self.0))?.filter(|program| program.state.linked().is_none())?;
        context
            .inspect(|| {
                context.link_status(self.0)?;
                context.read_program(&program)?;
                context.link_failure(self.0)
            })?
            .map(|v| v.tolerated_if(true))
    }

    #[inline]
    fn track(&self, context: &Context, _: u64) {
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

impl Hook for Link {
    fn track(&self, context: &Context, result: u64) {
        let name = self.0.unwrap_or(result as u32);
        let earlier = context.programs.get(name);
        context.programs.generate(name);
        earlier.inspect(|earlier| earlier.state.is_superseded.store(true, Relaxed));
        context.bindings.explained.take();
    }
}

struct Delete(u32);

impl Hook for Delete {
    fn prepare(&self, context: &Context) {
        context.programs.delete(self.0);
    }
}

struct Detach {
    program: u32,
    shader: u32,
}

impl Hook for Detach {
    /// Detaching a shader that was deleted destroys it, and with it the log that would explain a failed link.
    fn check(&self, context: &Context, _: Call) -> Option<Violation> {
        let program = context.programs.get(self.program).filter(|_| context.checks.shaders && context.polls)?;
        let failure = context.inspect(|| context.failed_shader(self.shader)).flatten();
        program.state.detached_failures.lock().extend(failure);
        None
    }
}

struct BindPipeline(u32);

impl Hook for BindPipeline {
    fn track(&self, context: &Context, _: u64) {
        context.bindings.pipeline.set(Some(self.0));
    }
}

struct UseStages {
    pipeline: u32,
    stages: u32,
    program: u32,
}

impl Hook for UseStages {
    fn track(&self, context: &Context, _: u64) {
        let mut pipelines = context.bindings.pipelines.borrow_mut();
        let programs = pipelines.entry(self.pipeline).or_default().stages.iter_mut().zip(STAGES);
        programs.filter(|(_, (bit, ..))| self.stages & bit != 0).for_each(|(program, _)| *program = self.program);
    }
}

struct Activate {
    pipeline: u32,
    program: u32,
}

impl Hook for Activate {
    fn track(&self, context: &Context, _: u64) {
        context.bindings.pipelines.borrow_mut().entry(self.pipeline).or_default().active = self.program;
    }
}

/// The program whose uniform a call sets: the one named, the current one, or the pipeline's active one.
#[inline]
fn owner(context: &Context, named: Option<u32>) -> Option<Held<Program>> {
    if let Some(name) = named {
        return context.programs.get(name);
    }
    let cached = context.cached();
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
fn set_units<I: Iterator<Item = u32>>(program: Option<u32>, location: i32, units: impl Fn() -> I) -> impl Hook {
    SetUnits { program, location, units }
}

impl<I: Iterator<Item = u32>, U: Fn() -> I> Hook for SetUnits<U> {
    #[inline]
    fn track(&self, context: &Context, _: u64) {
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

impl Hook for SetHandle {
    fn track(&self, context: &Context, _: u64) {
        owner(context, self.0).inspect(|program| program.state.is_bindless.store(true, Relaxed));
    }
}
