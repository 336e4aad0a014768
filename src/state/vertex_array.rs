//! What is cached of a vertex array.

use super::buffer::Buffer;
use super::objects::Held;
use super::verdicts::Verdicts;
use glvet_core::gl::{Binding, Footprint};
use glvet_core::rules::vertex::{Element, Slot};
use std::cell::{RefCell, RefMut};

#[derive(Default)]
pub struct VertexArray(RefCell<Arrays>);

/// By default, nothing is known.
#[derive(Default)]
pub struct Arrays {
    /// The context's count of the times that vertex arrays may have changed unseen.
    epoch: u32,
    /// Goes up with each change by a call.
    pub changes: u32,
    pub verdicts: Verdicts,
    /// A bit for each [`Slot`], here and in the next.
    pub enabled: Option<u64>,
    pub known: u64,
    /// Those that the program has ever enabled or disabled.
    pub switched: u64,
    pub index_buffer: Option<Binding<Held<Buffer>>>,
    /// What that was when it last became unknown. It may have been deleted since, and its name be another's.
    pub earlier_index_buffer: Option<Held<Buffer>>,
    /// By slot, as far as the program has used them.
    attributes: Vec<Attribute>,
    bindings: Vec<VertexBinding>,
}

#[derive(Clone, Copy)]
pub struct Attribute {
    pub element: Element,
    pub offset: u32,
    pub binding: Slot,
    pub described_by: Footprint,
    pub is_pointer: bool,
}

#[derive(Clone)]
pub struct VertexBinding {
    pub buffer: Option<Held<Buffer>>,
    /// The name of the buffer that it lost by its deletion, or zero.
    pub deleted: u32,
    pub offset: u64,
    pub stride: u32,
    pub divisor: u32,
}

impl VertexArray {
    pub fn start(&self, epoch: u32) {
        self.0.replace(Arrays {
            epoch,
            enabled: Some(0),
            known: u64::MAX,
            index_buffer: Some(Binding::Empty),
            ..Arrays::default()
        });
    }

    #[inline(always)]
    pub fn prefetch(&self) {
        if let Ok(arrays) = self.0.try_borrow_mut() {
            arrays.verdicts.prefetch();
        }
    }

    #[inline]
    pub fn arrays(&self, epoch: u32) -> RefMut<'_, Arrays> {
        let mut arrays = self.0.borrow_mut();
        if arrays.epoch != epoch {
            arrays.forget(epoch);
        }
        arrays
    }
}

impl Arrays {
    #[cold]
    fn forget(&mut self, epoch: u32) {
        (self.epoch, self.enabled, self.known) = (epoch, None, 0);
        if let Some(known) = self.index_buffer.take() {
            self.earlier_index_buffer = known.held();
        }
    }

    #[inline]
    pub fn count_change(&mut self) {
        self.changes = self.changes.wrapping_add(1);
    }

    #[inline]
    pub fn attribute(&mut self, slot: Slot) -> &mut Attribute {
        self.reach(slot);
        &mut self.attributes[usize::from(slot.0)]
    }

    #[inline]
    pub fn binding(&mut self, slot: Slot) -> &mut VertexBinding {
        self.reach(slot);
        &mut self.bindings[usize::from(slot.0)]
    }

    #[inline]
    fn reach(&mut self, slot: Slot) {
        if self.attributes.len() <= usize::from(slot.0) {
            self.grow(slot);
        }
    }

    #[cold]
    fn grow(&mut self, last: Slot) {
        let initial = |slot| Attribute {
            element: Element::INITIAL,
            offset: 0,
            binding: Slot(slot),
            described_by: Footprint(0),
            is_pointer: false,
        };
        self.attributes.extend((self.attributes.len() as u8..=last.0).map(initial));
        self.bindings.resize(
            self.attributes.len(),
            VertexBinding { buffer: None, deleted: 0, offset: 0, stride: 16, divisor: 0 },
        );
    }

    /// Those of `slots` that are known to have a buffer, with their buffers.
    pub fn buffers(&self, slots: u64) -> impl Iterator<Item = (Slot, &Held<Buffer>)> {
        Slot::each_of(slots & self.known).filter_map(|slot| {
            let binding = self.attributes.get(usize::from(slot.0))?.binding;
            Some((slot, self.bindings.get(usize::from(binding.0))?.buffer.as_ref()?))
        })
    }

    /// Deleting a buffer takes it out of the vertex array that is bound, and out of no other.
    pub fn drop_buffer(&mut self, name: u32) {
        for binding in &mut self.bindings {
            if binding.buffer.take_if(|buffer| buffer.name == name).is_some() {
                binding.deleted = name;
            }
        }
        self.index_buffer.iter_mut().for_each(|bound| bound.unbind_if(|buffer| buffer.name == name));
    }
}
