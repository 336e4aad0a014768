//! Queries about shaders, programs and pipelines.

use super::Driver;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Object, ObjectKind};
use glvet_core::text;

impl Driver {
    fn existing(&self, kind: ObjectKind, name: u32) -> Option<u32> {
        self.exists(kind.named(name))?.then_some(name)
    }

    /// Any name may be given, here and in the next two.
    pub fn program_parameter(&self, program: u32, parameter: u32) -> Option<i32> {
        let program = self.existing(ObjectKind::Program, program)?;
        ask!(self.get_program, program, parameter)
    }

    pub fn shader_parameter(&self, shader: u32, parameter: u32) -> Option<i32> {
        let shader = self.existing(ObjectKind::Shader, shader)?;
        ask!(self.get_shader, shader, parameter)
    }

    pub fn pipeline_parameter(&self, pipeline: u32, parameter: u32) -> Option<i32> {
        let pipeline = self.existing(ObjectKind::Pipeline, pipeline)?;
        ask!(self.get_pipeline, pipeline, parameter)
    }

    /// The start of a shader's or program's log.
    pub fn log(&self, object: Object) -> Option<String> {
        let function = if object.kind == ObjectKind::Shader { self.get_shader_log } else { self.get_program_log };
        let (mut log, mut length) = (vec![0; 1 << 16], 0);
        call!(function, object.name, log.len() as i32, &raw mut length, log.as_mut_ptr());
        log.get(..length as usize).map(text::from_bytes)
    }

    pub fn source(&self, shader: u32) -> Option<String> {
        let room = self.shader_parameter(shader, GL_SHADER_SOURCE_LENGTH).filter(|&room| room > 0)?;
        let (mut source, mut length) = (vec![0; room as usize], 0);
        call!(self.get_shader_source, shader, room, &raw mut length, source.as_mut_ptr());
        source.get(..length as usize).map(text::from_bytes)
    }

    pub fn attached_shaders(&self, program: u32) -> Option<Vec<u32>> {
        let (mut shaders, mut count) = (vec![0; 64], 0);
        call!(self.get_attached_shaders, program, shaders.len() as i32, &raw mut count, shaders.as_mut_ptr());
        shaders.truncate(count as usize);
        Some(shaders)
    }

    /// The name, the array length and the type.
    pub fn active_uniform(&self, program: u32, index: u32) -> Option<(String, i32, u32)> {
        let (mut name, mut length, mut elements, mut glsl_type) = ([0; 1024], 0, 0, GL_NONE);
        let room = name.len() as i32;
        call!(
            self.get_active_uniform,
            program,
            index,
            room,
            &raw mut length,
            &raw mut elements,
            &raw mut glsl_type,
            name.as_mut_ptr()
        );
        Some((text::from_bytes(name.get(..length as usize)?), elements, glsl_type))
    }

    pub fn uniform_location(&self, program: u32, name: &str) -> Option<i32> {
        let name = std::ffi::CString::new(name).ok()?;
        Some(call!(self.get_uniform_location, program, name.as_ptr()))
    }

    /// The unit that a sampler uniform holds.
    pub fn uniform(&self, program: u32, location: i32) -> Option<u32> {
        ask!(self.get_uniform, program, location).map(|unit| unit as u32)
    }
}
