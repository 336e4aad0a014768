//! Transform feedback into a buffer of glvet's own.

use super::Scope;
use glvet_core::gl::ObjectKind;
use glvet_core::gl::enums::*;

const TARGET: u32 = GL_TRANSFORM_FEEDBACK_BUFFER;

impl Scope<'_> {
    /// The vectors that `draw` writes, as primitives of this mode. There is room for `room` of them.
    /// `has_own_feedback` says that the program may have used transform feedback itself.
    pub fn capture(&self, mode: u32, room: usize, has_own_feedback: bool, draw: &dyn Fn()) -> Option<Vec<[f32; 4]>> {
        /// A NaN that no arithmetic gives.
        const UNWRITTEN: u8 = 0xFF;
        let scope = self.inner();
        let generic = self.rebindable(GL_TRANSFORM_FEEDBACK_BUFFER_BINDING, ObjectKind::Buffer)?;
        afterwards!(scope, bind_buffer, TARGET, generic);
        // The program's own object remembers how many vertices it got last.
        let bound = self.tools.bind_feedback.and_then(|_| self.driver.unsigned(GL_TRANSFORM_FEEDBACK_BINDING));
        if let Some(before) = bound.filter(|&bound| has_own_feedback || bound != 0) {
            let mut name = 0;
            call!(self.tools.make_feedbacks, 1, &raw mut name);
            afterwards!(scope, delete_feedbacks, 1, &raw const name);
            afterwards!(scope, bind_feedback, GL_TRANSFORM_FEEDBACK, before);
            call!(self.tools.bind_feedback, GL_TRANSFORM_FEEDBACK, name);
        }
        let empty = vec![UNWRITTEN; room * size_of::<[f32; 4]>()];
        scope.bind_new_buffer(TARGET, 0, empty.len(), Some(&empty))?;
        call!(self.tools.begin_capture, mode);
        draw();
        call!(self.tools.end_capture);

        let bytes = self.driver.buffer_data(TARGET, 0, empty.len())?;
        let written = bytes.as_chunks::<16>().0.iter().take_while(|vector| **vector != [UNWRITTEN; 16]);
        Some(written.map(|vector| [0, 1, 2, 3].map(|index| f32::from_ne_bytes(vector.as_chunks().0[index]))).collect())
    }
}
