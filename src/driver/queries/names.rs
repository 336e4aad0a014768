//! Which names the driver would give out next.

use super::Driver;
use crate::driver::Symbol;
use glvet_core::gl::{Command, Device, ObjectKind};

impl Driver {
    /// They are generated and deleted again, which makes the program's later names higher on some drivers.
    pub fn next_names(&self, device: &Device, kind: ObjectKind, count: u32) -> Option<Vec<u32>> {
        let commands = match kind {
            ObjectKind::Buffer => [Command::glGenBuffers, Command::glDeleteBuffers],
            ObjectKind::VertexArray => [Command::glGenVertexArrays, Command::glDeleteVertexArrays],
            ObjectKind::Framebuffer => [Command::glGenFramebuffers, Command::glDeleteFramebuffers],
            ObjectKind::Query => [Command::glGenQueries, Command::glDeleteQueries],
            ObjectKind::Pipeline => [Command::glGenProgramPipelines, Command::glDeleteProgramPipelines],
            ObjectKind::TransformFeedback => [Command::glGenTransformFeedbacks, Command::glDeleteTransformFeedbacks],
            _ => return None,
        };
        let find =
            |command: Command| command.is_offered_by(device).then(|| Symbol::Gl(command).real_in(self.system))?;
        let mut names = vec![0; count as usize];
        for function in [find(commands[0])?, find(commands[1])?] {
            // SAFETY: each of these takes a count and an array of so many names.
            unsafe { function.cast::<unsafe extern "C" fn(i32, *mut u32)>()(count as i32, names.as_mut_ptr()) };
        }
        Some(names)
    }
}
