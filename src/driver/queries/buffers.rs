//! Queries about buffers.

use super::Driver;
use glvet_core::gl::enums::GL_MAP_READ_BIT;
use glvet_core::rules::buffer::BufferArgument::{self, Bound, Named, NamedOrNew};

impl Driver {
    /// Whether [`Self::buffer_data`] does without mapping the buffer.
    pub fn can_copy_data(&self) -> bool {
        self.get_buffer_data.is_some()
    }

    /// The range must be within the buffer at `target`, and not empty.
    pub fn buffer_data(&self, target: u32, offset: isize, length: usize) -> Option<Vec<u8>> {
        if self.can_copy_data() {
            let mut data = vec![0; length];
            call!(self.get_buffer_data, target, offset, length as isize, data.as_mut_ptr());
            return Some(data);
        }
        let address = call!(self.map_buffer, target, offset, length as isize, GL_MAP_READ_BIT);
        // SAFETY: the driver has mapped that many bytes there.
        let data = (!address.is_null()).then(|| unsafe { std::slice::from_raw_parts(address, length) }.to_vec())?;
        call!(self.unmap_buffer, target);
        Some(data)
    }

    /// The same for a buffer that exists, where [`Self::can_name_buffers`].
    pub fn named_buffer_data(&self, name: u32, offset: isize, length: usize) -> Option<Vec<u8>> {
        let mut data = vec![0; length];
        call!(self.get_named_data, name, offset, length as isize, data.as_mut_ptr());
        Some(data)
    }

    pub fn can_name_buffers(&self) -> bool {
        self.get_named_buffer.is_some()
    }

    pub fn buffer_parameter(&self, buffer: BufferArgument, parameter: u32) -> Option<i64> {
        let (function, which) = match buffer {
            Bound(target) if self.get_large_buffer.is_none() => {
                // A larger value would have been clamped.
                return ask!(self.get_buffer, target, parameter).filter(|&value| value < i32::MAX).map(i64::from);
            }
            Bound(target) => (self.get_large_buffer, target),
            Named(name) | NamedOrNew(name) => (self.get_named_buffer, name),
        };
        let mut value = -1;
        call!(function, which, parameter, &raw mut value);
        Some(value).filter(|&value| value >= 0)
    }
}
