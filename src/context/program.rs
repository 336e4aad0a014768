//! What is cached of programs: the samplers that each really uses.

use super::Context;
use super::objects::Held;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Enum, Feature, ObjectKind, TextureKind};
use glvet_core::rules::Violation;
use glvet_core::rules::feedback_loop::NamedLevels;
use glvet_core::rules::shader_failed::{self, FailedShader};
use parking_lot::Mutex;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

/// One link of a program. Linking again makes a new entry, so that `linked` needs no lock.
#[derive(Default)]
pub struct Program {
    pub is_superseded: AtomicBool,
    /// Some samplers hold texture handles and not units.
    pub is_bindless: AtomicBool,
    /// Read at the first draw; `None` inside if the link failed.
    linked: OnceLock<Option<Linked>>,
    /// Read only if a draw might sample what it writes. Shaders that were detached are out of reach.
    pub named_levels: OnceLock<NamedLevels>,
    /// Shaders that failed to compile and were detached, which takes their logs out of reach.
    pub detached_failures: Mutex<Vec<FailedShader>>,
}

pub struct Linked {
    /// Sorted by location.
    pub samplers: Vec<SamplerUniform>,
    /// The share group's epoch in which the units were read.
    pub epoch: AtomicU32,
}

pub struct SamplerUniform {
    pub name: String,
    pub location: i32,
    /// Its array's first location, or its own.
    pub array: i32,
    pub kind: TextureKind,
    pub unit: AtomicU32,
}

impl Program {
    #[inline]
    pub fn linked(&self) -> Option<&Linked> {
        self.linked.get()?.as_ref()
    }

    #[inline]
    pub fn is_read(&self) -> bool {
        self.linked.get().is_some()
    }
}

impl Linked {
    /// Follows `glUniform1iv`. Values past the end of an array are ignored.
    #[inline]
    pub fn set_units(&self, location: i32, units: impl Iterator<Item = u32>) {
        if let Ok(first) = self.samplers.binary_search_by_key(&location, |sampler| sampler.location) {
            let elements =
                self.samplers[first..].iter().take_while(|sampler| sampler.array == self.samplers[first].array);
            elements.zip(units).for_each(|(sampler, unit)| sampler.unit.store(unit, Relaxed));
        }
    }
}

// All of these are for use within `Context::inspect`.
impl Context {
    /// `None` if there is no such program, or if asking would make a parallel compile finish early.
    pub(super) fn link_status(&self, program: u32) -> Option<bool> {
        let get = |parameter| self.driver.program_parameter(program, parameter).map(|value| value != 0);
        let is_done = !self.device.has(Feature::ParallelCompile) || get(GL_COMPLETION_STATUS_KHR)?;
        is_done.then(|| get(GL_LINK_STATUS))?
    }

    /// This waits for a parallel compile, as the draw that it follows has done.
    pub(super) fn read_program(&self, program: &Held<Program>) -> Option<()> {
        let linked = match self.driver.program_parameter(program.name, GL_LINK_STATUS)? != 0 {
            true => Some(Linked { samplers: self.sampler_uniforms(program.name)?, epoch: self.epoch().into() }),
            false => None,
        };
        // Another thread may have been faster, with the same answer.
        let _ = program.state.linked.set(linked);
        Some(())
    }

    fn sampler_uniforms(&self, program: u32) -> Option<Vec<SamplerUniform>> {
        let mut samplers = Vec::new();
        for index in 0..self.driver.program_parameter(program, GL_ACTIVE_UNIFORMS)? {
            let (name, length, glsl_type) = self.driver.active_uniform(program, index as u32)?;
            let Some(kind) = TextureKind::of_sampler(glsl_type) else { continue };
            let array = self.driver.uniform_location(program, &name)?;
            for element in 0..length {
                let name =
                    if length > 1 { format!("{}[{element}]", name.trim_end_matches("[0]")) } else { name.clone() };
                let location = self.driver.uniform_location(program, &name)?;
                if location >= 0 {
                    let unit = self.driver.uniform(program, location)?.into();
                    samplers.push(SamplerUniform { name, location, array, kind, unit });
                }
            }
        }
        samplers.sort_by_key(|sampler| sampler.location);
        Some(samplers)
    }

    pub(super) fn read_named_levels(&self, program: &Held<Program>) -> Option<NamedLevels> {
        let mut named = NamedLevels::default();
        self.driver.program_parameter(program.name, GL_LINK_STATUS)?;
        let shaders = self.driver.attached_shaders(program.name)?;
        shaders.into_iter().filter_map(|shader| self.driver.source(shader)).for_each(|source| named.add(&source));
        Some(*program.state.named_levels.get_or_init(|| named))
    }

    /// The shader with its log, if it is known to have failed.
    pub(super) fn failed_shader(&self, shader: u32) -> Option<FailedShader> {
        let get = |parameter| self.driver.shader_parameter(shader, parameter);
        let is_done = !self.device.has(Feature::ParallelCompile) || get(GL_COMPLETION_STATUS_KHR)? != 0;
        let (object, has_failed) = (ObjectKind::Shader.named(shader), is_done && get(GL_COMPILE_STATUS)? == 0);
        has_failed.then(|| {
            Some(FailedShader {
                shader: object,
                stage: Enum(get(GL_SHADER_TYPE)? as u32),
                log: self.driver.log(object)?,
            })
        })?
    }

    /// Why the program cannot be used, if that is because it did not link.
    pub(super) fn link_failure(&self, program: u32) -> Option<Violation> {
        self.link_status(program).filter(|is_linked| !is_linked)?;
        let attached = self.driver.attached_shaders(program)?;
        let mut shaders: Vec<_> = attached.into_iter().filter_map(|shader| self.failed_shader(shader)).collect();
        shaders.extend(
            self.programs.get(program).into_iter().flat_map(|held| held.state.detached_failures.lock().clone()),
        );
        let object = ObjectKind::Program.named(program);
        Some(shader_failed::explain(object, &self.driver.log(object)?, &shaders).about(object))
    }
}
