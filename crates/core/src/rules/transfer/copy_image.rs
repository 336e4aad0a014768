//! `glCopyImageSubData`.

use super::whole_level::{self, Undefined};
use super::{TransferFacts, compressed};
use crate::gl::enums::*;
use crate::gl::{Enum, Extent, Format, Image, Object, ObjectKind, Region, TextureKind};
use crate::rules::context::argument::{must_be, one_of};
use crate::rules::context::name;
use crate::rules::draw::texture_incomplete::{self, Sampling};
use crate::rules::framebuffer::blit::may_resolve_itself;
use crate::rules::texture::texture_object::{WrongKind, existing};
use crate::rules::texture::{TextureRef, texture_size};
use crate::rules::{Amend, Check, Checked, Choices, Stop, Violation, by_elimination, ensure, known, unsure_unless};

rules! {
    "copy-image" for "glCopyImageSubData*";

    Formats { from: Enum, to: Enum, because: String } => "formats", Error GL_INVALID_OPERATION, "18.3.2";
        says "{from} cannot be copied to {to}: {because}";
        why "The copy moves bits, and converts nothing. A compressed block stands for one texel of its own size.";
        fix "use formats of one size, or glBlitFramebuffer, which converts";

    Samples { from: i32, to: i32 } => "samples", Error GL_INVALID_OPERATION, "18.3.2";
        says "the source has {from} samples, and the destination {to}";
        why "The copy does not resolve samples.";
        fix "resolve with glBlitFramebuffer";

    Incomplete { object: Object, problem: String } => "incomplete", Error GL_INVALID_OPERATION, "18.3.2";
        says "{object} is not complete: {problem}";
        why "Both textures must be complete under their own filters, though the copy samples nothing.";
        fix "set GL_TEXTURE_MIN_FILTER to GL_NEAREST, or allocate the texture with glTexStorage*";
}

const TARGETS: Choices = choices!(GL_TEXTURE_2D GL_RENDERBUFFER GL_TEXTURE_3D GL_TEXTURE_2D_ARRAY GL_TEXTURE_CUBE_MAP
    GL_TEXTURE_CUBE_MAP_ARRAY GL_TEXTURE_2D_MULTISAMPLE GL_TEXTURE_2D_MULTISAMPLE_ARRAY GL_TEXTURE_1D GL_TEXTURE_1D_ARRAY
    GL_TEXTURE_RECTANGLE);

#[derive(Clone, Copy)]
pub struct End {
    pub name: u32,
    pub target: u32,
    pub level: i32,
    pub offset: [i32; 3],
}

pub struct CopyImage {
    pub from: End,
    pub to: End,
    /// In the source's texels.
    pub size: Extent,
}

impl End {
    pub fn object(self) -> Object {
        if self.target == GL_RENDERBUFFER { ObjectKind::Renderbuffer } else { ObjectKind::Texture }.named(self.name)
    }

    fn texture(self) -> Option<TextureRef> {
        Some(TextureRef { kind: TextureKind::of(self.target)?, name: Some(self.name) })
    }

    fn image(self, gl: &impl TransferFacts, level_parameter: &'static str) -> Checked<Image> {
        let (object, level) = (self.object(), self.level);
        let Some(texture) = self.texture() else {
            name::exists(gl, object)
                .amend(|violation| violation.raising(GL_INVALID_VALUE))
                .or_code(gl, GL_INVALID_OPERATION)?;
            must_be(level == 0, level_parameter, level.into(), "0 for a renderbuffer")?;
            return known(gl.renderbuffer(self.name)).map(|(image, _)| image);
        };
        let kind = existing(gl, self.name, GL_INVALID_VALUE).or_code(gl, GL_INVALID_OPERATION)?;
        let wrong = || Violation::from(WrongKind { name: self.name, kind, accepted: texture.kind.to_string() });
        ensure(kind == texture.kind, || wrong().raising(GL_INVALID_ENUM)).or_code(gl, GL_INVALID_OPERATION)?;
        self.is_complete(gl, texture)?;
        let mut image = whole_level::image(gl, texture, level, self.offset[2])?;
        ensure(image.is_defined(), || Undefined { object, level }).or_code(gl, GL_INVALID_VALUE)?;
        if kind == TextureKind::D1Array {
            image.size.0.swap(1, 2);
        }
        Ok(image)
    }

    /// Drivers differ on whether the filters count. That a format cannot be filtered does not.
    fn is_complete(self, gl: &impl TransferFacts, texture: TextureRef) -> Checked {
        if !gl.has_raised(GL_INVALID_OPERATION) {
            return Ok(());
        }
        let Some(sampling) = Sampling::read(|setting| gl.setting(texture, setting)) else { return Ok(()) };
        let check = |sampling| texture_incomplete::check(gl, texture, sampling);
        let (Err(Stop::Violation(_)), Err(Stop::Violation(found))) = (check(sampling.unfiltered()), check(sampling))
        else {
            return Ok(());
        };
        let message = found.message();
        let problem = message.split_once(": ").map_or(message.as_str(), |(_, problem)| problem).into();
        Err(Incomplete { object: self.object(), problem }.into())
    }

    fn holds(self, image: Image, format: &Format, size: Extent) -> Checked {
        let region = Region { offset: self.offset, size };
        // Drivers differ on which axis has the layers of such an array.
        let is_unclear = self.target == GL_TEXTURE_1D_ARRAY;
        whole_level::holds(self.object(), self.level, image, region)
            .amend(|violation| violation.doubtful_if(is_unclear || format.block().is_some()))?;
        let aligned = format.block().map_or(Ok(()), |block| compressed::is_aligned(block, region, image));
        aligned.amend(|violation| violation.raising(GL_INVALID_VALUE)).only_explains()
    }

    fn samples(self, gl: &impl TransferFacts) -> Option<i32> {
        self.texture().map_or_else(|| Some(gl.renderbuffer(self.name)?.1), |texture| gl.samples(texture))
    }
}

impl<F: TransferFacts> Check<F> for CopyImage {
    fn check(&self, gl: &F) -> Checked {
        one_of(gl, "srcTarget", self.from.target, TARGETS)?;
        one_of(gl, "dstTarget", self.to.target, TARGETS)?;
        texture_size::at_least(self.size, 0)?;
        let in_source = |violation: Violation| violation.with_notes(["that is the copy's source".into()]);
        let in_destination = |violation: Violation| violation.with_notes(["that is the copy's destination".into()]);
        let (source, destination) =
            (self.from.image(gl, "srcLevel").amend(in_source)?, self.to.image(gl, "dstLevel").amend(in_destination)?);
        let (from, to) = (known(Format::of(source.format))?, known(Format::of(destination.format))?);
        let block =
            |format: &Format| format.block().map_or([1; 3], |block| [block.width.into(), block.height.into(), 1]);
        let scaled = |axis: usize| {
            (self.size.0[axis] as u32).div_ceil(block(from)[axis]).saturating_mul(block(to)[axis]).min(i32::MAX as u32)
        };
        let size =
            if block(from) == block(to) { self.size } else { Extent(std::array::from_fn(|axis| scaled(axis) as i32)) };
        self.from.holds(source, from, self.size).amend(in_source)?;
        self.to.holds(destination, to, size).or_code(gl, GL_INVALID_OPERATION).amend(in_destination)?;
        let formats = |because| Formats { from: Enum(from.value), to: Enum(to.value), because };
        let bits = |format: &Format| format.texel_bits().or(format.block().map(|block| u32::from(block.bytes) * 8));
        if let Some((first, second)) = bits(from).zip(bits(to)) {
            ensure(first == second, || {
                formats(format!("one has {first} bits in a texel or a block, and the other {second}"))
            })?;
        }
        let (first, second) = (known(self.from.samples(gl))?, known(self.to.samples(gl))?);
        // Drivers differ on whether one sample is the same as none.
        ensure(first == second, || {
            Violation::from(Samples { from: first, to: second }).doubtful_if(first.max(second) < 2)
        })
        .left_to_driver(gl)
        .amend(|violation| violation.doubtful_if(may_resolve_itself(gl.device())))?;
        unsure_unless(from.value != to.value)?;
        by_elimination(gl, GL_INVALID_OPERATION, || formats("they are not of one class".into()))
    }
}
