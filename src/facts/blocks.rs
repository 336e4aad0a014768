//! Reading a linked program's uniform and storage blocks.

use super::Live;
use crate::driver::Active;
use glvet_core::gl::enums::*;
use glvet_core::gl::{GlslType, Shape};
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
        let mut blocks = Vec::new();
        for target in [GL_UNIFORM_BUFFER, GL_SHADER_STORAGE_BUFFER] {
            let names = self.block_names(program, target)?;
            let listed = match target {
                _ if names.is_empty() => continue,
                GL_UNIFORM_BUFFER => self.list_uniforms(program)?,
                _ => self.list_variables(program)?,
            };
            for (name, index) in names.into_iter().zip(0..) {
                let binding = self.context.driver.block_binding(program, target, index)?;
                let own: Vec<_> = listed.iter().filter(|listed| listed.block == index as i32).collect();
                blocks.extend(block(sources, name, (target, index, binding), &own));
            }
        }
        Some(blocks)
    }

    /// Those that read buffers of `target`, in the order of their indices.
    pub fn block_names(&self, program: u32, target: u32) -> Option<Vec<String>> {
        let driver = &self.context.driver;
        if target == GL_UNIFORM_BUFFER {
            return driver.uniform_block_names(program);
        }
        let can_have = self.context.native().defines(target);
        let count = can_have.then(|| driver.resource_count(program, GL_SHADER_STORAGE_BLOCK)).flatten().unwrap_or(0);
        (0..count as u32).map(|index| driver.resource_name(program, GL_SHADER_STORAGE_BLOCK, index)).collect()
    }

    fn list_uniforms(&self, program: u32) -> Option<Vec<Listed>> {
        let (driver, mut all) = (&self.context.driver, Vec::new());
        for (Active { name, length, glsl }, index) in driver.active_uniforms(program)?.into_iter().zip(0..) {
            let get = |parameter| driver.uniform_parameter(program, index, parameter);
            let block @ 0.. = get(GL_UNIFORM_BLOCK_INDEX)? else { continue };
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
            let glsl = GlslType::of(get(GL_TYPE)? as u32);
            all.extend(listed(get(GL_BLOCK_INDEX)?, name, glsl, get(GL_ARRAY_SIZE)?, places.map(get)));
        }
        Some(all)
    }
}

fn listed(block: i32, name: String, glsl: Option<GlslType>, length: i32, places: [Option<i32>; 4]) -> Option<Listed> {
    let [offset, array_stride, matrix_stride, is_row_major] = places.map(|place| place.unwrap_or(0).max(0) as u64);
    let glsl @ GlslType { scalar, shape: Shape::Numbers { columns, rows } } = glsl? else { return None };
    let (vectors, components) = if is_row_major != 0 && columns > 1 { (rows, columns) } else { (columns, rows) };
    let end = offset + u64::from(vectors - 1) * matrix_stride + u64::from(components) * u64::from(scalar.bytes());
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
    let is_open_ended = sources.is_open_ended(plain_name);
    Some(Block { is_list, is_open_ended, name, target, index, binding: binding.into(), members, needed, usage })
}
