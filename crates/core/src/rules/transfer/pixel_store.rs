//! `glPixelStore*`.

use crate::gl::enums::*;
use crate::gl::{Enum, Feature, Needs};
use crate::rules::context::unsupported::{offers, should_offer};
use crate::rules::{Check, Checked, Facts, ensure, unknown_enum};

rules! {
    "pixel-store" for "glPixelStorei", "glPixelStoref";

    UnknownParameter { given: Enum } => "unknown-parameter", Error GL_INVALID_ENUM, "8.4.1";
        says "{given} is not a pixel storage parameter";
        why "glPixelStore sets only the GL_PACK_* and GL_UNPACK_* parameters.";
        fix "pass a parameter such as GL_UNPACK_ALIGNMENT";

    BadAlignment { parameter: Enum, given: i32 } => "bad-alignment", Error GL_INVALID_VALUE, "8.4.1";
        says "{parameter} must be 1, 2, 4 or 8, not {given}";
        why "The alignment is the boundary on which each row starts. It is not the size of a pixel.";
        fix "pass 1 for rows with no padding";

    Negative { parameter: Enum, given: i32 } => "negative", Error GL_INVALID_VALUE, "8.4.1", Absolute;
        says "{parameter} is {given}, but cannot be negative";
        why "Row lengths, image heights and skips count forwards only.";
        fix "flip an image in memory or in the shader, and not with a negative stride";
}

pub struct PixelStore {
    pub parameter: u32,
    pub value: i32,
}

impl<F: Facts> Check<F> for PixelStore {
    #[inline]
    fn check(&self, gl: &F) -> Checked {
        use Feature::*;
        let (parameter, given) = (Enum(self.parameter), self.value);
        let feature = match self.parameter {
            GL_PACK_ALIGNMENT | GL_UNPACK_ALIGNMENT => {
                return ensure(matches!(given, 1 | 2 | 4 | 8), || BadAlignment { parameter, given });
            }
            GL_PACK_SWAP_BYTES | GL_PACK_LSB_FIRST | GL_UNPACK_SWAP_BYTES | GL_UNPACK_LSB_FIRST => {
                return offers(gl.device(), self.parameter, Desktop.into(), GL_INVALID_ENUM);
            }
            GL_UNPACK_ROW_LENGTH | GL_UNPACK_SKIP_ROWS | GL_UNPACK_SKIP_PIXELS => UnpackRows,
            GL_UNPACK_IMAGE_HEIGHT | GL_UNPACK_SKIP_IMAGES => UnpackImages,
            GL_PACK_ROW_LENGTH | GL_PACK_SKIP_ROWS | GL_PACK_SKIP_PIXELS => PackRows,
            GL_PACK_IMAGE_HEIGHT | GL_PACK_SKIP_IMAGES => {
                should_offer(gl, self.parameter, Desktop.into())?;
                return ensure(given >= 0, || Negative { parameter, given });
            }
            GL_UNPACK_COMPRESSED_BLOCK_WIDTH..=GL_PACK_COMPRESSED_BLOCK_SIZE => CompressedPixelStore,
            other => return Err(unknown_enum(gl.device(), other, UnknownParameter { given: parameter })),
        };
        offers(gl.device(), self.parameter, Needs::from(feature), GL_INVALID_ENUM)?;
        ensure(given >= 0, || Negative { parameter, given })
    }
}
