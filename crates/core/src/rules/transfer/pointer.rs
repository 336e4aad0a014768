//! Pointers to pixels that are no addresses.

use crate::gl::Enum;
use crate::rules::vertex::LOWEST_ADDRESS;
use crate::rules::{Checked, Facts, Violation, advise};

rules! {
    "pointer" for "gl*TexImage?D", "gl*Tex*SubImage?D", "glRead*Pixels", "glGet*Tex*Image";

    Null { what: &'static str } => "null", Warning GL_NO_ERROR, "8.6";
        says "the pointer is NULL, so the call has {what}";
        why "NULL means \"no data\" only to the commands that allocate. With any other, a driver does nothing or crashes.";
        fix "check that the image was loaded, or leave the call out";

    OffsetWithoutBuffer { offset: usize, target: Enum } => "offset-without-buffer", Warning GL_NO_ERROR, "8.4.4.1";
        says "the pointer is {offset}, which looks like an offset, but no buffer is bound to {target}";
        why "Without a buffer the number is taken as an address, and the driver crashes.";
        fix "bind the buffer before the call";
}

/// For a transfer of some pixels with no buffer at `target`. `lacks` is `None` where NULL is allowed.
/// `is_used` says that the transfer cannot be clipped to nothing.
#[inline(always)]
pub(super) fn is_address(
    gl: &impl Facts,
    pointer: usize,
    target: u32,
    lacks: Option<&'static str>,
    is_used: bool,
) -> Checked {
    if pointer as u64 >= LOWEST_ADDRESS {
        return Ok(());
    }
    match lacks {
        Some(what) if pointer == 0 => gl.set_aside(Null { what }.into()),
        _ => advise(gl, pointer == 0, || {
            Violation::from(OffsetWithoutBuffer { offset: pointer, target: Enum(target) }).crashing_if(is_used)
        }),
    }
}
