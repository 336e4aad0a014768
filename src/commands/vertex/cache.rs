//! What those commands change in the cache.

use crate::commands::held::use_buffer;
use crate::context::Context;
use crate::dispatch::{Call, Effect};
use crate::facts::Cached;
use crate::report::FindingId;
use crate::state::vertex_array::{Arrays, Attribute};
use glvet_core::gl::Footprint;
use glvet_core::gl::enums::*;
use glvet_core::rules::buffer::BufferFacts;
use glvet_core::rules::legacy::client_array::ClientArray;
use glvet_core::rules::vertex::attribute::{Describe, Place};
use glvet_core::rules::vertex::vertex_array::{Bind, Change, Edit, Owner};
use glvet_core::rules::vertex::{Element, Slot};

impl Effect for Bind {
    #[inline(always)]
    fn track_if_certain(&self, context: &Context) -> bool {
        let Some(held) = context.known(&context.vertex_arrays, self.0) else { return false };
        held.state.prefetch();
        context.bindings.vertex_array.replace(Some(held));
        context.bindings.drop_current_verdict();
        true
    }

    #[inline(always)]
    fn track(&self, context: &Context, _: Call, _: u64) {
        let bindings = &context.bindings;
        let held =
            if self.0 == 0 { bindings.default_vertex_array.clone() } else { context.vertex_arrays.get_or_add(self.0) };
        held.create();
        bindings.vertex_array.replace(Some(held));
        bindings.drop_current_verdict();
    }
}

/// `change` gives `None` if it cannot follow the call.
#[inline(always)]
fn edit(context: &Context, owner: Owner, change: impl FnOnce(&mut Arrays) -> Option<()>) {
    let held = match owner {
        Owner::Named(0) => Some(context.bindings.default_vertex_array.clone()),
        Owner::Named(name) => context.vertex_arrays.get(name),
        Owner::Bound | Owner::BoundObject => Cached::of(context).vertex_array(),
    };
    let changed = held.and_then(|held| {
        let mut arrays = held.state.arrays(context.bindings.vertex_epoch.get());
        arrays.count_change();
        change(&mut arrays)
    });
    match changed {
        Some(()) => context.bindings.drop_current_verdict(),
        None => context.bindings.forget_vertex_arrays(),
    }
}

#[inline(always)]
fn switch(arrays: &mut Arrays, slot: Slot, is_on: bool) {
    arrays.switched |= slot.bit();
    arrays.enabled = arrays.enabled.map(|enabled| if is_on { enabled | slot.bit() } else { enabled & !slot.bit() });
}

#[inline(always)]
fn tie(arrays: &mut Arrays, attribute: Slot, binding: Slot) {
    if std::mem::replace(&mut arrays.attribute(attribute).binding, binding) != binding && arrays.known != u64::MAX {
        // Nothing may be known of that binding.
        arrays.known &= !attribute.bit();
    }
}

#[inline(always)]
fn set_buffer(context: &Context, arrays: &mut Arrays, slot: Slot, name: u32, offset: u64, stride: u32) {
    let binding = arrays.binding(slot);
    (binding.buffer, binding.deleted, binding.offset, binding.stride) = (use_buffer(context, name), 0, offset, stride);
}

#[inline(always)]
fn point(
    context: &Context,
    described_by: Footprint,
    arrays: &mut Arrays,
    slot: Slot,
    element: Element,
    stride: i32,
    pointer: u64,
) -> Option<()> {
    let name = Cached::of(context).bound_buffer(GL_ARRAY_BUFFER)?;
    tie(arrays, slot, slot);
    *arrays.attribute(slot) = Attribute { element, offset: 0, binding: slot, described_by, is_pointer: true };
    set_buffer(context, arrays, slot, name, pointer, element.stride(stride as u32));
    Some(())
}

impl Effect for Edit {
    #[inline]
    fn track(&self, context: &Context, _: Call, _: u64) {
        edit(context, self.0, |arrays| {
            match self.1 {
                Change::Enable { attribute, is_on } => switch(arrays, Slot::generic(attribute)?, is_on),
                Change::Binding { attribute, binding } => {
                    tie(arrays, Slot::generic(attribute)?, Slot::generic(binding)?)
                }
                Change::AttributeDivisor { attribute, divisor } => {
                    let slot = Slot::generic(attribute)?;
                    tie(arrays, slot, slot);
                    arrays.binding(slot).divisor = divisor;
                }
                Change::BindingDivisor { binding, divisor } => {
                    arrays.binding(Slot::generic(binding)?).divisor = divisor
                }
                Change::Buffer { binding, name, offset, stride } => {
                    set_buffer(context, arrays, Slot::generic(binding)?, name, offset as u64, stride as u32);
                }
                Change::Buffers { first, count, names, offsets, strides } => {
                    for index in 0..count.max(0) as usize {
                        let slot = Slot::generic(first.checked_add(index as u32)?)?;
                        match names.get(index) {
                            Some(name) => set_buffer(
                                context,
                                arrays,
                                slot,
                                name,
                                offsets.get(index)? as u64,
                                strides.get(index)? as u32,
                            ),
                            None => set_buffer(context, arrays, slot, 0, 0, Element::INITIAL.stride(0)),
                        }
                    }
                }
                Change::IndexBuffer(name) => arrays.index_buffer = Some(use_buffer(context, name).into()),
            }
            Some(())
        });
    }

    /// The good elements of such a call have been bound.
    fn failed(&self, context: &Context, _: Option<FindingId>) {
        if matches!(self.1, Change::Buffers { .. }) {
            context.bindings.forget_vertex_arrays();
        }
    }
}

impl Effect for Describe {
    #[inline(always)]
    fn track(&self, context: &Context, call: Call, _: u64) {
        // Finding a script's line can run its finalizers, and so GL calls. No borrow may be held then.
        let described_by = call.footprint(context);
        edit(context, self.owner, |arrays| {
            let slot = Slot::generic(self.attribute)?;
            match self.place {
                Place::Pointer { stride, pointer } => {
                    point(context, described_by, arrays, slot, self.element, stride, pointer)
                }
                Place::Relative(offset) => {
                    let attribute = arrays.attribute(slot);
                    *attribute =
                        Attribute { element: self.element, offset, described_by, is_pointer: false, ..*attribute };
                    Some(())
                }
            }
        });
    }
}

impl Effect for ClientArray {
    fn prepare(&self, context: &Context) {
        if let Self::Switch { array, is_on: true } = *self {
            context.group.switches.insert(array);
        }
    }

    fn track(&self, context: &Context, call: Call, _: u64) {
        let slot = |array| {
            Slot::fixed(array, if array == GL_TEXTURE_COORD_ARRAY { Cached::of(context).client_set()? } else { 0 })
        };
        match *self {
            Self::ChooseSet(unit) => context.bindings.client_set.set(unit.wrapping_sub(GL_TEXTURE0).try_into().ok()),
            Self::Interleave { .. } | Self::OfSet { .. } => context.bindings.forget_vertex_arrays(),
            Self::Switch { array, is_on } => {
                slot(array).inspect(|&slot| {
                    edit(context, Owner::Bound, |arrays| {
                        switch(arrays, slot, is_on);
                        Some(())
                    });
                });
            }
            Self::Point { array, element, stride, pointer } => {
                let described_by = call.footprint(context);
                edit(context, Owner::Bound, |arrays| {
                    point(context, described_by, arrays, slot(array)?, element, stride, pointer)
                });
            }
        }
    }
}

/// A command of an extension that may change any vertex array.
pub struct Unfollowed;

impl Effect for Unfollowed {
    fn track(&self, context: &Context, _: Call, _: u64) {
        context.bindings.forget_vertex_arrays();
    }
}
