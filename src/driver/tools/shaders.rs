//! Programs of glvet's own, and the values of uniforms.

use super::Scope;
use glvet_core::gl::enums::*;
use glvet_core::gl::{GlslType, ObjectKind, Scalar, Shape, Stage};
use std::ffi::{CString, c_void};

impl Scope<'_> {
    /// Links a program that captures `outputs`, with its inputs at these locations.
    pub fn link(&self, shaders: &[(Stage, String)], inputs: &[(&str, u32)], outputs: &[&str]) -> Option<u32> {
        self.tools.capture_outputs?;
        let program = self.link_for_good(shaders, inputs, outputs)?.ok()?;
        afterwards!(self, delete_program, program);
        Some(program)
    }

    /// The same for a program that lasts until [`Self::delete_program`]. The error has the logs.
    pub fn link_for_good(
        &self,
        shaders: &[(Stage, String)],
        inputs: &[(&str, u32)],
        outputs: &[&str],
    ) -> Option<Result<u32, String>> {
        let names = |names: &mut dyn Iterator<Item = &str>| {
            names.map(|name| CString::new(name).ok()).collect::<Option<Vec<_>>>()
        };
        let (input_names, outputs) =
            (names(&mut inputs.iter().map(|input| input.0))?, names(&mut outputs.iter().copied())?);
        let (program, mut logs) = (call!(self.tools.make_program), String::new());
        for (stage, text) in shaders {
            let (shader, start, length) =
                (call!(self.tools.make_shader, stage.shader_type()), text.as_ptr(), text.len() as i32);
            call!(self.tools.shader_source, shader, 1, &raw const start, &raw const length);
            call!(self.tools.compile, shader);
            logs.extend(self.driver.log(ObjectKind::Shader.named(shader)));
            call!(self.tools.attach_shader, program, shader);
            call!(self.tools.delete_shader, shader);
        }
        for (name, (_, location)) in input_names.iter().zip(inputs) {
            call!(self.tools.bind_input, program, *location, name.as_ptr());
        }
        if !outputs.is_empty() {
            let outputs: Vec<_> = outputs.iter().map(|name| name.as_ptr()).collect();
            call!(self.tools.capture_outputs, program, outputs.len() as i32, outputs.as_ptr(), GL_INTERLEAVED_ATTRIBS);
        }
        call!(self.tools.link, program);
        // That frees their names.
        for shader in self.driver.attached_shaders(program)? {
            call!(self.tools.detach_shader, program, shader);
        }
        if self.driver.program_parameter(program, GL_LINK_STATUS)? != 0 {
            return Some(Ok(program));
        }
        logs.extend(self.driver.log(ObjectKind::Program.named(program)));
        self.delete_program(program).map(|()| Err(logs))
    }

    pub fn delete_program(&self, program: u32) -> Option<()> {
        call!(self.tools.delete_program, program);
        Some(())
    }

    /// The draw buffer of a fragment shader's output.
    pub fn output_location(&self, program: u32, name: &str) -> Option<u32> {
        let name = CString::new(name).ok()?;
        call!(self.tools.output_location, program, name.as_ptr()).try_into().ok()
    }

    pub fn use_program(&self, program: u32) -> Option<()> {
        let before = self.driver.unsigned(GL_CURRENT_PROGRAM)?;
        // One that has been deleted, or linked again in vain, works only as long as it stays in use.
        let get = |parameter| self.driver.program_parameter(before, parameter);
        (before == 0 || (get(GL_DELETE_STATUS)? == 0 && get(GL_LINK_STATUS)? != 0)).then_some(())?;
        (!self.uses_subroutines()?).then_some(())?;
        afterwards!(self, use_program, before);
        call!(self.tools.use_program, program);
        Some(())
    }

    /// In any stage of the current program or pipeline. A change of program would reset their choice.
    pub fn uses_subroutines(&self) -> Option<bool> {
        let (driver, device) = (self.driver, self.device);
        if !device.defines(GL_ACTIVE_SUBROUTINE_UNIFORMS) {
            return Some(false);
        }
        let current = driver.unsigned(GL_CURRENT_PROGRAM)?;
        let has_pipelines = device.defines(GL_PROGRAM_PIPELINE_BINDING);
        let pipeline = if has_pipelines { driver.unsigned(GL_PROGRAM_PIPELINE_BINDING)? } else { 0 };
        for kind in Stage::ALL.map(Stage::shader_type).into_iter().filter(|kind| device.defines(*kind)) {
            let program =
                if current == 0 && pipeline != 0 { driver.pipeline_parameter(pipeline, kind)? as u32 } else { current };
            if program != 0 && driver.stage_parameter(program, kind, GL_ACTIVE_SUBROUTINE_UNIFORMS)? != 0 {
                return Some(true);
            }
        }
        Some(false)
    }

    pub fn bind_block(&self, program: u32, target: u32, index: u32, binding: u32) -> Option<()> {
        let bind = if target == GL_UNIFORM_BUFFER { self.tools.bind_block } else { self.tools.bind_storage_block };
        call!(bind, program, index, binding);
        Some(())
    }

    /// The bits of a uniform's components. `None` for types of 64 bits.
    pub fn uniform(&self, program: u32, location: i32, glsl: GlslType) -> Option<[u32; 16]> {
        let getters = [self.tools.get_float_uniform, self.tools.get_signed_uniform, self.tools.get_unsigned_uniform];
        let mut values = [0; 16];
        call!(getters[class_of(glsl)?], program, location, values.as_mut_ptr().cast());
        Some(values)
    }

    /// For the program in use, which must be glvet's own.
    pub fn set_uniform(&self, location: i32, glsl: GlslType, values: [u32; 16]) -> Option<()> {
        self.setter(location, glsl).map(|set| set(values))
    }

    /// The same for `program`, which is the program's own and in use. No other thread may have it.
    pub fn try_uniform(&self, program: u32, location: i32, glsl: GlslType, values: [u32; 16]) -> Option<()> {
        let (set, before) = (self.setter(location, glsl)?, self.uniform(program, location, glsl)?);
        self.undo.borrow_mut().push(Box::new(move || set(before)));
        set(values);
        Some(())
    }

    fn setter(&self, location: i32, glsl: GlslType) -> Option<impl Fn([u32; 16]) + Copy + use<>> {
        let (columns, rows) = match glsl.shape {
            Shape::Numbers { columns, rows } => (usize::from(columns), usize::from(rows)),
            _ => (1, 1),
        };
        let class = class_of(glsl)?;
        let setter = self.tools.set_uniform
            [if columns == 1 { class * 4 + rows - 1 } else { 12 + (columns - 2) * 3 + rows - 2 }]?;
        // SAFETY: those are the signatures of vectors and of matrices, and neither reads more than 16 values.
        Some(move |values: [u32; 16]| unsafe {
            let values = values.as_ptr().cast::<c_void>();
            match columns {
                1 => setter.cast::<unsafe extern "C" fn(i32, i32, *const c_void)>()(location, 1, values),
                _ => setter.cast::<unsafe extern "C" fn(i32, i32, u8, *const c_void)>()(location, 1, 0, values),
            }
        })
    }
}

fn class_of(glsl: GlslType) -> Option<usize> {
    match (glsl.shape, glsl.scalar) {
        (Shape::Numbers { .. }, Scalar::Float) => Some(0),
        (Shape::Sampler { .. } | Shape::Image(_), _) | (Shape::Numbers { .. }, Scalar::Int | Scalar::Bool) => Some(1),
        (Shape::Numbers { .. }, Scalar::Uint) => Some(2),
        _ => None,
    }
}
