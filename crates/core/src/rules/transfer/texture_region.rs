//! The commands that change part of an image: `gl*TexSubImage*` and `gl*TextureSubImage*`.

use super::new_image::Source;
use super::{Precedent, TransferFacts, compressed, pixel_format, texture_copy, unpack_buffer};
use crate::gl::{Binding, Extent, Format, Image, Object, Region, Target, TextureKind};
use crate::rules::texture::texture_image::level_exists;
use crate::rules::texture::{TextureArgument, TextureRef, mipmap, texture_format, texture_size};
use crate::rules::vertex::LOWEST_ADDRESS;
use crate::rules::{Amend, Check, Checked, Violation, early, ensure, known};

rules! {
    "texture-region" for "gl*Tex*SubImage?D";

    NoImage { level: i32 } => "no-image", Error GL_INVALID_OPERATION, "8.6", Absolute;
        says "level {level} of the texture has no image to change";
        why "These commands replace texels of an image that exists. They never allocate one.";
        fix "allocate the level first with glTexStorage* or glTexImage*, and check that the right texture is bound";

    OutOfBounds { axis: char, start: i64, end: i64, level: i32, size: Extent } => "out-of-bounds",
        Error GL_INVALID_VALUE, "8.6", Absolute;
        says "the region goes from {axis} = {start} to {end}, but level {level} is {size}";
        why "Offset plus size must lie within the image on every axis. Each level is half the size of the one before.";
        fix "clip the region to the level's own size; for arrays, the last offset is the layer";
}

pub struct SubImage {
    pub dimensions: usize,
    pub texture: TextureArgument,
    pub level: i32,
    pub region: Region,
    pub source: Source,
}

impl<F: TransferFacts> Check<F> for SubImage {
    fn check(&self, gl: &F) -> Checked {
        if !gl.precedent().is_some_and(|precedent| self.follows(gl, precedent)) {
            self.check_all(gl)?;
            gl.set_precedent(self.as_precedent(gl));
        }
        self.source.is_somewhere(gl, self.region.size, Some("no pixels to upload"))
    }

    #[inline(always)]
    fn passes_quick_test(&self, gl: &F) -> bool {
        gl.precedent().is_some_and(|precedent| self.follows(gl, precedent))
    }

    fn subject(&self, gl: &F) -> Option<Object> {
        self.texture.subject(gl)
    }

    fn needs_images(&self) -> bool {
        true
    }
}

impl SubImage {
    fn check_all(&self, gl: &impl TransferFacts) -> Checked {
        let (device, size) = (gl.device(), self.region.size);
        let (target, texture) = self.texture.resolve(gl, |target| self.accepts(target))?;
        self.source.can_be_read(gl)?;
        level_exists(device, target.kind, self.level)?;
        texture_size::at_least(size, 0)?;
        match self.source {
            Source::Pixels { format, kind, pointer } => {
                let image = early(self.image(gl, target, texture))?;
                let pixels = pixel_format::describe(gl, format, kind)?;
                let image = image?;
                let internal = Format::of(image.format);
                unpack_buffer::holds_pixels(gl, pointer, self.dimensions, size, pixels)?;
                self.is_inside(target.kind, image, internal)?;
                pixel_format::can_fill(gl, pixels, known(internal)?)?;
                compressed::has_encoder(gl, known(internal)?)
            }
            Source::Compressed { format, bytes, pointer } => {
                let (internal, block) = compressed::format_of_part(gl, format)?;
                texture_format::suits(gl, internal, target.kind)?;
                compressed::data_fits(gl, internal, block, size, bytes, pointer)?;
                let image = self.image(gl, target, texture)?;
                compressed::matches_image(internal, image)?;
                self.is_inside(target.kind, image, Some(internal))
            }
            Source::Framebuffer => {
                let image = self.image(gl, target, texture)?;
                let internal = Format::of(image.format);
                self.is_inside(target.kind, image, internal)?;
                texture_copy::can_read_as(gl, known(internal)?, true)
            }
        }
    }

    /// For a call that has passed its check.
    fn as_precedent(&self, gl: &impl TransferFacts) -> Option<Precedent> {
        let arguments = self.arguments()?;
        let (target, texture) = self.texture.locate(gl)?;
        let internal = Format::of(gl.image(texture, target.face_index(), self.level)?.format)?;
        let is_plain = internal.block().is_none() && (target.kind != TextureKind::Cube || target.face.is_some());
        let is_conclusive = internal.is_sized() || !gl.device().is_es();
        is_plain.then_some(Precedent { arguments, target, internal_format: internal.value, is_conclusive })
    }

    /// Whether the call is valid because one like it was. This takes a fraction of the whole check's time.
    #[inline(always)]
    fn follows(&self, gl: &impl TransferFacts, precedent: Precedent) -> bool {
        let (name, target) =
            (if let TextureArgument::Named(name) = self.texture { Some(name) } else { None }, precedent.target);
        self.is_like(precedent)
            && matches!(gl.unpack_buffer(), Some(Binding::Empty))
            && name.is_none_or(|name| gl.texture_kind(name) == Some(target.kind))
            && self.fits(precedent, gl.image(TextureRef { kind: target.kind, name }, target.face_index(), self.level))
    }

    /// With [`Self::fits`], and with no unpack buffer, that makes it as valid as the precedent.
    #[inline(always)]
    pub fn is_like(&self, precedent: Precedent) -> bool {
        matches!(self.source, Source::Pixels { pointer, .. } if pointer as u64 >= LOWEST_ADDRESS)
            && self.arguments() == Some(precedent.arguments)
            && self.region.size.shortest() >= 0
    }

    #[inline(always)]
    pub fn fits(&self, precedent: Precedent, image: Option<Image>) -> bool {
        let Some(image) = image else { return false };
        image.format == precedent.internal_format && self.axis_outside(precedent.target.kind, image).is_none()
    }

    #[inline(always)]
    fn arguments(&self) -> Option<(u32, u32, i32, u32, u32)> {
        let Source::Pixels { format, kind, .. } = self.source else { return None };
        let target = match self.texture {
            TextureArgument::Bound(target) => Some(target).filter(|&target| target != 0)?,
            TextureArgument::Named(_) => 0,
        };
        Some((self.dimensions as u32, target, self.level, format, kind))
    }

    #[inline]
    fn accepts(&self, target: Target) -> bool {
        // By name, a cube map is changed as six layers.
        if target.kind == TextureKind::Cube && target.face.is_none() {
            return self.texture.is_named() && self.dimensions == 3;
        }
        let suits_source = target.kind != TextureKind::Rectangle || !matches!(self.source, Source::Compressed { .. });
        suits_source && !target.proxy && target.kind.takes_pixels() && target.kind.dimensions() == self.dimensions
    }

    #[inline]
    fn image(&self, gl: &impl TransferFacts, target: Target, texture: TextureRef) -> Checked<Image> {
        let is_whole_cube = target.kind == TextureKind::Cube && target.face.is_none();
        let is_copy = matches!(self.source, Source::Framebuffer);
        let face =
            if is_whole_cube && is_copy { self.region.offset[2].clamp(0, 5) as usize } else { target.face_index() };
        let mut image = known(gl.image(texture, face, self.level))?;
        // To the driver's queries, an empty image looks like none, and it can take an empty region.
        ensure(image.is_defined(), || {
            Violation::from(NoImage { level: self.level }).doubtful_if(self.region.size.is_empty())
        })?;
        if is_whole_cube {
            // A copy needs only the face that it writes, in most drivers' reading.
            mipmap::is_cube_complete(gl, texture, self.level).amend(|violation| violation.doubtful_if(is_copy))?;
            image.size.0[2] = 6;
        }
        Ok(image)
    }

    #[inline]
    fn is_inside(&self, kind: TextureKind, image: Image, format: Option<&Format>) -> Checked {
        if let Some((axis, start, end)) = self.axis_outside(kind, image) {
            return Err(
                OutOfBounds { axis: ['x', 'y', 'z'][axis], start, end, level: self.level, size: image.size }.into()
            );
        }
        format.and_then(Format::block).map_or(Ok(()), |block| compressed::is_aligned(block, self.region, image))
    }

    /// The first axis on which the region leaves the image, with the region's start and end on it.
    #[inline(always)]
    fn axis_outside(&self, kind: TextureKind, image: Image) -> Option<(usize, i64, i64)> {
        for axis in 0..3 {
            let border = if image.border != 0 && axis < kind.axes() { i64::from(image.border) } else { 0 };
            let start = i64::from(self.region.offset[axis]);
            let end = start + i64::from(self.region.size.0[axis]);
            if start < -border || end > i64::from(image.size.0[axis]) - border {
                return Some((axis, start, end));
            }
        }
        None
    }
}
