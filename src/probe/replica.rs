//! Giving a program of glvet's own the uniforms and the blocks of those that it stands in for.

use crate::context::Context;
use crate::driver::{Active, Scope};
use crate::facts::Live;
use glvet_core::gl::enums::*;
use glvet_core::gl::{GlslType, Shape};
use glvet_core::rules::program::interface::Input;

/// What a replica has in common with its originals. What they do without has no effect.
pub struct Shared {
    replica: u32,
    pub uniforms: Vec<SharedUniform>,
    pub blocks: Vec<SharedBlock>,
}

/// One element, if it is an array.
pub struct SharedUniform {
    pub name: String,
    pub glsl: GlslType,
    pub is_alone: bool,
    pub program: u32,
    pub location: i32,
    in_replica: i32,
    /// Another program of the pipeline has a uniform of this name, which the replica cannot keep apart.
    pub is_ambiguous: bool,
}

pub struct SharedBlock {
    pub name: String,
    pub target: u32,
    program: u32,
    index: u32,
    in_replica: u32,
}

/// The names and locations that make a replica read the same arrays.
pub fn input_places(inputs: &[Input]) -> Vec<(&str, u32)> {
    let own = inputs.iter().filter(|input| !input.name.starts_with("gl_"));
    own.map(|input| (input.name.trim_end_matches("[0]"), input.slots.trailing_zeros())).collect()
}

impl Shared {
    pub fn between(context: &Context, replica: u32, originals: &[u32]) -> Option<Self> {
        let (gl, driver) = (Live::of(context), &context.driver);
        let mut shared = Self { replica, uniforms: Vec::new(), blocks: Vec::new() };
        for Active { name, length, glsl } in driver.active_uniforms(replica)? {
            for (name, in_replica) in gl.elements(replica, &name, length)? {
                let find =
                    |&program: &u32| Some((program, driver.uniform_location(program, &name).filter(|&at| at >= 0)?));
                let [(program, location), ref others @ ..] = originals.iter().filter_map(find).collect::<Vec<_>>()[..]
                else {
                    continue;
                };
                let (is_alone, is_ambiguous) = (length == 1, !others.is_empty());
                shared.uniforms.push(SharedUniform {
                    name,
                    glsl: glsl?,
                    is_alone,
                    program,
                    location,
                    in_replica,
                    is_ambiguous,
                });
            }
        }
        for target in [GL_UNIFORM_BUFFER, GL_SHADER_STORAGE_BUFFER] {
            let own = gl.block_names(replica, target)?;
            for &program in originals {
                for (name, index) in gl.block_names(program, target)?.into_iter().zip(0..) {
                    let in_replica = own.iter().position(|own| *own == name);
                    shared.blocks.extend(in_replica.map(|place| SharedBlock {
                        name,
                        target,
                        program,
                        index,
                        in_replica: place as u32,
                    }));
                }
            }
        }
        Some(shared)
    }

    /// The replica must be in use.
    pub fn copy_values(&self, context: &Context, scope: &Scope) -> Option<()> {
        // OpenGL ES cannot change the unit of an image or the point of a storage block. Those come from the text, and are the same.
        for &SharedUniform { glsl, program, location, in_replica, .. } in &self.uniforms {
            let value = scope.uniform(program, location, glsl)?;
            if !matches!(glsl.shape, Shape::Image(_)) || scope.uniform(self.replica, in_replica, glsl)? != value {
                scope.set_uniform(in_replica, glsl, value)?;
            }
        }
        for block in &self.blocks {
            let binding = block.binding(context)?;
            if context.driver.block_binding(self.replica, block.target, block.in_replica)? != binding {
                scope.bind_block(self.replica, block.target, block.in_replica, binding)?;
            }
        }
        Some(())
    }
}

impl SharedBlock {
    pub fn binding(&self, context: &Context) -> Option<u32> {
        context.driver.block_binding(self.program, self.target, self.index)
    }
}
