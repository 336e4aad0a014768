//! Reading a linked program's uniform and storage blocks.

use super::Live;
use glvet_core::gl::enums::*;
use glvet_core::gl::{GlslType, Scalar, Shape};
use glvet_core::rules::program::interface::{Block, Member, Reach, Usage};
use glvet_core::rules::program::source::{Sources, declared_name};

/// A member as GL lists it.
struct Listed {
    block: i32,
    member: Member,
    /// Where its first element ends.
    end: u64,
}

impl Live<'_> {
    /// GL lists blocks that no shader uses, and a program need give those no buffer. So only the text can tell.
    pub(super) fn read_blocks(&self, program: u32, sources: &Sources) -> Option<Vec<Block>> {
        let (driver, mut blocks) = (&self.context.driver, Vec::new());
        if !driver.has_uniform_blocks() {
            return Some(blocks);
        }
        let mut add = |target, index: i32, name: String, listed: &[Listed]| {
            let binding = driver.block_binding(program, target, index as u32)?;
            let own: Vec<_> = listed.iter().filter(|listed| listed.block == index).collect();
            blocks.extend(block(sources, name, (target, index as u32, binding), &own));
            Some(())
        };
        let count = driver.program_parameter(program, GL_ACTIVE_UNIFORM_BLOCKS)?;
        let uniforms = if count > 0 { self.list_uniforms(program)? } else { Vec::new() };
        for index in 0..count {
            add(GL_UNIFORM_BUFFER, index, driver.block_name(program, index as u32)?, &uniforms)?;
        }
        if self.has_storage_blocks(program) {
            let variables = self.list_variables(program)?;
            for index in 0..driver.resource_count(program, GL_SHADER_STORAGE_BLOCK)? {
                let name = driver.resource_name(program, GL_SHADER_STORAGE_BLOCK, index as u32)?;
                add(GL_SHADER_STORAGE_BUFFER, index, name, &variables)?;
            }
        }
        Some(blocks)
    }

    pub(super) fn has_storage_blocks(&self, program: u32) -> bool {
        self.context.native().defines(GL_SHADER_STORAGE_BUFFER)
            && self.context.driver.resource_count(program, GL_SHADER_STORAGE_BLOCK) > Some(0)
    }

    fn list_uniforms(&self, program: u32) -> Option<Vec<Listed>> {
        let (driver, mut all) = (&self.context.driver, Vec::new());
        for index in 0..driver.program_parameter(program, GL_ACTIVE_UNIFORMS)? as u32 {
            let get = |parameter| driver.uniform_parameter(program, index, parameter);
            let block @ 0.. = get(GL_UNIFORM_BLOCK_INDEX)? else { continue };
            let (name, length, glsl) = driver.active_uniform(program, index)?;
            let places =
                [GL_UNIFORM_OFFSET, GL_UNIFORM_ARRAY_STRIDE, GL_UNIFORM_MATRIX_STRIDE, GL_UNIFORM_IS_ROW_MAJOR];
            all.extend(listed(block, name, glsl, length, places.map(get)));
        }
        Some(all)
    }

    fn list_variables(&self, program: u32) -> Option<Vec<Listed>> {
        let (driver, mut all) = (&self.context.driver, Vec::new());
        for index in 0..driver.resource_count(program, GL_BUFFER_VARIABLE)? as u32 {
            let get = |property| driver.resource(program, GL_BUFFER_VARIABLE, index, property);
            let name = driver.resource_name(program, GL_BUFFER_VARIABLE, index)?;
            let places = [GL_OFFSET, GL_ARRAY_STRIDE, GL_MATRIX_STRIDE, GL_IS_ROW_MAJOR];
            all.extend(listed(get(GL_BLOCK_INDEX)?, name, get(GL_TYPE)? as u32, get(GL_ARRAY_SIZE)?, places.map(get)));
        }
        Some(all)
    }
}

fn listed(block: i32, name: String, glsl: u32, length: i32, places: [Option<i32>; 4]) -> Option<Listed> {
    let [offset, array_stride, matrix_stride, is_row_major] = places.map(|place| place.unwrap_or(0).max(0) as u64);
    let glsl @ GlslType { scalar, shape: Shape::Numbers { columns, rows } } = GlslType::of(glsl)? else { return None };
    let (vectors, components) = if is_row_major != 0 && columns > 1 { (rows, columns) } else { (columns, rows) };
    let bytes = if matches!(scalar, Scalar::Double | Scalar::Int64 | Scalar::Uint64) { 8 } else { 4 };
    let end = offset + u64::from(vectors - 1) * matrix_stride + u64::from(components) * bytes;
    let array = (array_stride > 0).then_some((length as u64, array_stride));
    Some(Listed { block, member: Member { name, glsl, offset, array }, end })
}

fn block(sources: &Sources, name: String, (target, index, binding): (u32, u32, u32), own: &[&Listed]) -> Option<Block> {
    // Programs declare arrays for the most that they might need, and fill only the start.
    const LONGEST_FILLED: u64 = 8;
    let plain_name = name.split('[').next()?;
    let usage_of = |listed: &&Listed| sources.member_usage(plain_name, declared_name(&listed.member.name, plain_name));
    let usages: Vec<_> = own.iter().map(usage_of).collect();
    let usage = usages.iter().copied().fold(Usage::default(), Usage::or);
    if usage.reach == Reach::No || (name.contains('[') && !name.ends_with("[0]")) {
        return None;
    }
    let end = |listed: &&Listed| match listed.member.array {
        _ if listed.member.name.split_once('[').is_some_and(|(_, rest)| !rest.starts_with("0]")) => 0,
        Some((length @ 1..=LONGEST_FILLED, stride)) => listed.end + (length - 1) * stride,
        _ => listed.end,
    };
    let used = own.iter().zip(usages).filter(|(_, usage)| usage.reach == Reach::Surely);
    let needed = used.map(|(listed, _)| end(listed)).max().unwrap_or(0);
    let mut members: Vec<_> = own.iter().map(|listed| listed.member.clone()).collect();
    members.sort_by_key(|member| member.offset);
    let is_list = members.iter().all(|member| member.name.contains('['));
    Some(Block { is_list, name, target, index, binding: binding.into(), members, needed, usage })
}
