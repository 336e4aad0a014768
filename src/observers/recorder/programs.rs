//! Reading a step's shaders, uniforms and blocks.

use super::item::Item;
use super::reader::Reader;
use super::setters::Key;
use crate::state::history;
use crate::state::objects::Held;
use crate::state::program::Program;
use glvet_core::gl::enums::*;
use glvet_core::gl::{GlslType, Scalar, Shape, Stage};
use glvet_core::recorded::{Kind, checksum};
use glvet_core::rules::draw::{BlockRange, DrawFacts};
use glvet_core::rules::program::ProgramFacts;
use glvet_core::rules::program::interface::{Block, Reach};
use glvet_core::text::{byte_size, counted};
use std::sync::atomic::Ordering::Relaxed;

fn components(glsl: GlslType) -> usize {
    if let Shape::Numbers { columns, rows } = glsl.shape { usize::from(columns * rows) } else { 1 }
}

fn number(glsl: GlslType, bits: u32) -> f32 {
    match glsl.scalar {
        Scalar::Float if matches!(glsl.shape, Shape::Numbers { .. }) => f32::from_bits(bits),
        Scalar::Uint => bits as f32,
        _ => bits as i32 as f32,
    }
}

impl Reader<'_> {
    pub fn programs(&mut self) -> Option<()> {
        if self.programs.is_empty() {
            self.add(Item::words(Kind::Shader, "the program", "none"), &[Key::Program]);
        }
        for program in self.programs {
            self.shaders(program);
            self.uniforms(program);
            for sampler in self.gl.samplers_of(program) {
                let unit = sampler.unit.load(Relaxed);
                self.context.driver.on_unit(unit, || self.texture(&sampler.name, unit, sampler.kind))?;
            }
            for block in &program.state.linked()?.interface.blocks {
                self.block(block);
            }
        }
        Some(())
    }

    fn shaders(&mut self, program: &Held<Program>) {
        let (sources, linked_by) =
            (program.state.sources.lock().clone(), history::last_build(self.context.group.owner.0, program.name));
        self.add(
            Item::words(Kind::Detail, "the program", if sources.is_empty() { "a binary" } else { "made of shaders" }),
            &[Key::Program],
        );
        for stage in Stage::ALL {
            let texts: Vec<_> =
                sources.iter().filter(|(own, _)| *own == stage).map(|(_, text)| text.as_str()).collect();
            if texts.is_empty() {
                continue;
            }
            let (text, name) = (texts.join("\n"), format!("the {stage}"));
            let mut item =
                Item::words(Kind::Shader, name, format!("a text of {}", counted(text.lines().count() as u64, "line")));
            (item.input.digest, item.input.text) = (checksum([text.as_bytes()]), Some(text));
            self.add(item.written_by(linked_by), &[Key::Program]);
        }
    }

    fn uniforms(&mut self, program: &Held<Program>) -> Option<()> {
        self.gl.with_uniforms(program.name, |_| ())?;
        let uniforms = program.state.uniforms.get()?;
        let mut locations = vec![Vec::new(); uniforms.all.len()];
        uniforms.locations.iter().for_each(|&(location, uniform, _)| locations[uniform].push(location));
        for (uniform, locations) in uniforms.all.iter().zip(locations) {
            let Some(glsl) = uniform.glsl else { continue };
            let values = locations.iter().filter_map(|&location| self.scope.uniform(program.name, location, glsl));
            let numbers: Vec<_> =
                values.flat_map(|bits| (0..components(glsl)).map(move |index| number(glsl, bits[index]))).collect();
            let keys: Vec<_> =
                locations.iter().map(|&location| Key::Uniform([program.name, program.generation], location)).collect();
            if !numbers.is_empty() {
                self.add(Item::numbers(Kind::Uniform, format!("the uniform {}", uniform.name), &numbers), &keys);
            }
        }
        Some(())
    }

    fn block(&mut self, block: &Block) -> Option<()> {
        const MAX_BYTES: u64 = 16 << 20;
        let point = block.binding.load(Relaxed);
        let (name, keys) = (format!("the block {}", block.name), [Key::Buffer(block.target, point)]);
        let Some(range) = self.gl.held_range(block.target, point)?.held() else {
            self.add(Item::words(Kind::Uniform, name, "without a buffer"), &keys);
            return None;
        };
        let (bytes, written_by) = (
            BlockRange::bytes(range.buffer.state.size()?, range.offset, range.size),
            range.buffer.state.contents.written_by(),
        );
        self.add(Item::words(Kind::Detail, &name, format!("bound to {}", byte_size(bytes as f64))), &keys);
        // What a step only writes has no effect on it.
        (block.usage.reads > Reach::No).then_some(())?;
        let contents = self.gl.contents(range.buffer.name, range.offset, bytes.min(MAX_BYTES))?;
        if block.target != GL_UNIFORM_BUFFER || block.members.len() > 256 {
            let digest = checksum([&contents[..]]);
            let item = Item::words(
                Kind::Uniform,
                format!("the data of {name}"),
                format!("{}, with the checksum {digest:08x}", byte_size(bytes as f64)),
            );
            self.add(item.written_by(written_by), &keys);
            return Some(());
        }
        for member in &block.members {
            // Only padding is taken for granted: a matrix's columns are 16 bytes apart.
            let (columns, rows) =
                if let Shape::Numbers { columns, rows } = member.glsl.shape { (columns, rows) } else { continue };
            let (length, stride) = member.array.unwrap_or((1, 0));
            let starts = (0..length).flat_map(|element| {
                (0..u64::from(columns)).map(move |column| member.offset + element * stride + column * 16)
            });
            let words = starts
                .map_while(|start| contents.get(start as usize..start as usize + 4 * usize::from(rows)))
                .flat_map(|bytes| bytes.as_chunks().0);
            let numbers: Vec<_> = words.map(|word| number(member.glsl, u32::from_ne_bytes(*word))).collect();
            if !numbers.is_empty() {
                self.add(
                    Item::numbers(Kind::Uniform, format!("{} in {name}", member.name), &numbers).written_by(written_by),
                    &keys,
                );
            }
        }
        Some(())
    }
}
