//! The commands that give one level of a texture a new image: `glTexImage*`, `glCompressedTexImage*`
//! and `glCopyTexImage*`.

use super::{TransferFacts, compressed, pixel_format, pointer, texture_copy, unpack_buffer};
use crate::gl::enums::*;
use crate::gl::{Api, Binding, Compression, Device, Extent, Feature, Format, Object, Target, TextureKind};
use crate::rules::framebuffer::framebuffer_incomplete::has_status;
use crate::rules::framebuffer::{FramebufferRef, Side};
use crate::rules::texture::texture_image::{BadBorder, can_have_mipmaps, level_exists};
use crate::rules::texture::{TextureArgument, texture_format, texture_object, texture_size};
use crate::rules::vertex::LOWEST_ADDRESS;
use crate::rules::{Amend, Check, Checked, Violation, early, ensure, unsure_unless};

/// Where an image's texels come from.
#[derive(Clone, Copy)]
pub enum Source {
    Pixels { format: u32, kind: u32, pointer: usize },
    Compressed { format: u32, bytes: i32, pointer: usize },
    Framebuffer,
}

impl Source {
    /// `None` for a copy.
    #[inline(always)]
    pub fn pointer(self) -> Option<usize> {
        if let Self::Pixels { pointer, .. } | Self::Compressed { pointer, .. } = self { Some(pointer) } else { None }
    }

    /// Drivers look at a copy's framebuffer before most of its arguments.
    #[inline(always)]
    pub(super) fn can_be_read(self, gl: &impl TransferFacts) -> Checked {
        match matches!(self, Self::Framebuffer).then(|| gl.read_source()).flatten() {
            Some(source) => has_status(gl, FramebufferRef::Bound(Side::Read), source.status),
            None => Ok(()),
        }
    }

    #[inline(always)]
    pub(super) fn is_somewhere(self, gl: &impl TransferFacts, size: Extent, lacks: Option<&'static str>) -> Checked {
        match self.pointer() {
            Some(given)
                if (given as u64) < LOWEST_ADDRESS
                    && !size.is_empty()
                    && matches!(gl.unpack_buffer(), Some(Binding::Empty)) =>
            {
                pointer::is_address(gl, given, GL_PIXEL_UNPACK_BUFFER, lacks, true)
            }
            _ => Ok(()),
        }
    }
}

pub struct NewImage {
    pub dimensions: usize,
    pub target: u32,
    pub level: i32,
    pub format: u32,
    pub size: Extent,
    pub border: i32,
    pub source: Source,
}

impl<F: TransferFacts> Check<F> for NewImage {
    fn check(&self, gl: &F) -> Checked {
        let device = gl.device();
        let (target, texture) = TextureArgument::Bound(self.target).resolve(gl, |target| self.accepts(target))?;
        // OES_compressed_paletted_texture gives the level another meaning: less than zero counts mipmaps.
        unsure_unless(!(GL_PALETTE4_RGB8_OES..=GL_PALETTE8_RGB5_A1_OES).contains(&self.format))?;
        level_exists(device, target.kind, self.level)?;
        self.source.can_be_read(gl)?;
        self.border_is_allowed(device, target.kind)?;
        texture_size::at_least(self.size, 0)?;
        if !target.proxy {
            self.source.is_somewhere(gl, self.size, None)?;
        }
        match self.source {
            Source::Pixels { format, kind, pointer } => {
                // Drivers look at the pixels first, but know stencil pixels even where no texture takes them.
                if format == GL_STENCIL_INDEX {
                    texture_format::for_texture(gl, self.format, GL_INVALID_VALUE)?;
                }
                let pixels = early(pixel_format::describe(gl, format, kind))?;
                let internal = texture_format::for_texture(gl, self.format, GL_INVALID_VALUE)?;
                compressed::takes_plain_pixels(device, internal, GL_INVALID_VALUE)?;
                let pixels = pixels?;
                self.can_be_encoded(gl, internal, target.kind)?;
                pixel_format::can_fill(gl, pixels, internal)?;
                texture_object::is_mutable(gl, target, texture)?;
                self.fits(device, target)?;
                if !target.proxy {
                    unpack_buffer::holds_pixels(gl, pointer, self.dimensions, self.size, pixels)?;
                }
                texture_format::is_not_sized_bgra(gl, internal, GL_INVALID_VALUE, GL_BGRA)?;
                compressed::has_encoder(gl, internal)
            }
            Source::Compressed { bytes, pointer, .. } => {
                let (internal, block) = compressed::specific_format(gl, self.format)?;
                texture_format::suits(gl, internal, target.kind)?;
                texture_object::is_mutable(gl, target, texture)?;
                self.fits(device, target)?;
                // A proxy reads no data, and drivers differ on whether its size must still be right.
                if target.proxy {
                    Ok(())
                } else {
                    compressed::data_fits(gl, internal, block, self.size, bytes, pointer)
                }
            }
            Source::Framebuffer => {
                let internal = texture_copy::internal_format(gl, self.format)?;
                let error = if device.has(Feature::Es3) { GL_INVALID_OPERATION } else { GL_INVALID_ENUM };
                compressed::takes_plain_pixels(device, internal, error)?;
                self.can_be_encoded(gl, internal, target.kind)?;
                texture_object::is_mutable(gl, target, texture)?;
                self.fits(device, target)?;
                texture_copy::can_read_as(gl, internal, false)
            }
        }
    }

    fn subject(&self, gl: &F) -> Option<Object> {
        TextureArgument::Bound(self.target).subject(gl)
    }
}

impl NewImage {
    fn accepts(&self, target: Target) -> bool {
        let suits_source = match self.source {
            Source::Pixels { .. } => true,
            Source::Compressed { .. } => target.kind != TextureKind::Rectangle,
            Source::Framebuffer => !target.proxy,
        };
        let names_one_image = target.kind != TextureKind::Cube || !target.is_bindable();
        suits_source && names_one_image && target.kind.takes_pixels() && target.kind.dimensions() == self.dimensions
    }

    fn border_is_allowed(&self, device: &Device, kind: TextureKind) -> Checked {
        let violation = |allowed| Violation::from(BadBorder { given: self.border, allowed });
        if self.border != 0 && !device.is_es() && matches!(self.source, Source::Compressed { .. }) {
            return Err(violation("0").raising(GL_INVALID_OPERATION).into());
        }
        let most = i32::from(device.api == Api::Compatibility && kind != TextureKind::Rectangle);
        ensure((0..=most).contains(&self.border), || violation(if most == 1 { "0 or 1" } else { "0" }))
    }

    /// Only for some formats does the specification say that the driver will not compress the image.
    fn can_be_encoded(&self, gl: &impl TransferFacts, internal: &Format, kind: TextureKind) -> Checked {
        let compression = internal.block().map(|block| block.compression);
        let is_left_open = !matches!(compression, None | Some(Compression::Rgtc | Compression::Etc2));
        texture_format::suits(gl, internal, kind).amend(|violation| violation.doubtful_if(is_left_open))?;
        let has_border = compression.is_some() && self.border != 0;
        ensure(!has_border, || {
            Violation::from(BadBorder { given: self.border, allowed: "0" }).raising(GL_INVALID_OPERATION)
        })
    }

    fn fits(&self, device: &Device, target: Target) -> Checked {
        if self.border > 0 && !target.proxy {
            texture_size::leaves_room_for_border(self.size, target.kind)?;
        }
        texture_size::fits(device, target, self.level, self.size, self.border)?;
        if self.level > 0 { can_have_mipmaps(device, self.size, GL_INVALID_VALUE) } else { Ok(()) }
    }
}
