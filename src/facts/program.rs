//! Facts about shaders, programs and pipelines.

use super::{Live, Lookup};
use crate::state::objects::Held;
use crate::state::program::{Linked, Program, SamplerUniform};
use glvet_core::gl::enums::*;
use glvet_core::gl::{Enum, Feature, Object, ObjectKind, TextureKind};
use glvet_core::rules::Facts;
use glvet_core::rules::draw::feedback_loop::NamedLevels;
use glvet_core::rules::program::{FailedShader, ProgramFacts};
use std::sync::atomic::Ordering::Relaxed;

impl<const LIVE: bool> ProgramFacts for Lookup<'_, LIVE> {
    /// It is kept only where a failed call would not come to light, or where each call is asked about.
    #[inline]
    fn is_linked(&self, name: u32) -> Option<bool> {
        let (context, live) = (self.context, Live::of(self.context));
        let is_kept = context.checks.shaders && (!context.polls || context.is_strict || context.is_thorough);
        if LIVE || !is_kept {
            return self.uncached(|| live.link_status(name));
        }
        let program = context.programs.get(name)?;
        self.fact(program.state.linked().map(|_| true), || {
            let is_linked = live.link_status(name)?;
            live.read_program(&program).map(|()| is_linked)
        })
    }

    fn log(&self, object: Object) -> Option<String> {
        self.ask(None, || self.context.driver.log(object))
    }

    fn failed_shaders(&self, program: u32) -> Option<Vec<FailedShader>> {
        self.ask(None, || {
            let (context, live) = (self.context, Live::of(self.context));
            let attached = context.driver.attached_shaders(program)?;
            let mut shaders: Vec<_> = attached.into_iter().filter_map(|shader| live.failed_shader(shader)).collect();
            if let Some(program) = context.programs.get(program) {
                shaders.extend_from_slice(&program.state.detached_failures.lock());
            }
            Some(shaders)
        })
    }
}

impl<const LIVE: bool> Lookup<'_, LIVE> {
    /// The program of `glUseProgram`, if there is one.
    #[inline]
    pub fn current_program(&self) -> Option<Option<Held<Program>>> {
        let (context, binding) = (self.context, &self.context.bindings.program);
        let cached =
            binding.borrow().clone().map(|held| {
                held.map(|held| {
                    if held.state.is_superseded.load(Relaxed) { context.programs.get_or_add(held.name) } else { held }
                })
            });
        let current = self.fact(cached.clone(), || {
            let name = context.driver.unsigned(GL_CURRENT_PROGRAM)?;
            let same = cached.flatten().filter(|held| held.name == name);
            Some((name != 0).then(|| same.unwrap_or_else(|| context.programs.get_or_add(name))))
        });
        binding.replace(current.clone());
        current
    }

    pub fn current_pipeline(&self) -> Option<u32> {
        self.cell(&self.context.bindings.pipeline, || match self.device().has(Feature::Pipeline) {
            true => self.context.driver.unsigned(GL_PROGRAM_PIPELINE_BINDING),
            false => Some(0),
        })
    }
}

impl Live<'_> {
    fn link_status(&self, program: u32) -> Option<bool> {
        let get = |parameter| self.context.driver.program_parameter(program, parameter).map(|value| value != 0);
        let is_done = !self.device().has(Feature::ParallelCompile) || get(GL_COMPLETION_STATUS_KHR)?;
        is_done.then(|| get(GL_LINK_STATUS))?
    }

    /// This waits for a parallel compile, as the draw that it follows has done.
    pub fn read_program(&self, program: &Held<Program>) -> Option<()> {
        let linked = match self.context.driver.program_parameter(program.name, GL_LINK_STATUS)? != 0 {
            true => Some(Linked { samplers: self.sampler_uniforms(program.name)?, epoch: self.context.epoch().into() }),
            false => None,
        };
        // Another thread may have been faster, with the same answer.
        let _ = program.state.linked.set(linked);
        Some(())
    }

    fn sampler_uniforms(&self, program: u32) -> Option<Vec<SamplerUniform>> {
        let mut samplers = Vec::new();
        for index in 0..self.context.driver.program_parameter(program, GL_ACTIVE_UNIFORMS)? {
            let (name, length, glsl_type) = self.context.driver.active_uniform(program, index as u32)?;
            let Some(kind) = TextureKind::of_sampler(glsl_type) else { continue };
            let array = self.context.driver.uniform_location(program, &name)?;
            for element in 0..length {
                let name =
                    if length > 1 { format!("{}[{element}]", name.trim_end_matches("[0]")) } else { name.clone() };
                let location = self.context.driver.uniform_location(program, &name)?;
                if location >= 0 {
                    let unit = self.context.driver.uniform(program, location)?.into();
                    samplers.push(SamplerUniform { name, location, array, kind, unit });
                }
            }
        }
        samplers.sort_by_key(|sampler| sampler.location);
        Some(samplers)
    }

    pub fn read_named_levels<'p>(&self, program: &'p Held<Program>) -> Option<&'p NamedLevels> {
        let mut named = NamedLevels::default();
        self.context.driver.program_parameter(program.name, GL_LINK_STATUS)?;
        let shaders = self.context.driver.attached_shaders(program.name)?;
        shaders
            .into_iter()
            .filter_map(|shader| self.context.driver.source(shader))
            .for_each(|source| named.add(&source));
        Some(program.state.named_levels.get_or_init(|| named))
    }

    /// The shader with its log, if it is known to have failed.
    pub fn failed_shader(&self, shader: u32) -> Option<FailedShader> {
        let get = |parameter| self.context.driver.shader_parameter(shader, parameter);
        let is_done = !self.device().has(Feature::ParallelCompile) || get(GL_COMPLETION_STATUS_KHR)? != 0;
        let (object, has_failed) = (ObjectKind::Shader.named(shader), is_done && get(GL_COMPILE_STATUS)? == 0);
        has_failed.then(|| {
            Some(FailedShader {
                shader: object,
                stage: Enum(get(GL_SHADER_TYPE)? as u32),
                log: self.context.driver.log(object)?,
            })
        })?
    }
}
