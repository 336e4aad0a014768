//! The values of the matrices that a draw uses.

use crate::driver::Scope;
use crate::facts::Live;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Binding, Feature, GlslType, Scalar};
use glvet_core::rules::draw::DrawFacts;
use glvet_core::rules::empty_draw::Matrix;
use glvet_core::rules::program::interface::{Block, Member};
use glvet_core::rules::transform::Perspective;
use std::sync::atomic::Ordering::Relaxed;

pub const MATRIX: GlslType = GlslType::numbers(Scalar::Float, 4, 4);

/// The modelview matrix, and then the projection.
pub fn fixed_matrices(scope: &Scope) -> Option<[Matrix; 2]> {
    let read = |name: &str, query| Some(Matrix { name: name.into(), columns: scope.floats(query)?, setter: None });
    Some([read("the modelview matrix", GL_MODELVIEW_MATRIX)?, read("the projection matrix", GL_PROJECTION_MATRIX)?])
}

/// Those of a block whose members are wanted, as its buffer has them now.
pub fn matrices_in(gl: &Live, block: &Block, is_wanted: impl Fn(&Member) -> bool) -> Vec<Matrix> {
    let Some(Binding::Holds(range)) = gl.held_range(block.target, block.binding.load(Relaxed)) else {
        return Vec::new();
    };
    let read = |member: &Member| {
        let bytes = gl.contents(range.buffer.name, range.offset + member.offset, 64)?;
        let columns = std::array::from_fn(|index| f32::from_ne_bytes(bytes.as_chunks().0[index]));
        Some(Matrix { name: format!("{} (of the block {})", member.name, block.name), columns, setter: None })
    };
    let members = block.members.iter().filter(|member| member.glsl == MATRIX && member.array.is_none());
    members.filter(|member| is_wanted(member)).filter_map(read).collect()
}

/// The first among the matrices of the program in use, or else the fixed-function projection.
pub fn perspective(gl: &Live, scope: &Scope) -> Option<Perspective> {
    let Binding::Holds(program) = gl.current_program()? else {
        let is_fixed = gl.context.native().has(Feature::Legacy) && gl.current_pipeline()? == 0;
        return Perspective::of(&is_fixed.then(|| fixed_matrices(scope))??[1]);
    };
    let driver = &gl.context.driver;
    let read = |name: String| {
        let location = driver.uniform_location(program.name, &name).filter(|&location| location >= 0)?;
        let columns = scope.uniform(program.name, location, MATRIX)?.map(f32::from_bits);
        Perspective::of(&Matrix { name, columns, setter: None })
    };
    let uniforms = driver.active_uniforms(program.name)?;
    uniforms.into_iter().filter(|uniform| uniform.glsl == Some(MATRIX)).find_map(|uniform| read(uniform.name))
}
