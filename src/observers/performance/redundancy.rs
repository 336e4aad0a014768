//! Tells a call that sets some state just as the last one did.

use crate::dispatch::Call;
use crate::state::objects::Map;
use glvet_core::any_of;
use glvet_core::gl::Command;

#[derive(Default)]
pub struct LastSettings {
    calls: Map<Piece, (Command, [u64; 4])>,
    /// Zero if it is not known.
    active_texture: u64,
}

/// A piece of state: one of the commands that set it, and which of its kind it is.
type Piece = (Command, u64, u64);

/// The commands that set one piece of state share a result.
fn setter(command: Command) -> Option<Command> {
    Some(match command.canonical() {
        any_of!(glEnable glDisable) => Command::glEnable,
        any_of!(glBlendFunc glBlendFuncSeparate) => Command::glBlendFunc,
        any_of!(glBindFramebuffer glBindFramebufferEXT) => Command::glBindFramebuffer,
        own
        @ any_of!(glUseProgram glBindVertexArray glBindTexture glActiveTexture glDepthFunc glDepthMask glCullFace
            glViewport glScissor
        ) => own,
        _ => return None,
    })
}

/// Whether it changes some of that state in another way.
fn disturbs(command: Command) -> bool {
    matches!(
        command.canonical(),
        any_of!(glPopAttrib glPopClientAttrib glCallList glCallLists glEndList glEnablei glDisablei glBlendFunci
            glBlendFuncSeparatei glBindTextureUnit glBindTextures glBindMultiTextureEXT glDeleteTextures glDeleteVertexArrays
            glDeleteFramebuffers glViewportIndexedf glViewportIndexedfv glViewportArrayv glScissorIndexed glScissorIndexedv
            glScissorArrayv)
    )
}

pub fn concerns(command: Command) -> bool {
    setter(command).is_some() || disturbs(command)
}

impl LastSettings {
    /// Takes note of the call, and says whether it has changed nothing.
    pub fn is_repeated_by(&mut self, call: Call) -> bool {
        let Some(setter) = setter(call.command) else {
            if disturbs(call.command) {
                self.calls.clear();
                self.active_texture = 0;
            }
            return false;
        };
        let mut values: [u64; 4] = std::array::from_fn(|index| call.argument(index));
        let mut piece = (setter, 0, 0);
        match setter {
            Command::glBindTexture => piece = (setter, values[0], self.active_texture),
            // Some switches belong to a texture unit, and others do not.
            Command::glEnable => (piece.1, values[1]) = (values[0], self.active_texture),
            Command::glActiveTexture => self.active_texture = values[0],
            _ => {}
        }
        self.calls.insert(piece, (call.command, values)) == Some((call.command, values))
    }
}
