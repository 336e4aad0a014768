//! Facts about where pixels come from.

use super::{Live, Lookup};
use crate::context::Context;
use crate::state::buffer::Buffer;
use crate::state::objects::Held;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Binding, Feature, Unpack};
use glvet_core::rules::buffer::{BufferArgument, BufferFacts};
use glvet_core::rules::framebuffer::{FramebufferFacts, FramebufferRef, Side};
use glvet_core::rules::transfer::{Precedent, ReadSource, TransferFacts, UnpackBuffer};
use std::sync::atomic::Ordering::Relaxed;

impl<const LIVE: bool> TransferFacts for Lookup<'_, LIVE> {
    #[inline]
    fn unpack(&self) -> Option<Unpack> {
        self.cell(&self.context.bindings.unpack, || self.query_unpack())
    }

    fn pack(&self) -> Option<Unpack> {
        self.uncached(|| {
            let get = |feature, query| {
                if self.context.device.has(feature) { self.context.driver.integer(query) } else { Some(0) }
            };
            let rows = |query| get(Feature::PackRows, query);
            Some(Unpack {
                alignment: self.context.driver.integer(GL_PACK_ALIGNMENT)?,
                row_length: rows(GL_PACK_ROW_LENGTH)?,
                image_height: get(Feature::Desktop, GL_PACK_IMAGE_HEIGHT)?,
                skip: [
                    rows(GL_PACK_SKIP_PIXELS)?,
                    rows(GL_PACK_SKIP_ROWS)?,
                    get(Feature::Desktop, GL_PACK_SKIP_IMAGES)?,
                ],
            })
        })
    }

    #[inline(always)]
    fn unpack_buffer(&self) -> Option<Binding<UnpackBuffer>> {
        let cached = match &*self.context.bindings.unpack_buffer.borrow() {
            Some(Binding::Holds(held)) => {
                let is_mapped = held.state.is_mapped.load(Relaxed);
                held.state.size().map(|size| Binding::Holds(UnpackBuffer { name: held.name, size, is_mapped }))
            }
            Some(Binding::Empty) => Some(Binding::Empty),
            None => None,
        };
        self.fact(cached, || self.query_unpack_buffer())
    }

    fn read_source(&self) -> Option<ReadSource> {
        // Without polling, the user wants no call to wait for a threaded driver.
        self.bound_framebuffer(Side::Read).filter(|&name| name != 0 && self.context.polls)?;
        self.cell(&self.context.bindings.read_source, || self.query_read_source())
    }

    #[inline(always)]
    fn precedent(&self) -> Option<Precedent> {
        if self.is_live() { None } else { self.context.bindings.last_upload.get() }
    }

    /// A live check may have set a violation aside, and so have passed an upload that is not valid.
    fn set_precedent(&self, precedent: Option<Precedent>) {
        self.context.bindings.last_upload.set(precedent.filter(|_| !self.is_live()));
    }
}

impl<const LIVE: bool> Lookup<'_, LIVE> {
    pub fn held_unpack_buffer(&self) -> Option<Binding<Held<Buffer>>> {
        let binding = &self.context.bindings.unpack_buffer;
        if binding.borrow().is_none() {
            self.unpack_buffer();
        }
        binding.borrow().clone()
    }

    fn query_unpack(&self) -> Option<Unpack> {
        let rows = [GL_UNPACK_ROW_LENGTH, GL_UNPACK_SKIP_PIXELS, GL_UNPACK_SKIP_ROWS].map(|p| (p, Feature::UnpackRows));
        let images = [GL_UNPACK_IMAGE_HEIGHT, GL_UNPACK_SKIP_IMAGES].map(|p| (p, Feature::UnpackImages));
        let offered = rows.into_iter().chain(images).filter(|(_, feature)| self.context.device.has(*feature));
        let mut unpack = Unpack::default();
        for parameter in offered.map(|(parameter, _)| parameter).chain([GL_UNPACK_ALIGNMENT]) {
            *unpack.field(parameter)? = self.context.driver.integer(parameter)?;
        }
        Some(unpack)
    }

    fn query_unpack_buffer(&self) -> Option<Binding<UnpackBuffer>> {
        let Context { driver, device, bindings, buffers, .. } = self.context;
        let name = if device.has(Feature::PixelBuffer) { driver.unsigned(GL_PIXEL_UNPACK_BUFFER_BINDING)? } else { 0 };
        let mut binding = bindings.unpack_buffer.borrow_mut();
        if name == 0 {
            *binding = Some(Binding::Empty);
            return Some(Binding::Empty);
        }
        let held = binding
            .take()
            .and_then(Binding::held)
            .filter(|held| held.name == name)
            .unwrap_or_else(|| buffers.get_or_add(name));
        let buffer = Live::of(self.context).buffer(BufferArgument::Bound(GL_PIXEL_UNPACK_BUFFER))?;
        let (size, is_mapped) = (buffer.size as u64, buffer.exclusive_mapping().is_some());
        held.state.set_size(Some(size));
        held.state.is_mapped.store(is_mapped, Relaxed);
        *binding = Some(Binding::Holds(held));
        Some(Binding::Holds(UnpackBuffer { name, size, is_mapped }))
    }

    fn query_read_source(&self) -> Option<ReadSource> {
        let live = Live::of(self.context);
        let status = live.status(FramebufferRef::Bound(Side::Read)).filter(|&status| status != 0)?;
        if status != GL_FRAMEBUFFER_COMPLETE {
            return Some(ReadSource { status, samples: 0, color: 0, depth: 0, stencil: 0 });
        }
        // Extensions let the counts differ, and then only that of the buffer which is read matters.
        let mut fewest_samples = None;
        let mut format = |point| match live.attachment(FramebufferRef::Bound(Side::Read), point)?.held() {
            Some(attachment) => {
                fewest_samples = Some(attachment.samples.min(fewest_samples.unwrap_or(i32::MAX)));
                attachment.image.map(|image| image.format).filter(|&format| format != 0)
            }
            None => Some(0),
        };
        let color = match live.read_buffer()? {
            GL_NONE => 0,
            point => format(point)?,
        };
        let (depth, stencil) = (format(GL_DEPTH_ATTACHMENT)?, format(GL_STENCIL_ATTACHMENT)?);
        Some(ReadSource { status, samples: fewest_samples.unwrap_or(0), color, depth, stencil })
    }
}
