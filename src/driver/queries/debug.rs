//! KHR_debug: labels, and the program's debug output.

use super::{DebugCallback, Driver, NAME_BYTES};
use glvet_core::gl::Object;
use glvet_core::gl::enums::*;
use glvet_core::text;
use parking_lot::Mutex;
use std::ffi::{CStr, c_char, c_void};
use std::time::Duration;

impl Driver {
    /// Any name may be given.
    pub fn label(&self, object: Object) -> Option<String> {
        self.get_label?;
        self.exists(object).filter(|&exists| exists && object.name != 0)?;
        ask_text!(NAME_BYTES, self.get_label, object.kind as u32, object.name).filter(|label| !label.is_empty())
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

    /// Runs `call`, and gives the first error that the driver tells of. Neither the program's callback nor
    /// its log gets anything, whatever it filters.
    pub fn overhear(&self, call: impl FnOnce()) -> Option<String> {
        static LISTENER: Mutex<()> = Mutex::new(());
        // A threaded driver calls back on a thread of its own.
        static HEARD: Mutex<Option<String>> = Mutex::new(None);
        unsafe extern "C-unwind" fn listen(
            _: u32,
            kind: u32,
            _: u32,
            _: u32,
            _: i32,
            message: *const c_char,
            _: *const c_void,
        ) {
            if kind == GL_DEBUG_TYPE_ERROR && !message.is_null() {
                // SAFETY: the driver's messages end with NUL.
                HEARD.lock().get_or_insert_with(|| text::from_bytes(unsafe { CStr::from_ptr(message) }.to_bytes()));
            }
        }
        self.for_change(self.set_callback).and(self.push_group).and(self.pop_group).and(self.control_messages)?;
        let has_room = self.integer(GL_DEBUG_GROUP_STACK_DEPTH)? < self.integer(GL_MAX_DEBUG_GROUP_STACK_DEPTH)?;
        let _listener = LISTENER.try_lock_for(Duration::from_millis(100)).filter(|_| has_room)?;
        let (callback, user) =
            (self.debug_callback().map(|(callback, _)| callback), self.pointer(GL_DEBUG_CALLBACK_USER_PARAM)?);
        let was_on = self.is_enabled(GL_DEBUG_OUTPUT)?;
        call!(self.set_callback, Some(listen), std::ptr::null());
        call!(self.enable, GL_DEBUG_OUTPUT);
        // Popping the group puts the program's filters back.
        call!(self.push_group, GL_DEBUG_SOURCE_THIRD_PARTY, 0, -1, c"glvet".as_ptr());
        call!(self.control_messages, GL_DONT_CARE, GL_DEBUG_TYPE_ERROR, GL_DONT_CARE, 0, std::ptr::null(), 1);
        call();
        call!(self.pop_group);
        self.take_error();
        if !was_on {
            call!(self.disable, GL_DEBUG_OUTPUT);
        }
        call!(self.set_callback, callback, user as *const c_void);
        HEARD.lock().take()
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
