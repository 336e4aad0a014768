//! Facts about shaders, programs and pipelines.

use super::{Live, Lookup};
use crate::state::history;
use crate::state::objects::Held;
use crate::state::program::Program;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Binding, Enum, Feature, Object, ObjectKind, Stage};
use glvet_core::rules::program::interface::Uniforms;
use glvet_core::rules::program::named_levels::NamedLevels;
use glvet_core::rules::program::source::Sources;
use glvet_core::rules::program::{FailedShader, ProgramFacts};
use std::sync::atomic::Ordering::Relaxed;

impl<const LIVE: bool> ProgramFacts for Lookup<'_, LIVE> {
    /// It is kept only where a failed call would not come to light, or where each call is asked about.
    #[inline]
    fn is_linked(&self, name: u32) -> Option<bool> {
        let (context, live) = (self.context, Live::of(self.context));
        let is_kept = context.checks.shaders && (!context.polls || !context.trusts_cache);
        if self.is_live() || !is_kept {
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

    fn shader_texts(&self, program: u32) -> Option<Vec<(Stage, String)>> {
        let attached = self.ask(None, || Live::of(self.context).attached_sources(program))?;
        if attached.is_empty() {
            return Some(self.context.programs.get(program)?.state.sources.lock().to_vec());
        }
        Some(attached.into_iter().map(|(stage, text)| (stage, text.unwrap_or_default())).collect())
    }

    fn was_built(&self, object: Object) -> Option<bool> {
        let group = &self.context.group;
        (!group.is_partly_seen()).then(|| history::last_build(group.owner.0, object.name).is_some())
    }

    fn attached_shaders(&self, program: u32) -> Option<Vec<u32>> {
        self.uncached(|| self.context.driver.attached_shaders(program))
    }

    fn parameter(&self, Object { kind, name }: Object, parameter: u32) -> Option<i32> {
        let driver = &self.context.driver;
        self.if_defined(parameter, || match kind {
            ObjectKind::Shader => driver.shader_parameter(name, parameter),
            ObjectKind::Pipeline => driver.pipeline_parameter(name, parameter),
            _ => driver.program_parameter(name, parameter),
        })
    }

    fn resource_count(&self, program: u32, interface: u32) -> Option<i32> {
        self.if_defined(interface, || self.context.driver.resource_count(program, interface))
    }

    fn stage_parameter(&self, program: u32, stage: Stage, parameter: u32) -> Option<i32> {
        let kind = stage.shader_type();
        self.if_defined(kind, || {
            stage.is_in(self.stages(program)?).then(|| self.context.driver.stage_parameter(program, kind, parameter))?
        })
    }

    /// After a link that failed, those of the earlier link go on drawing.
    fn stages(&self, name: u32) -> Option<u32> {
        let program = self.context.programs.get(name)?;
        let is_linked = program.state.linked().is_some() || self.is_linked(name)?;
        self.as_seen(Some(program.state.stages.load(Relaxed)).filter(|&stages| stages != 0 && is_linked))
    }

    fn program_for(&self, stage: Stage) -> Option<u32> {
        self.uncached(|| {
            if let Binding::Holds(program) = self.current_program()? {
                return Some(if stage.is_in(self.stages(program.name)?) { program.name } else { 0 });
            }
            match self.current_pipeline()? {
                pipeline if pipeline == 0 || !self.context.native().defines(stage.shader_type()) => Some(0),
                pipeline => {
                    self.context.driver.pipeline_parameter(pipeline, stage.shader_type()).map(|name| name as u32)
                }
            }
        })
    }

    #[inline]
    fn uniform_program(&self) -> Option<u32> {
        (self.is_live() || !self.context.trusts_cache).then(|| self.uniform_owner())?
    }

    #[inline]
    fn with_uniforms<T>(&self, name: u32, read: impl FnOnce(&Uniforms) -> T) -> Option<T> {
        let program = (self.is_live() || !self.context.trusts_cache).then(|| self.context.programs.get(name))??;
        let uniforms = &program.state.uniforms;
        let query = || Live::of(self.context).read_uniforms(name).map(|read| uniforms.get_or_init(|| read));
        self.as_seen(uniforms.get().or_else(|| self.ask(None, query))).map(read)
    }
}

impl<const LIVE: bool> Lookup<'_, LIVE> {
    /// The program of `glUseProgram`, if there is one.
    #[inline]
    pub fn current_program(&self) -> Option<Binding<Held<Program>>> {
        let (context, binding) = (self.context, &self.context.bindings.program);
        let mut cached = binding.borrow().clone();
        if let Some(Binding::Holds(held)) = &mut cached
            && held.state.is_superseded.load(Relaxed)
        {
            *held = context.programs.get_or_add(held.name);
        } else if cached.is_some() && !self.is_live() {
            return cached;
        }
        let current = self.fact(cached.clone(), || {
            let name = context.driver.unsigned(GL_CURRENT_PROGRAM)?;
            let same = cached.and_then(Binding::held).filter(|held| held.name == name);
            Some((name != 0).then(|| same.unwrap_or_else(|| context.programs.get_or_add(name))).into())
        });
        binding.replace(current.clone());
        current
    }

    pub fn has_no_program(&self) -> bool {
        matches!(self.current_program(), Some(Binding::Empty)) && self.current_pipeline() == Some(0)
    }

    /// The program whose uniforms `glUniform*` sets, or zero.
    pub fn uniform_owner(&self) -> Option<u32> {
        if let Binding::Holds(program) = self.current_program()? {
            return Some(program.name);
        }
        let (context, pipeline) = (self.context, self.current_pipeline()?);
        let cached = context.bindings.pipelines.borrow().get(&pipeline).map_or(0, |known| known.active);
        let query = || context.driver.pipeline_parameter(pipeline, GL_ACTIVE_PROGRAM).map(|name| name as u32);
        if pipeline == 0 { Some(0) } else { self.fact(Some(cached), query) }
    }

    pub fn current_pipeline(&self) -> Option<u32> {
        let (device, bound) = (&self.context.device, &self.context.bindings.pipeline);
        self.cell(bound, || {
            if device.has(Feature::Pipeline) {
                self.context.driver.unsigned(GL_PROGRAM_PIPELINE_BINDING)
            } else if device.has_extension("GL_EXT_separate_shader_objects") {
                // Before OpenGL ES 3.1, Mesa has the extension's pipelines, but no query for the bound one.
                bound.get()
            } else {
                Some(0)
            }
        })
    }
}

impl Live<'_> {
    pub(super) fn link_status(&self, program: u32) -> Option<bool> {
        (!self.context.group.is_own_program(program)).then_some(())?;
        let get = |parameter| self.context.driver.program_parameter(program, parameter).map(|value| value != 0);
        let is_done = !self.context.device.has(Feature::ParallelCompile) || get(GL_COMPLETION_STATUS_KHR)?;
        is_done.then(|| get(GL_LINK_STATUS))?
    }

    pub fn read_named_levels<'p>(&self, program: &'p Held<Program>) -> Option<&'p NamedLevels> {
        self.context.driver.program_parameter(program.name, GL_LINK_STATUS)?;
        let attached = self.attached_sources(program.name)?;
        let shaders: Vec<_> = attached.into_iter().filter_map(|(stage, text)| Some((stage, text?))).collect();
        let sources = self.with_compiler(self.context.native(), |compiler| Sources::read(&shaders, compiler));
        Some(program.state.named_levels.get_or_init(|| sources.as_ref().map(NamedLevels::of).unwrap_or_default()))
    }

    /// The shader with its log, if it is known to have failed.
    pub fn failed_shader(&self, shader: u32) -> Option<FailedShader> {
        let get = |parameter| self.context.driver.shader_parameter(shader, parameter);
        let is_done = !self.context.device.has(Feature::ParallelCompile) || get(GL_COMPLETION_STATUS_KHR)? != 0;
        let (object, has_failed) = (ObjectKind::Shader.named(shader), is_done && get(GL_COMPILE_STATUS)? == 0);
        has_failed.then(|| {
            Some(FailedShader {
                shader: object,
                stage: Enum(get(GL_SHADER_TYPE)? as u32),
                log: self.context.driver.log(object)?,
                source: self.context.driver.source(shader).unwrap_or_default(),
            })
        })?
    }
}
