//! Pixels in the program's memory: their `format`, their `type` and how rows are laid out.

use super::enums::*;
use super::{Extent, Feature::*, Needs};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PixelClass {
    Color,
    Integer,
    Depth,
    Stencil,
    DepthStencil,
    ColorIndex,
}

#[derive(Clone, Copy, Debug)]
pub struct PixelFormat {
    pub value: u32,
    pub class: PixelClass,
    pub components: u8,
    pub needs: Needs,
}

#[derive(Clone, Copy, Debug)]
pub struct PixelType {
    pub value: u32,
    /// The size of a component, or of a whole packed pixel.
    pub bytes: u8,
    /// How many components one packed value holds.
    pub packs: Option<u8>,
    pub is_float: bool,
    pub needs: Needs,
}

macro_rules! needs {
    ($($feature:ident),*) => { const { Needs::all(&[$($feature),*]) } };
}

impl PixelFormat {
    #[inline]
    pub fn of(value: u32) -> Option<Self> {
        use PixelClass as C;
        let (class, components, needs) = match value {
            GL_RGBA => (C::Color, 4, needs!()),
            GL_RGB => (C::Color, 3, needs!()),
            GL_RG => (C::Color, 2, needs!(Rg)),
            GL_RED => (C::Color, 1, needs!(RedPixels)),
            GL_GREEN | GL_BLUE => (C::Color, 1, needs!(Desktop)),
            GL_BGR => (C::Color, 3, needs!(Bgra)),
            GL_BGRA => (C::Color, 4, needs!(Bgra)),
            GL_ALPHA | GL_LUMINANCE => (C::Color, 1, needs!(Luminance)),
            GL_LUMINANCE_ALPHA => (C::Color, 2, needs!(Luminance)),
            GL_SRGB => (C::Color, 3, needs!(Es, SrgbUnsized)),
            GL_SRGB_ALPHA => (C::Color, 4, needs!(Es, SrgbUnsized)),
            GL_RED_INTEGER => (C::Integer, 1, needs!(Integer)),
            GL_GREEN_INTEGER | GL_BLUE_INTEGER => (C::Integer, 1, needs!(Desktop, Integer)),
            GL_ALPHA_INTEGER => (C::Integer, 1, needs!(LegacyInteger)),
            GL_RG_INTEGER => (C::Integer, 2, needs!(Rg, Integer)),
            GL_RGB_INTEGER => (C::Integer, 3, needs!(Integer)),
            GL_RGBA_INTEGER => (C::Integer, 4, needs!(Integer)),
            GL_BGR_INTEGER => (C::Integer, 3, needs!(Desktop, Integer)),
            GL_BGRA_INTEGER => (C::Integer, 4, needs!(Desktop, Integer)),
            GL_DEPTH_COMPONENT => (C::Depth, 1, needs!(DepthTexture)),
            GL_STENCIL_INDEX => (C::Stencil, 1, needs!(StencilTexture)),
            GL_DEPTH_STENCIL => (C::DepthStencil, 2, needs!(DepthStencil)),
            GL_COLOR_INDEX => (C::ColorIndex, 1, needs!(Legacy)),
            _ => return None,
        };
        Some(Self { value, class, components, needs })
    }
}

impl PixelType {
    pub fn all() -> impl Iterator<Item = Self> {
        (GL_BYTE..=GL_HALF_FLOAT).chain(GL_UNSIGNED_BYTE_3_3_2..=GL_FLOAT_32_UNSIGNED_INT_24_8_REV).filter_map(Self::of)
    }

    #[inline]
    pub fn of(value: u32) -> Option<Self> {
        let (bytes, packs, is_float, needs) = match value {
            GL_UNSIGNED_BYTE => (1, None, false, needs!()),
            GL_BITMAP => (1, None, false, needs!(Legacy)),
            GL_BYTE => (1, None, false, needs!(SignedPixels)),
            // OpenGL ES 2.0 has this and GL_UNSIGNED_INT only for depth textures.
            GL_UNSIGNED_SHORT => (2, None, false, needs!(DepthTexture)),
            GL_SHORT => (2, None, false, needs!(SignedPixels)),
            GL_UNSIGNED_INT => (4, None, false, needs!(DepthTexture)),
            GL_INT => (4, None, false, needs!(SignedPixels)),
            GL_HALF_FLOAT => (2, None, true, needs!(HalfPixels)),
            GL_HALF_FLOAT_OES => (2, None, true, needs!(UnsizedHalf)),
            GL_FLOAT => (4, None, true, needs!(FloatPixels)),
            GL_UNSIGNED_BYTE_3_3_2 | GL_UNSIGNED_BYTE_2_3_3_REV => (1, Some(3), false, needs!(Desktop)),
            GL_UNSIGNED_SHORT_5_6_5 => (2, Some(3), false, needs!()),
            GL_UNSIGNED_SHORT_5_6_5_REV => (2, Some(3), false, needs!(Desktop)),
            GL_UNSIGNED_SHORT_4_4_4_4 | GL_UNSIGNED_SHORT_5_5_5_1 => (2, Some(4), false, needs!()),
            GL_UNSIGNED_SHORT_4_4_4_4_REV | GL_UNSIGNED_SHORT_1_5_5_5_REV => (2, Some(4), false, needs!(Bgra)),
            GL_UNSIGNED_INT_8_8_8_8 | GL_UNSIGNED_INT_8_8_8_8_REV => (4, Some(4), false, needs!(Desktop)),
            GL_UNSIGNED_INT_10_10_10_2 => (4, Some(4), false, needs!(Desktop)),
            GL_UNSIGNED_INT_2_10_10_10_REV => (4, Some(4), false, needs!(Rgb10A2)),
            GL_UNSIGNED_INT_10F_11F_11F_REV => (4, Some(3), true, needs!(PackedFloat)),
            GL_UNSIGNED_INT_5_9_9_9_REV => (4, Some(3), true, needs!(SharedExponent)),
            GL_UNSIGNED_INT_24_8 => (4, Some(2), false, needs!(DepthStencil)),
            GL_FLOAT_32_UNSIGNED_INT_24_8_REV => (8, Some(2), false, needs!(DepthFloat)),
            _ => return None,
        };
        Some(Self { value, bytes, packs, is_float, needs })
    }

    /// Its pixels are single bits, so [`Self::pixel_bytes`] does not hold for it.
    #[inline]
    pub fn is_bitmap(self) -> bool {
        self.value == GL_BITMAP
    }

    #[inline]
    pub fn pixel_bytes(self, format: PixelFormat) -> u8 {
        if self.packs.is_some() { self.bytes } else { self.bytes * format.components }
    }
}

/// The `GL_UNPACK_*` state that decides which bytes an upload reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unpack {
    pub alignment: i32,
    pub row_length: i32,
    pub image_height: i32,
    /// Pixels, rows and images.
    pub skip: [i32; 3],
}

impl Default for Unpack {
    fn default() -> Self {
        Self { alignment: 4, row_length: 0, image_height: 0, skip: [0; 3] }
    }
}

impl Unpack {
    /// The field that `glPixelStore` sets for `parameter`.
    pub fn field(&mut self, parameter: u32) -> Option<&mut i32> {
        Some(match parameter {
            GL_UNPACK_ALIGNMENT => &mut self.alignment,
            GL_UNPACK_ROW_LENGTH => &mut self.row_length,
            GL_UNPACK_IMAGE_HEIGHT => &mut self.image_height,
            GL_UNPACK_SKIP_PIXELS => &mut self.skip[0],
            GL_UNPACK_SKIP_ROWS => &mut self.skip[1],
            GL_UNPACK_SKIP_IMAGES => &mut self.skip[2],
            _ => return None,
        })
    }

    /// The distance in bytes from one row to the next.
    pub fn row_stride(&self, width: i32, pixel_bytes: u8) -> u128 {
        let pixels = if self.row_length > 0 { self.row_length } else { width };
        (wide(pixels) as u64 * u64::from(pixel_bytes)).next_multiple_of(self.alignment.max(1) as u64).into()
    }

    /// How far past its pointer an upload reads. The last row has no padding.
    pub fn bytes_read(&self, dimensions: usize, size: Extent, pixel_bytes: u8) -> u128 {
        if size.is_empty() {
            return 0;
        }
        let [width, height, depth] = size.0.map(wide);
        let row = self.row_stride(size.0[0], pixel_bytes);
        let image = row * if self.image_height > 0 { wide(self.image_height) } else { height };
        let skipped_images = if dimensions == 3 { wide(self.skip[2]) } else { 0 };
        (skipped_images + depth - 1) * image
            + (wide(self.skip[1]) + height - 1) * row
            + (wide(self.skip[0]) + width) * u128::from(pixel_bytes)
    }
}

/// Three 32-bit factors and a pixel's size fit in 128 bits, so no argument can overflow.
fn wide(length: i32) -> u128 {
    length.max(0) as u128
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_rows_before_the_last_are_padded() {
        assert_eq!(Unpack::default().bytes_read(2, Extent([5, 3, 1]), 1), 8 + 8 + 5);
    }

    #[test]
    fn extreme_arguments_do_not_overflow() {
        let most = i32::MAX;
        let unpack = Unpack { alignment: 8, row_length: most, image_height: most, skip: [most; 3] };
        assert!(unpack.bytes_read(3, Extent([most; 3]), 16) > u64::MAX.into());
    }
}
