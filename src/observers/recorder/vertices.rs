//! Reading the vertices and the indices that a draw uses.

use super::item::Item;
use super::reader::Reader;
use super::setters::Key;
use crate::system::pages;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Binding, Enum, Footprint};
use glvet_core::recorded::{Kind, checksum};
use glvet_core::rules::draw::arguments::{Draw, Run, Source};
use glvet_core::rules::draw::{DrawFacts, ranges};
use glvet_core::rules::vertex::{Array, Element, Slot, VertexFacts};
use glvet_core::text::numbers;
use std::ops::RangeInclusive;

const MAX_BYTES: u64 = 64 << 20;
const SHOWN: usize = 3;

impl Reader<'_> {
    /// `fixed_units` has a bit for each unit whose coordinates fixed functions use. It is `None` with a vertex shader.
    pub fn vertices(&mut self, draw: Option<&Draw>, fixed_units: Option<u32>) -> Option<()> {
        let mut inputs: Vec<(String, Slot)> = Vec::new();
        for linked in self.programs.iter().filter_map(|program| program.state.linked()) {
            for input in &linked.interface.inputs {
                inputs.extend(Slot::each_of(input.slots).zip(0..).map(|(slot, part)| {
                    (if part == 0 { input.name.clone() } else { format!("{}[{part}]", input.name) }, slot)
                }));
            }
        }
        if let Some(units) = fixed_units {
            let uses_normals = self.gl.is_on(GL_LIGHTING)? || self.gl.is_on(GL_TEXTURE_GEN_S)?;
            inputs.extend([("position".into(), Slot::POSITION), ("colour".into(), Slot::fixed(GL_COLOR_ARRAY, 0)?)]);
            inputs.extend(uses_normals.then_some(("normal".into(), Slot::fixed(GL_NORMAL_ARRAY, 0)?)));
            let sets = (0..Slot::COORDINATE_SETS).filter(|set| units >> set & 1 != 0);
            inputs.extend(sets.filter_map(|set| {
                Some((format!("texture coordinate {set}"), Slot::fixed(GL_TEXTURE_COORD_ARRAY, set)?))
            }));
        }
        let draw = draw.filter(|draw| !matches!(draw.source, Source::Immediate));
        let (enabled, array) =
            (if draw.is_some() { self.gl.enabled_arrays()? } else { 0 }, self.gl.bound_vertex_array()?);
        let range = draw.and_then(|draw| self.indices(draw, array));
        for (name, slot) in inputs {
            // Attribute 0 takes the place of the position.
            let slot = if slot == Slot::POSITION && enabled & 1 != 0 { Slot(0) } else { slot };
            let is_enabled = enabled & slot.bit() != 0;
            if draw.is_some() {
                self.add(Item::switch(format!("the array of {name}"), is_enabled), &[Key::ArraySwitch(array, slot.0)]);
            }
            match draw.filter(|_| is_enabled) {
                Some(draw) => self.array(&name, self.gl.array(slot)?, draw, range.clone()),
                None => self.current_value(&name, slot),
            };
        }
        Some(())
    }

    fn current_value(&mut self, name: &str, slot: Slot) -> Option<()> {
        let floats = |query| self.scope.floats(query)?.first_chunk().copied();
        let value = match slot.as_fixed() {
            None if slot.0 == 0 && self.context.native().has(glvet_core::gl::Feature::Legacy) => return None,
            None => self.context.driver.attribute_value(slot.0.into())?,
            Some((GL_COLOR_ARRAY, _)) => floats(GL_CURRENT_COLOR)?,
            Some((GL_NORMAL_ARRAY, _)) => floats(GL_CURRENT_NORMAL)?,
            Some((GL_TEXTURE_COORD_ARRAY, set)) => {
                self.context.driver.on_unit(set.into(), || floats(GL_CURRENT_TEXTURE_COORDS))?
            }
            Some(_) => return None,
        };
        self.add(Item::numbers(Kind::State, format!("the current {name}"), &value), &[Key::Current(slot.0)]);
        Some(())
    }

    /// Gives the vertices that the draw reads, if its arguments tell.
    fn indices(&mut self, draw: &Draw, array: u32) -> Option<RangeInclusive<u64>> {
        let runs: Vec<_> = draw.runs().filter(|run| run.count > 0).collect();
        let Some(kind) = draw.index_type else {
            return Some(
                runs.iter().map(|run| run.start as u64).min()?
                    ..=runs.iter().map(|run| run.start as u64 + run.count as u64 - 1).max()?,
            );
        };
        let (buffer, size) = (self.gl.index_buffer()?, ranges::index_bytes(kind) as usize);
        let (mut all, mut ends) = (Vec::new(), Vec::new());
        for Run { start, count, base_vertex } in runs {
            let bytes = self.bytes(
                if let Binding::Holds(buffer) = buffer { Some(buffer.name) } else { None },
                start as u64,
                count as u64 * size as u64,
            )?;
            let (least, most) = self.gl.range_of_indices(&bytes, size)?;
            ends.extend([least, most].map(|index| (i64::from(index) + i64::from(base_vertex)).max(0) as u64));
            all.extend(bytes.chunks(size).map(|index| {
                index.iter().rev().fold(0, |value, &byte| value << 8 | u32::from(byte)).wrapping_sub(least)
            }));
        }
        // They are counted from the least, so that a mesh is the same wherever it lies in its buffers.
        let digest = checksum([&all.iter().flat_map(|index| index.to_le_bytes()).collect::<Vec<_>>()[..]]);
        let shown: Vec<_> = all.iter().take(2 * SHOWN).map(u32::to_string).collect();
        let item = Item::words(
            Kind::Vertices,
            "the list of indices",
            format!("{}, ... ({} in all)", shown.join(", "), all.len()),
        )
        .with_digest(digest);
        self.add(item.written_by(buffer.held().and_then(|buffer| self.writer(buffer.name))), &[Key::Indices(array)]);
        Some(*ends.iter().min()?..=*ends.iter().max()?)
    }

    fn array(&mut self, name: &str, array: Array, draw: &Draw, vertices: Option<RangeInclusive<u64>>) -> Option<()> {
        let Array { element, stride, offset, divisor, buffer, described_by, .. } = array;
        let layout =
            format!("{} x {}, with a stride of {stride} and a divisor of {divisor}", element.size, Enum(element.kind));
        self.add(Item::words(Kind::Detail, format!("the layout of {name}"), layout).set_by(described_by), &[]);
        let instances = u64::from(draw.first_instance)
            ..=u64::from(draw.first_instance) + (draw.instances.max(1) as u64 - 1) / u64::from(divisor.max(1));
        let used = if divisor == 0 { vertices } else { Some(instances) }.or_else(|| buffer.map(|_| 0..=MAX_BYTES))?;
        let start = offset.checked_add(used.start().checked_mul(stride)?)?;
        let length = (used.end() - used.start()).checked_mul(stride)? + element.bytes();
        let length =
            buffer.and_then(|buffer| buffer.size).map_or(length, |size| length.min(size.saturating_sub(start)));
        let bytes = self.bytes(buffer.map(|buffer| buffer.name), start, length).unwrap_or_default();
        let elements = || {
            bytes
                .chunks(stride.max(element.bytes()) as usize)
                .filter_map(|vertex| vertex.get(..element.bytes() as usize))
        };
        let shown: Vec<_> =
            elements().take(SHOWN).map(|bytes| format!("({})", numbers(&components(element, bytes), ", "))).collect();
        let words = format!(
            "{}{} ({} in all)",
            shown.join(", "),
            if elements().count() > SHOWN { ", ..." } else { "" },
            elements().count()
        );
        let item = Item::words(Kind::Vertices, format!("the data of {name}"), words)
            .with_digest(checksum([&elements().collect::<Vec<_>>().concat()[..]]));
        self.add(item.set_by(described_by).written_by(buffer.and_then(|buffer| self.writer(buffer.name))), &[]);
        Some(())
    }

    /// From a buffer, or else from the program's memory.
    fn bytes(&self, buffer: Option<u32>, start: u64, length: u64) -> Option<Vec<u8>> {
        let length = length.min(MAX_BYTES);
        buffer.map_or_else(|| pages::copy(start, length as usize), |buffer| self.gl.contents(buffer, start, length))
    }

    fn writer(&self, buffer: u32) -> Option<Footprint> {
        self.context.buffers.get(buffer)?.state.contents.written_by()
    }
}

/// Half floats and packed values are shown as their bits.
fn components(element: Element, bytes: &[u8]) -> Vec<f32> {
    let one = |bytes: &[u8]| {
        let bits = bytes.iter().rev().fold(0, |value, &byte| value << 8 | u64::from(byte));
        match element.kind {
            GL_FLOAT => f32::from_bits(bits as u32),
            GL_DOUBLE => f64::from_bits(bits) as f32,
            GL_BYTE => f32::from(bits as i8),
            GL_SHORT => f32::from(bits as i16),
            GL_INT => bits as i32 as f32,
            _ => bits as f32,
        }
    };
    bytes.chunks(element.component_bytes() as usize).map(one).collect()
}
