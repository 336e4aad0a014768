//! The values of the matrices that a draw uses.

use crate::driver::Scope;
use crate::facts::Live;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Binding, Feature, GlslType, Scalar};
use glvet_core::rules::draw::DrawFacts;
use glvet_core::rules::empty_draw::{Matrix, Setter};
use glvet_core::rules::program::interface::{Block, Member};
use glvet_core::rules::transform::{Chain, Perspective};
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

fn uniform_matrix(scope: &Scope, program: u32, name: &str, location: i32) -> Option<Matrix> {
    let columns = scope.uniform(program, location, MATRIX)?.map(f32::from_bits);
    Some(Matrix { name: name.into(), columns, setter: Some(Setter::Uniform(program, location)) })
}

/// With no program in use: the projection, and then the modelview matrix, if they give the positions.
fn fixed_chain(gl: &Live, scope: &Scope) -> Option<[Matrix; 2]> {
    let is_fixed =
        gl.context.native().has(Feature::Legacy) && gl.current_pipeline()? == 0 && !gl.is_on(GL_VERTEX_PROGRAM_ARB)?;
    let [modelview, projection] = is_fixed.then(|| fixed_matrices(scope))??;
    Some([projection, modelview])
}

/// The first among the matrices of the program in use, or else the fixed-function projection. It needs no shader's text.
pub fn perspective(gl: &Live, scope: &Scope) -> Option<Perspective> {
    let Binding::Holds(program) = gl.current_program()? else { return Perspective::of(&fixed_chain(gl, scope)?[0]) };
    let driver = &gl.context.driver;
    let read = |name: &str| {
        let location = driver.uniform_location(program.name, name).filter(|&location| location >= 0)?;
        Perspective::of(&uniform_matrix(scope, program.name, name, location)?)
    };
    let uniforms = driver.active_uniforms(program.name)?;
    uniforms.iter().filter(|uniform| uniform.glsl == Some(MATRIX)).find_map(|uniform| read(&uniform.name))
}

/// What gives the positions. Also says whether the shader has the vector on the left.
pub fn chain(gl: &Live, scope: &Scope) -> Option<(Chain, bool)> {
    let (tests_depth, is_clamped) = (gl.is_on(GL_DEPTH_TEST)?, gl.is_on(GL_DEPTH_CLAMP)?);
    let Binding::Holds(program) = gl.current_program()? else {
        let matrices = fixed_chain(gl, scope)?.into();
        return Some((Chain { matrices, is_direction: false, tests_depth, is_clamped }, false));
    };
    gl.samplers_of(&program);
    let interface = &program.state.linked()?.interface;
    let product = interface.details.position.as_ref()?;
    let read = |name: &String| {
        let is_it = |member: &Member| member.name.rsplit('.').next() == Some(name);
        let mut matrix = match gl.context.driver.uniform_location(program.name, name)? {
            ..0 => interface.blocks.iter().find_map(|block| matrices_in(gl, block, is_it).pop())?,
            location => uniform_matrix(scope, program.name, name, location)?,
        };
        if product.is_reversed {
            matrix.columns = std::array::from_fn(|index| matrix.columns[index % 4 * 4 + index / 4]);
        }
        Some(matrix)
    };
    let matrices = product.matrices.iter().map(read).collect::<Option<_>>()?;
    Some((Chain { matrices, is_direction: product.is_direction, tests_depth, is_clamped }, product.is_reversed))
}
