//! Objects that are still alive when their share group ends. The family is off unless asked for.

use crate::gl::{Format, Image, Layout, ObjectKind};
use crate::record::Leak;
use crate::rules::Violation;
use crate::text::{byte_size, counted};

rules! {
    "leak" for "glGenTextures*", "glCreateTextures", "glGen*buffers", "glCreate*buffers", "glGenBuffers",
        "glCreateBuffers", "glGenSamplers", "glCreateSamplers";

    Undeleted { objects: String, size: String } => "undeleted", Warning GL_NO_ERROR, "5.1.3", OptIn;
        says "this line made {objects} that the program never deleted{size}";
        why "The driver frees everything when the last context of a share group goes, so a few objects do no harm. \
             A line whose count grows with the running time fills video memory.";
        fix "call glDelete* when an object is no longer needed";
}

pub fn undeleted(kind: ObjectKind, leak: Leak) -> Violation {
    let size = if leak.bytes == 0 { String::new() } else { format!(", with about {}", bytes(leak.bytes)) };
    let peak = format!("at its peak, the share group held about {}", bytes(leak.peak_bytes));
    Violation::from(Undeleted { objects: counted(leak.objects, kind.noun()), size }).with_notes([peak])
}

fn bytes(count: u64) -> String {
    if count < 1 << 10 { counted(count, "byte") } else { format!("{} ({count} bytes)", byte_size(count as f64)) }
}

/// What the format's bits come to. Drivers add padding, and keep some formats in larger ones.
pub fn estimated_bytes(image: Image, samples: i32) -> u64 {
    let format = Format::of(image.format)
        .and_then(|given| if given.is_sized() { Some(given) } else { Format::of(given.usual_sized()) });
    let bytes = match format.map(|format| format.layout) {
        Some(Layout::Blocks(block)) => block.image_bytes(image.size),
        _ => {
            let texels: u128 = image.size.0.iter().map(|&length| length.max(0) as u128).product();
            texels * u128::from(format.and_then(Format::texel_bits).unwrap_or(32).div_ceil(8))
        }
    };
    bytes.saturating_mul(samples.max(1) as u128).try_into().unwrap_or(u64::MAX)
}
