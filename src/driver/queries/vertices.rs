//! Queries about the bound vertex array.

use super::Driver;
use glvet_core::gl::enums::*;

impl Driver {
    /// What an attribute is while it has no array.
    pub fn attribute_value(&self, index: u32) -> Option<[f32; 4]> {
        let mut value = [f32::NAN; 4];
        call!(self.get_attribute_value, index, glvet_core::gl::enums::GL_CURRENT_VERTEX_ATTRIB, value.as_mut_ptr());
        Some(value)
    }

    pub fn attribute_parameter(&self, index: u32, parameter: u32) -> Option<i32> {
        ask!(self.get_attribute, index, parameter)
    }

    pub fn attribute_pointer(&self, index: u32) -> Option<u64> {
        let mut pointer = std::ptr::null_mut();
        call!(self.get_attribute_pointer, index, GL_VERTEX_ATTRIB_ARRAY_POINTER, &raw mut pointer);
        Some(pointer as u64)
    }

    pub fn pointer(&self, query: u32) -> Option<u64> {
        let mut pointer = std::ptr::null_mut();
        call!(self.get_pointer, query, &raw mut pointer);
        Some(pointer as u64)
    }

    /// Runs `query` with another set of texture coordinates chosen. No display list takes that in.
    pub fn on_client_set<T>(&self, set: u8, query: impl FnOnce() -> Option<T>) -> Option<T> {
        let (previous, wanted) = (self.unsigned(GL_CLIENT_ACTIVE_TEXTURE)?, GL_TEXTURE0 + u32::from(set));
        if previous == wanted {
            return query();
        }
        call!(self.client_active_texture, wanted);
        let answer = query();
        call!(self.client_active_texture, previous);
        answer
    }
}
