//! KHR_debug: labels, and the program's debug output.

use super::Driver;
use glvet_core::gl::Object;
use glvet_core::gl::enums::*;
use glvet_core::text;
use std::ffi::{CStr, c_char, c_void};

pub type DebugCallback = unsafe extern "C-unwind" fn(u32, u32, u32, u32, i32, *const c_char, *const c_void);

impl Driver {
    /// Any name may be given.
    pub fn label(&self, object: Object) -> Option<String> {
        self.get_label?;
        self.exists(object).filter(|&exists| exists && object.name != 0)?;
        let (mut label, mut length) = ([0; 1024], 0);
        call!(self.get_label, object.kind as u32, object.name, label.len() as i32, &raw mut length, label.as_mut_ptr());
        label.get(..length as usize).filter(|label| !label.is_empty()).map(text::from_bytes)
    }

    /// The program's debug callback and its user parameter.
    pub fn debug_callback(&self) -> Option<(DebugCallback, *const c_void)> {
        let (mut callback, mut user) = (None::<DebugCallback>, std::ptr::null_mut());
        call!(self.get_pointer, GL_DEBUG_CALLBACK_FUNCTION, (&raw mut callback).cast());
        call!(self.get_pointer, GL_DEBUG_CALLBACK_USER_PARAM, &raw mut user);
        Some((callback?, user))
    }

    /// Adds a third party's error to the debug message log, whatever the program filters out.
    pub fn log_error(&self, id: u32, message: &CStr) -> Option<()> {
        let (source, kind) = (GL_DEBUG_SOURCE_THIRD_PARTY, GL_DEBUG_TYPE_ERROR);
        call!(self.control_messages, source, kind, GL_DONT_CARE, 1, &raw const id, 1);
        call!(self.insert_message, source, kind, id, GL_DEBUG_SEVERITY_HIGH, -1, message.as_ptr());
        Some(())
    }

    /// Runs `query` with debug output off, for queries on which drivers comment.
    pub fn quietly<T>(&self, query: impl FnOnce() -> Option<T>) -> Option<T> {
        if self.get_label.is_none() || !self.is_enabled(GL_DEBUG_OUTPUT)? {
            return query();
        }
        call!(self.for_change(self.disable), GL_DEBUG_OUTPUT);
        let answer = query();
        call!(self.enable, GL_DEBUG_OUTPUT);
        answer
    }
}
