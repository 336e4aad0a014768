//! How a call between `glBegin` and `glEnd` can be made again.

use crate::any_of;
use crate::gl::{Command, Values};

#[derive(Debug, PartialEq, Eq)]
pub enum InPrimitive {
    /// With a copy of so many bytes at its last argument.
    Reads {
        bytes: usize,
        is_vertex: bool,
    },
    /// What it sets is still set.
    Needless,
    Impossible,
}

pub fn in_primitive(command: Command, words: &[u64]) -> InPrimitive {
    let command = command.canonical();
    let is_vertex = match command {
        any_of!(glMaterialf glMaterialfv glMateriali glMaterialiv) => return InPrimitive::Needless,
        any_of!(glCallList glCallLists glEvalCoord1d glEvalCoord1dv glEvalCoord1f glEvalCoord1fv glEvalCoord2d
            glEvalCoord2dv glEvalCoord2f glEvalCoord2fv glEvalPoint1 glEvalPoint2
        ) => return InPrimitive::Impossible,
        _ if !command.allowed_in_primitive() || !command.is_standard() => return InPrimitive::Impossible,
        any_of!(glArrayElement glVertex2d glVertex2dv glVertex2f glVertex2fv glVertex2i glVertex2iv glVertex2s glVertex2sv
            glVertex3d glVertex3dv glVertex3f glVertex3fv glVertex3i glVertex3iv glVertex3s glVertex3sv glVertex4d
            glVertex4dv glVertex4f glVertex4fv glVertex4i glVertex4iv glVertex4s glVertex4sv glVertexP2ui glVertexP2uiv
            glVertexP3ui glVertexP3uiv glVertexP4ui glVertexP4uiv
        ) => true,
        // The first generic attribute is the position.
        _ => command.has_parameter("index") && words[0] as u32 == 0,
    };
    match command.values() {
        Values::Bytes(bytes) => InPrimitive::Reads { bytes: bytes.into(), is_vertex },
        _ => InPrimitive::Reads { bytes: 0, is_vertex },
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gl::Kind;

    #[test]
    fn vertices_are_told_from_their_attributes() {
        let reads = |bytes, is_vertex| InPrimitive::Reads { bytes, is_vertex };
        for (command, first, expected) in [
            (Command::glColor3ubv, 0, reads(3, false)),
            (Command::glVertex2dv, 1, reads(16, true)),
            (Command::glVertex3f, 1, reads(0, true)),
            (Command::glVertexP3uiv, 1, reads(4, true)),
            (Command::glVertexAttrib4Nusv, 1, reads(8, false)),
            (Command::glVertexAttrib2fARB, 0, reads(0, true)),
            (Command::glMaterialfv, 1, InPrimitive::Needless),
            (Command::glEvalCoord1f, 1, InPrimitive::Impossible),
            (Command::glColor4ubVertex2fvSUN, 1, InPrimitive::Impossible),
        ] {
            assert_eq!(in_primitive(command, &[first, 0]), expected, "{}", command.name());
        }
    }

    #[test]
    fn no_pointer_is_kept_without_its_memory() {
        for command in Command::all() {
            if let InPrimitive::Reads { bytes, .. } = in_primitive(command, &[1]) {
                let pointers = command.parameters().iter().filter(|parameter| parameter.kind == Kind::Pointer);
                assert_eq!(pointers.count(), usize::from(bytes > 0), "{}", command.name());
            }
        }
    }
}
