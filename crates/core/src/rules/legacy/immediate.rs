//! `glBegin` and `glEnd`, and display lists.

use crate::gl::enums::*;
use crate::rules::context::StateFacts;
use crate::rules::context::argument::{must_be, not_negative, one_of};
use crate::rules::{Check, Checked, Choices, by_elimination, ensure, known};

rules! {
    "legacy" for "*";

    InPrimitive { command: &'static str } => "between-begin-and-end", Error GL_INVALID_OPERATION, "", Absolute;
        says "{command} is not allowed between glBegin and glEnd";
        why "Only vertices, their attributes, materials and display lists can come there. Not even glGetError works \
             (OpenGL 4.6 compatibility, section 10.7.5).";
        fix "move the call before glBegin, or look for a missing glEnd";

    NoPrimitive {} => "end-without-begin", Error GL_INVALID_OPERATION, "", Absolute;
        says "no glBegin is open";
        why "A glBegin that failed began nothing.";
        fix "pair each glEnd with a glBegin";

    Lists { problem: String } => "list-order", Error GL_INVALID_OPERATION, "", Absolute;
        says "{problem}";
        why "One display list is compiled at a time, from glNewList to glEndList.";
        fix "pair the calls; to nest lists, compile the inner one first and call it from the outer";
}

const NAME_TYPES: Choices = choices!(GL_UNSIGNED_BYTE GL_BYTE GL_UNSIGNED_SHORT GL_SHORT GL_UNSIGNED_INT GL_INT GL_FLOAT
    GL_2_BYTES GL_3_BYTES GL_4_BYTES);

pub enum Immediate {
    /// A call within a primitive that is not for vertices.
    Illegal(&'static str),
    /// Outside a primitive, as far as is known.
    End,
    NewList {
        name: u32,
        mode: u32,
    },
    EndList,
    CallList(u32),
    CallLists {
        count: i32,
        kind: u32,
    },
}

impl<F: StateFacts> Check<F> for Immediate {
    fn check(&self, gl: &F) -> Checked {
        match *self {
            Self::Illegal(command) => by_elimination(gl, GL_INVALID_OPERATION, || InPrimitive { command }),
            Self::End => by_elimination(gl, GL_INVALID_OPERATION, || NoPrimitive {}),
            Self::NewList { name, mode } => {
                must_be(name != 0, "list", 0.0, "a name from glGenLists")?;
                one_of(gl, "mode", mode, choices!(GL_COMPILE GL_COMPILE_AND_EXECUTE))?;
                let open = known(gl.integer(GL_LIST_INDEX))?;
                ensure(open == 0, || Lists { problem: format!("list {open} is still being compiled") })
            }
            Self::EndList => {
                ensure(known(gl.integer(GL_LIST_INDEX))? != 0, || Lists { problem: "no list is being compiled".into() })
            }
            Self::CallList(name) => {
                must_be(name != 0 || !gl.has_raised(GL_INVALID_VALUE), "list", 0.0, "a name from glGenLists")
            }
            Self::CallLists { count, kind } => {
                one_of(gl, "type", kind, NAME_TYPES).and_then(|()| not_negative("n", count))
            }
        }
    }
}
