//! Memory that ends before the call's use of it does.

use super::Access;
use super::span::Span;
use crate::rules::Violation;
use crate::text::counted;

rules! {
    "memory" for "gl*Tex*Image*", "gl*Buffer*Data", "gl*BufferStorage", "glReadPixels", "glDrawPixels", "gl*Uniform*v",
        "gl*Draw*Arrays*", "gl*Draw*Elements*", "glGen*s", "glCreate*s", "glDelete*s";

    Inaccessible { access: Access, needed: String, what: String, there: u64 }
        => "inaccessible", Warning GL_NO_ERROR, "2.1", Thorough;
        says "GL will {access} {needed} at {what}, but the process can {access} only {there} there";
        why "The range runs into a page that is not mapped, or is protected. The driver will crash on it.";
        fix "check the size, the format and the pixel store state, and that the memory is still alive";

    ShortAllocation { access: Access, needed: String, what: String, there: String }
        => "short-allocation", Warning GL_NO_ERROR, "2.1";
        says "GL will {access} {needed} at {what}, but the allocation has {there}";
        why "The range runs past the end of the block that malloc returned. A read gets other data, and a write \
             damages the heap, so that the program crashes somewhere else.";
        fix "check the size, the format and the pixel store state against what was allocated";

    TightRows { access: Access, needed: String, what: String, row: u64, stride: u64, setting: &'static str }
        => "tight-rows", Warning GL_NO_ERROR, "8.4.4.1";
        says "GL will {access} {needed} at {what}, since {setting} pads each row from {row} bytes to {stride}, but the memory fits only rows with no padding";
        why "By default, each row of pixels starts at a multiple of 4 bytes. Image libraries do not pad rows, so the \
             picture comes out slanted, and GL goes past its end.";
        fix "set GL_UNPACK_ALIGNMENT, or GL_PACK_ALIGNMENT for reading back, to 1 with glPixelStorei";

    Poisoned { access: Access, needed: String, what: String, there: u64 }
        => "poisoned", Warning GL_NO_ERROR, "2.1", Thorough;
        says "GL will {access} {needed} at {what}, but AddressSanitizer allows only {there} there";
        why "The range leaves its variable or allocation, or the memory has been freed. The driver is not built with \
             AddressSanitizer, which therefore misses much of what it does.";
        fix "check the size, the format and the pixel store state, and that the memory is still alive";
}

/// What cuts a span short.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Barrier {
    Page,
    /// The allocator has rounded the program's request up, by at most `slack` bytes.
    Allocation {
        slack: u64,
    },
    Sanitizer,
}

/// For a span of which only the first `there` bytes exist.
pub fn overrun(span: &Span, there: u64, barrier: Barrier) -> Violation {
    let (access, needed, what) = (span.access, counted(span.end() - span.start(), "byte"), span.what.to_string());
    let slack = if let Barrier::Allocation { slack } = barrier { slack } else { 0 };
    if let Some(rows) = span.rows.filter(|rows| rows.are_tight_in(there, slack)) {
        let setting = access.alignment_setting();
        return TightRows { access, needed, what, row: rows.bytes(), stride: rows.stride, setting }.into();
    }
    let violation: Violation = match barrier {
        Barrier::Page => Inaccessible { access, needed, what, there }.into(),
        Barrier::Allocation { .. } => {
            ShortAllocation { access, needed, what, there: format!("at most {there}") }.into()
        }
        Barrier::Sanitizer => Poisoned { access, needed, what, there }.into(),
    };
    violation.with_notes(span.guess(there, slack))
}
