//! Queries about shaders, programs and pipelines.

use super::{Active, Driver, NAME_BYTES};
use glvet_core::gl::enums::*;
use glvet_core::gl::{GlslType, Object, ObjectKind};

type GetActive = unsafe extern "C" fn(u32, u32, i32, *mut i32, *mut i32, *mut u32, *mut u8);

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

    /// The start of the log of a shader, a program or a pipeline.
    pub fn log(&self, object: Object) -> Option<String> {
        let function = match object.kind {
            ObjectKind::Shader => self.get_shader_log,
            ObjectKind::Pipeline => self.get_pipeline_log,
            _ => self.get_program_log,
        };
        ask_text!(1 << 16, function, object.name)
    }

    pub fn source(&self, shader: u32) -> Option<String> {
        let room = self.shader_parameter(shader, GL_SHADER_SOURCE_LENGTH).filter(|&room| room > 0)?;
        ask_text!(room, self.get_shader_source, shader)
    }

    /// The text that `#include` gets for a path.
    pub fn named_string(&self, path: &str) -> Option<String> {
        let (start, bytes) = (path.as_ptr(), path.len() as i32);
        (call!(self.is_named_string, bytes, start) != 0).then_some(())?;
        let room = ask!(self.get_named_string_parameter, bytes, start, GL_NAMED_STRING_LENGTH_ARB)?.max(0) + 1;
        ask_text!(room, self.get_named_string, bytes, start)
    }

    pub fn attached_shaders(&self, program: u32) -> Option<Vec<u32>> {
        let (mut shaders, mut count) =
            (vec![0; self.program_parameter(program, GL_ATTACHED_SHADERS)?.max(1) as usize], 0);
        call!(self.get_attached_shaders, program, shaders.len() as i32, &raw mut count, shaders.as_mut_ptr());
        shaders.truncate(count as usize);
        Some(shaders)
    }

    pub fn resource_count(&self, program: u32, interface: u32) -> Option<i32> {
        ask!(self.get_interface, program, interface, GL_ACTIVE_RESOURCES)
    }

    pub fn resource(&self, program: u32, interface: u32, index: u32, property: u32) -> Option<i32> {
        ask!(self.get_resource, program, interface, index, 1, &raw const property, 1, std::ptr::null_mut())
    }

    pub fn resource_name(&self, program: u32, interface: u32, index: u32) -> Option<String> {
        ask_text!(NAME_BYTES, self.get_resource_name, program, interface, index)
    }

    /// In the order of their indices.
    pub fn uniform_block_names(&self, program: u32) -> Option<Vec<String>> {
        let count =
            if self.get_block.is_some() { self.program_parameter(program, GL_ACTIVE_UNIFORM_BLOCKS)? } else { 0 };
        (0..count as u32).map(|index| ask_text!(NAME_BYTES, self.get_block_name, program, index)).collect()
    }

    /// The binding point of a block that reads buffers of `target`.
    pub fn block_binding(&self, program: u32, target: u32, index: u32) -> Option<u32> {
        let binding = match target {
            GL_UNIFORM_BUFFER => ask!(self.get_block, program, index, GL_UNIFORM_BLOCK_BINDING),
            _ => self.resource(program, GL_SHADER_STORAGE_BLOCK, index, GL_BUFFER_BINDING),
        };
        binding.map(|binding| binding as u32)
    }

    pub fn block_size(&self, program: u32, target: u32, index: u32) -> Option<u32> {
        let size = match target {
            GL_UNIFORM_BUFFER => ask!(self.get_block, program, index, GL_UNIFORM_BLOCK_DATA_SIZE),
            _ => self.resource(program, GL_SHADER_STORAGE_BLOCK, index, GL_BUFFER_DATA_SIZE),
        };
        size.map(|size| size as u32)
    }

    pub fn work_group_size(&self, program: u32) -> Option<[i32; 3]> {
        let mut size = [0; 3];
        call!(self.get_program, program, GL_COMPUTE_WORK_GROUP_SIZE, size.as_mut_ptr());
        Some(size)
    }

    pub fn uniform_parameter(&self, program: u32, index: u32, parameter: u32) -> Option<i32> {
        ask!(self.get_uniforms, program, 1, &raw const index, parameter)
    }

    pub fn stage_parameter(&self, program: u32, shader_type: u32, parameter: u32) -> Option<i32> {
        ask!(self.get_stage, program, shader_type, parameter)
    }

    /// In the order of their indices, here and in the next two.
    pub fn active_uniforms(&self, program: u32) -> Option<Vec<Active>> {
        self.all_active(self.get_active_uniform, program, GL_ACTIVE_UNIFORMS)
    }

    pub fn active_inputs(&self, program: u32) -> Option<Vec<Active>> {
        self.all_active(self.get_active_input, program, GL_ACTIVE_ATTRIBUTES)
    }

    pub fn captured_outputs(&self, program: u32) -> Option<Vec<Active>> {
        self.all_active(self.get_captured_output, program, GL_TRANSFORM_FEEDBACK_VARYINGS)
    }

    fn all_active(&self, function: Option<GetActive>, program: u32, count: u32) -> Option<Vec<Active>> {
        let one = |index| {
            let (mut length, mut glsl) = (0, GL_NONE);
            let name = ask_text!(NAME_BYTES, function, program, index; &raw mut length, &raw mut glsl)?;
            Some(Active { name, length, glsl: GlslType::of(glsl) })
        };
        (0..self.program_parameter(program, count)? as u32).map(one).collect()
    }

    pub fn uniform_location(&self, program: u32, name: &str) -> Option<i32> {
        let name = std::ffi::CString::new(name).ok()?;
        Some(call!(self.get_uniform_location, program, name.as_ptr()))
    }

    pub fn input_location(&self, program: u32, name: &str) -> Option<i32> {
        let name = std::ffi::CString::new(name).ok()?;
        Some(call!(self.get_input_location, program, name.as_ptr()))
    }

    /// The unit that a sampler uniform holds.
    pub fn uniform(&self, program: u32, location: i32) -> Option<u32> {
        ask!(self.get_uniform, program, location).map(|unit| unit as u32)
    }
}
