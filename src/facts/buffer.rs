//! Facts about buffers.

use super::Lookup;
use glvet_core::gl::enums::*;
use glvet_core::rules::buffer::{Buffer, BufferArgument, BufferFacts, Mapping, TARGETS};

impl<const LIVE: bool> BufferFacts for Lookup<'_, LIVE> {
    #[inline]
    fn bound_buffer(&self, target: u32) -> Option<u32> {
        self.uncached(|| {
            let (_, binding) = TARGETS.into_iter().find(|(known, _)| *known == target)?;
            self.context.native().defines(target).then(|| self.context.driver.unsigned(binding))?
        })
    }

    #[inline]
    fn buffer(&self, buffer: BufferArgument) -> Option<Buffer> {
        self.uncached(|| {
            let (driver, device) = (&self.context.driver, self.context.native());
            let name = match buffer {
                BufferArgument::Bound(target) => self.bound_buffer(target).filter(|&name| name != 0)?,
                BufferArgument::Named(name) => name,
            };
            let get = |parameter| match device.defines(parameter) {
                true => driver.buffer_parameter(buffer, parameter),
                false => Some(0),
            };
            let size = get(GL_BUFFER_SIZE)?;
            let storage =
                if get(GL_BUFFER_IMMUTABLE_STORAGE)? != 0 { Some(get(GL_BUFFER_STORAGE_FLAGS)? as u32) } else { None };
            let mut mapping = None;
            if get(GL_BUFFER_MAPPED)? != 0 {
                let (offset, length) = (get(GL_BUFFER_MAP_OFFSET)?, get(GL_BUFFER_MAP_LENGTH)?);
                let range = if length == 0 { 0..size } else { offset..offset + length };
                mapping = Some(Mapping { range, access: get(GL_BUFFER_ACCESS_FLAGS)? as u32 });
            }
            Some(Buffer { name, size, storage, mapping })
        })
    }
}
