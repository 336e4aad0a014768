//! Choosing the buffers that are drawn to and read from.

use super::object::{OfObject, OfWindow};
use super::point::is_point;
use super::{FramebufferArgument, FramebufferFacts};
use crate::gl::enums::*;
use crate::gl::{Elements, Enum, Limit};
use crate::rules::context::argument::{at_most, not_negative, one_of};
use crate::rules::{Amend, Check, Checked, Choices, Violation, by_elimination, ensure, known};

rules! {
    "framebuffer" for "gl*DrawBuffer*", "gl*ReadBuffer*";

    BadList { given: Enum, problem: String } => "draw-buffers", Error GL_INVALID_OPERATION, "17.4.1";
        says "{given} {problem}";
        why "Element i of the list says where the shader's output i goes, which is one buffer or none.";
        fix "list GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT1 and so on in order, with GL_NONE for a gap; depth is never listed";

    NoBuffer { given: Enum } => "no-such-buffer", Error GL_INVALID_OPERATION, "17.4.1";
        says "the default framebuffer has no {given}";
        why "Only a double-buffered window has a back buffer, and only a stereo one right buffers.";
        fix "query GL_DOUBLEBUFFER, or ask the window system for the buffer";
}

const BUFFERS: Choices = choices!(GL_NONE GL_BACK GL_FRONT GL_BACK_LEFT GL_BACK_RIGHT GL_FRONT_LEFT
    GL_FRONT_RIGHT GL_LEFT GL_RIGHT GL_FRONT_AND_BACK GL_AUX0 GL_AUX1 GL_AUX2 GL_AUX3);

#[derive(Clone, Copy)]
pub enum Chosen {
    One(u32),
    Several(i32, Elements<u32>),
}

pub struct Choose(pub FramebufferArgument, pub Chosen);

impl<F: FramebufferFacts> Check<F> for Choose {
    fn check(&self, gl: &F) -> Checked {
        if let Chosen::Several(count, _) = self.1 {
            not_negative("n", count)?;
            at_most(gl.device(), "n", count, Limit::DrawBuffers)?;
        }
        let (_, name) = self.0.resolve(gl)?;
        let first = match self.1 {
            Chosen::One(buffer) => is_buffer_of(gl, name, buffer).map(|()| buffer)?,
            Chosen::Several(count, list) => {
                (0..count as usize).try_for_each(|index| can_be_listed(gl, name, count, list, index))?;
                ensure(name != 0 || count == 1 || !gl.device().is_es(), || BadList {
                    given: Enum(GL_BACK),
                    problem: format!("or GL_NONE must be the one element of a window's list, but this has {count}"),
                })?;
                known(list.get(0).filter(|_| count == 1))?
            }
        };
        if name == 0 { by_elimination(gl, GL_INVALID_OPERATION, || NoBuffer { given: Enum(first) }) } else { Ok(()) }
    }
}

fn is_buffer_of(gl: &impl FramebufferFacts, name: u32, buffer: u32) -> Checked {
    let given = Enum(buffer);
    if (GL_COLOR_ATTACHMENT0..=GL_COLOR_ATTACHMENT31).contains(&buffer) {
        ensure(name != 0, || OfObject { given }).or_code(gl, GL_INVALID_ENUM)?;
        return is_point(gl.device(), buffer);
    }
    let buffers = if gl.device().is_es() { choices!(GL_NONE GL_BACK) } else { BUFFERS };
    let offered = if name == 0 || buffers.contains(buffer) { buffers } else { choices!(GL_NONE GL_COLOR_ATTACHMENT0) };
    let later = (name != 0).then(|| "a later GL_COLOR_ATTACHMENTi will do too".into());
    one_of(gl, "the buffer", buffer, offered).amend(|bad| bad.with_notes(later)).or_code(gl, GL_INVALID_OPERATION)?;
    ensure(name == 0 || buffer == GL_NONE, || OfWindow { given, name }).or_code(gl, GL_INVALID_ENUM)
}

fn can_be_listed(gl: &impl FramebufferFacts, name: u32, count: i32, list: Elements<u32>, index: usize) -> Checked {
    let buffer = known(list.get(index))?;
    let bad = |problem: &str| Violation::from(BadList { given: Enum(buffer), problem: problem.into() });
    let is_several = matches!(buffer, GL_FRONT | GL_LEFT | GL_RIGHT | GL_FRONT_AND_BACK);
    ensure(!is_several, || bad("may stand for several buffers, and so cannot be in a list").raising(GL_INVALID_ENUM))
        .or_code(gl, GL_INVALID_OPERATION)?;
    is_buffer_of(gl, name, buffer)?;
    ensure(buffer != GL_BACK || count == 1, || bad("can only be in a list of one")).or_code(gl, GL_INVALID_ENUM)?;
    if buffer == GL_NONE {
        return Ok(());
    }
    ensure((0..index).all(|earlier| list.get(earlier) != Some(buffer)), || bad("is in the list twice"))?;
    let own = GL_COLOR_ATTACHMENT0 + index as u32;
    ensure(!gl.device().is_es() || name == 0 || buffer == own, || {
        bad(&format!("is element {index} of the list, where OpenGL ES takes only {} or GL_NONE", Enum(own)))
    })
}
