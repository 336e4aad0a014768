//! Facts about vertex arrays.

use super::{Live, Lookup};
use crate::report;
use crate::state::buffer::Buffer;
use crate::state::objects::Held;
use crate::state::vertex_array::{Arrays, VertexArray};
use crate::system::pages;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Binding, Command, Feature, Limit};
use glvet_core::rules::draw::ranges::index_bytes;
use glvet_core::rules::vertex::{Array, BoundBuffer, Class, Element, Slot, VertexFacts};

impl<const LIVE: bool> VertexFacts for Lookup<'_, LIVE> {
    fn has_interpreter(&self) -> bool {
        report::has_interpreter()
    }

    #[inline]
    fn bound_vertex_array(&self) -> Option<u32> {
        self.vertex_array().map(|held| held.name)
    }

    #[inline]
    fn enabled_arrays(&self) -> Option<u64> {
        self.with_arrays(|arrays| {
            arrays.enabled = self.fact(arrays.enabled, || Live::of(self.context).query_enabled());
            arrays.enabled
        })
    }

    #[inline]
    fn array(&self, slot: Slot) -> Option<Array> {
        self.with_arrays(|arrays| {
            self.fact((arrays.known & slot.bit() != 0).then_some(()), || {
                Live::of(self.context).query_array(arrays, slot)
            })?;
            let attribute = *arrays.attribute(slot);
            let binding = arrays.binding(attribute.binding);
            Some(Array {
                element: attribute.element,
                stride: binding.stride.into(),
                offset: binding.offset.wrapping_add(attribute.offset.into()),
                divisor: binding.divisor,
                buffer: binding.buffer.as_ref().map(|buffer| self.bound_view(buffer)),
                deleted: binding.deleted,
                described_by: attribute.described_by,
                is_pointer: attribute.is_pointer,
            })
        })
    }

    #[inline]
    fn index_buffer(&self) -> Option<Binding<BoundBuffer>> {
        Some(self.held_index_buffer()?.map(|buffer| self.bound_view(&buffer)))
    }
}

impl<const LIVE: bool> Lookup<'_, LIVE> {
    #[inline(always)]
    pub fn vertex_array(&self) -> Option<Held<VertexArray>> {
        let (context, bindings) = (self.context, &self.context.bindings);
        let cached = bindings.vertex_array.borrow().clone();
        self.fact(cached, || {
            let has_objects = Command::glBindVertexArray.is_served_by(context.native());
            let held = match if has_objects { context.driver.unsigned(GL_VERTEX_ARRAY_BINDING)? } else { 0 } {
                0 => bindings.default_vertex_array.clone(),
                name => context.vertex_arrays.get_or_add(name),
            };
            bindings.vertex_array.replace(Some(held.clone()));
            Some(held)
        })
    }

    #[inline(always)]
    pub fn with_arrays<T>(&self, visit: impl FnOnce(&mut Arrays) -> Option<T>) -> Option<T> {
        let held = self.vertex_array()?;
        visit(&mut held.state.arrays(self.context.bindings.vertex_epoch.get()))
    }

    #[inline]
    pub fn held_index_buffer(&self) -> Option<Binding<Held<Buffer>>> {
        self.with_arrays(|arrays| {
            let query = || {
                let name = self.context.driver.unsigned(GL_ELEMENT_ARRAY_BUFFER_BINDING)?;
                let is_unclear = |earlier: &Held<Buffer>| earlier.name == name && earlier.is_deleted();
                if arrays.index_buffer.is_none() && arrays.earlier_index_buffer.as_ref().is_some_and(is_unclear) {
                    return None;
                }
                Some(self.hold_buffer(name, arrays.index_buffer.clone().and_then(Binding::held)).into())
            };
            arrays.index_buffer = self.fact(arrays.index_buffer.clone(), query);
            arrays.index_buffer.clone()
        })
    }

    /// A bit for each of these arrays that is in the program's memory.
    pub fn client_arrays(&self, enabled: u64) -> u64 {
        let with_buffers =
            |arrays: &mut Arrays| Some(arrays.buffers(enabled).fold(0, |bits, (slot, _)| bits | slot.bit()));
        let in_buffers = if self.is_live() { 0 } else { self.with_arrays(with_buffers).unwrap_or(0) };
        let is_in_memory =
            |slot: &Slot| self.array(*slot).is_some_and(|array| array.buffer.is_none() && array.deleted == 0);
        Slot::each_of(enabled & !in_buffers).filter(is_in_memory).fold(0, |bits, slot| bits | slot.bit())
    }

    pub fn client_set(&self) -> Option<u8> {
        let query =
            || self.context.driver.unsigned(GL_CLIENT_ACTIVE_TEXTURE)?.checked_sub(GL_TEXTURE0)?.try_into().ok();
        self.cell(&self.context.bindings.client_set, query)
    }
}

/// An array as the driver gives it.
struct Described {
    element: Element,
    binding: Slot,
    relative_offset: u32,
    offset: u64,
    stride: u32,
    divisor: u32,
    buffer: u32,
}

impl Live<'_> {
    pub(super) fn read_index_range(&self, kind: u32, start: u64, count: usize) -> Option<(u32, u32)> {
        let bytes = index_bytes(kind) as usize;
        let data = match self.held_index_buffer()?.held() {
            Some(buffer) if buffer.is_deleted() => return None,
            Some(buffer) => self.read_contents(buffer.name, start, (count * bytes) as u64)?,
            None => pages::copy(start, count * bytes)?,
        };
        self.range_of_indices(&data, bytes)
    }

    /// The least and the greatest of those that restart no primitive.
    pub fn range_of_indices(&self, data: &[u8], bytes: usize) -> Option<(u32, u32)> {
        let restart = if self.is_on(GL_PRIMITIVE_RESTART_FIXED_INDEX)? {
            Some(u32::MAX >> (32 - 8 * bytes))
        } else if self.is_on(GL_PRIMITIVE_RESTART)? {
            Some(self.context.driver.unsigned(GL_PRIMITIVE_RESTART_INDEX)?)
        } else if self.is_on(GL_PRIMITIVE_RESTART_NV)? {
            Some(self.context.driver.unsigned(GL_PRIMITIVE_RESTART_INDEX_NV)?)
        } else {
            None
        };
        let indices =
            data.chunks_exact(bytes).map(|index| index.iter().rfold(0, |value, &byte| value << 8 | u32::from(byte)));
        let drawn = indices.filter(|&index| Some(index) != restart);
        Some(drawn.fold((u32::MAX, 0), |(least, most), index| (least.min(index), most.max(index))))
            .filter(|(least, most)| least <= most)
    }

    fn query_enabled(&self) -> Option<u64> {
        let (driver, device) = (&self.context.driver, self.context.native());
        let generic = (0..device.limit(Limit::Attributes).min(Slot::GENERIC.into())).map(|index| Slot(index as u8));
        let sets = device.limit(Limit::TextureCoordinates).min(Slot::COORDINATE_SETS.into()) as u8;
        let fixed =
            (Slot::POSITION.0..Slot::FIRST_COORDINATES.0 + sets).map(Slot).filter(|_| device.has(Feature::Legacy));
        let mut enabled = 0;
        for slot in generic.chain(fixed) {
            let is_enabled = match slot.as_fixed() {
                Some((array, set)) => driver.on_client_set(set, || driver.is_enabled(array))?,
                None => driver.attribute_parameter(slot.0.into(), GL_VERTEX_ATTRIB_ARRAY_ENABLED)? != 0,
            };
            enabled |= if is_enabled { slot.bit() } else { 0 };
        }
        Some(enabled)
    }

    fn query_array(&self, arrays: &mut Arrays, slot: Slot) -> Option<()> {
        let described = match slot.as_fixed() {
            Some((array, set)) => self.context.driver.on_client_set(set, || self.query_fixed(slot, array))?,
            None => self.query_generic(slot)?,
        };
        let attribute = arrays.attribute(slot);
        (attribute.element, attribute.offset, attribute.binding) =
            (described.element, described.relative_offset, described.binding);
        let binding = arrays.binding(described.binding);
        if described.buffer != 0 || described.offset != binding.offset {
            binding.deleted = 0;
        }
        binding.buffer = self.hold_buffer(described.buffer, binding.buffer.take());
        (binding.offset, binding.stride, binding.divisor) = (described.offset, described.stride, described.divisor);
        arrays.known |= slot.bit();
        Some(())
    }

    fn query_generic(&self, slot: Slot) -> Option<Described> {
        let (driver, device, index) = (&self.context.driver, self.context.native(), u32::from(slot.0));
        let get = |parameter| driver.attribute_parameter(index, parameter).map(|value| value as u32);
        let get_with = |command: Command, parameter| {
            if command.is_served_by(device) && device.defines(parameter) { get(parameter) } else { Some(0) }
        };
        let class = if get_with(Command::glVertexAttribLPointer, GL_VERTEX_ATTRIB_ARRAY_LONG)? != 0 {
            Class::Double
        } else if get_with(Command::glVertexAttribIPointer, GL_VERTEX_ATTRIB_ARRAY_INTEGER)? != 0 {
            Class::Integer
        } else {
            Class::Float
        };
        let element =
            Element { size: get(GL_VERTEX_ATTRIB_ARRAY_SIZE)? as i32, kind: get(GL_VERTEX_ATTRIB_ARRAY_TYPE)?, class };
        let mut described = Described {
            element,
            binding: slot,
            relative_offset: 0,
            offset: driver.attribute_pointer(index)?,
            stride: element.stride(get(GL_VERTEX_ATTRIB_ARRAY_STRIDE)?),
            divisor: get_with(Command::glVertexAttribDivisor, GL_VERTEX_ATTRIB_ARRAY_DIVISOR)?,
            buffer: get(GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING)?,
        };
        if described.buffer != 0 && Command::glBindVertexBuffer.is_offered_by(device) {
            let binding = get(GL_VERTEX_ATTRIB_BINDING)?;
            described.binding = Slot::generic(binding)?;
            described.relative_offset = get(GL_VERTEX_ATTRIB_RELATIVE_OFFSET)?;
            described.offset = driver.indexed(GL_VERTEX_BINDING_OFFSET, binding)? as u64;
            described.stride = driver.indexed(GL_VERTEX_BINDING_STRIDE, binding)? as u32;
        }
        Some(described)
    }

    fn query_fixed(&self, slot: Slot, array: u32) -> Option<Described> {
        macro_rules! queries {
            ($size:expr, $($query:ident)*) => { ($size, [$($query),*]) };
        }
        let get = |query| self.context.driver.unsigned(query);
        let (size, [kind, stride, buffer, pointer]) = match array {
            GL_VERTEX_ARRAY => queries!(get(GL_VERTEX_ARRAY_SIZE)?,
                GL_VERTEX_ARRAY_TYPE GL_VERTEX_ARRAY_STRIDE GL_VERTEX_ARRAY_BUFFER_BINDING GL_VERTEX_ARRAY_POINTER),
            GL_NORMAL_ARRAY => queries!(3,
                GL_NORMAL_ARRAY_TYPE GL_NORMAL_ARRAY_STRIDE GL_NORMAL_ARRAY_BUFFER_BINDING GL_NORMAL_ARRAY_POINTER),
            GL_COLOR_ARRAY => queries!(get(GL_COLOR_ARRAY_SIZE)?,
                GL_COLOR_ARRAY_TYPE GL_COLOR_ARRAY_STRIDE GL_COLOR_ARRAY_BUFFER_BINDING GL_COLOR_ARRAY_POINTER),
            GL_SECONDARY_COLOR_ARRAY => queries!(get(GL_SECONDARY_COLOR_ARRAY_SIZE)?, GL_SECONDARY_COLOR_ARRAY_TYPE
                GL_SECONDARY_COLOR_ARRAY_STRIDE GL_SECONDARY_COLOR_ARRAY_BUFFER_BINDING GL_SECONDARY_COLOR_ARRAY_POINTER),
            GL_FOG_COORD_ARRAY => queries!(1,
                GL_FOG_COORD_ARRAY_TYPE GL_FOG_COORD_ARRAY_STRIDE GL_FOG_COORD_ARRAY_BUFFER_BINDING GL_FOG_COORD_ARRAY_POINTER),
            _ => queries!(get(GL_TEXTURE_COORD_ARRAY_SIZE)?, GL_TEXTURE_COORD_ARRAY_TYPE GL_TEXTURE_COORD_ARRAY_STRIDE
                GL_TEXTURE_COORD_ARRAY_BUFFER_BINDING GL_TEXTURE_COORD_ARRAY_POINTER),
        };
        let element = Element { size: size as i32, kind: get(kind)?, class: Class::Float };
        let (offset, stride) = (self.context.driver.pointer(pointer)?, element.stride(get(stride)?));
        Some(Described { element, binding: slot, relative_offset: 0, offset, stride, divisor: 0, buffer: get(buffer)? })
    }
}
