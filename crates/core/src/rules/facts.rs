//! What a rule may ask about the context.

use crate::gl::enums::*;
use crate::gl::{Device, Format, Image, Object, Setting, TextureKind, Unpack};
use crate::text::{counted, either};
use std::fmt;

/// Each answer is `None` where it cannot be had.
pub trait Facts {
    fn device(&self) -> &Device;

    /// The name bound to the active unit.
    fn bound_texture(&self, kind: TextureKind) -> Option<u32>;
    fn bound_renderbuffer(&self) -> Option<u32>;
    fn name(&self, object: Object) -> Option<Name>;
    fn texture_kind(&self, name: u32) -> Option<TextureKind>;
    fn is_immutable(&self, texture: TextureRef) -> Option<bool>;
    fn image(&self, texture: TextureRef, face: usize, level: i32) -> Option<Image>;
    fn setting(&self, texture: TextureRef, setting: Setting) -> Option<i32>;
    fn unpack(&self) -> Option<Unpack>;
    fn unpack_buffer(&self) -> Option<Option<BufferState>>;
    fn bound_framebuffer(&self, side: Side) -> Option<u32>;
    fn read_source(&self) -> Option<ReadSource>;
    fn generates_mipmaps(&self, kind: TextureKind, format: &Format) -> Option<bool>;
    /// `target` is `GL_RENDERBUFFER` or a multisample texture target.
    fn sample_counts(&self, target: u32, format: &Format) -> Option<SampleCounts>;
}

/// A texture whose kind is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TextureRef {
    pub kind: TextureKind,
    /// `None` is the one bound to the active unit, whose name may since have gone to another texture.
    pub name: Option<u32>,
}

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Name {
    /// Never generated, or deleted.
    Unused,
    /// Generated, but no object until it is first bound.
    Reserved,
    /// One of those two.
    NoObject,
    Object,
}

/// The buffer bound to `GL_PIXEL_UNPACK_BUFFER`.
#[derive(Clone, Copy, Debug)]
pub struct BufferState {
    pub name: u32,
    pub size: u64,
    /// A persistent mapping does not count.
    pub is_mapped: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Draw,
    Read,
}

impl Side {
    /// `GL_FRAMEBUFFER` means the draw side everywhere but in `glBindFramebuffer`.
    #[inline]
    pub fn of(target: u32) -> Option<Self> {
        match target {
            GL_FRAMEBUFFER | GL_DRAW_FRAMEBUFFER => Some(Self::Draw),
            GL_READ_FRAMEBUFFER => Some(Self::Read),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FramebufferRef {
    Bound(Side),
    Named(u32),
}

/// An image attached to a framebuffer.
#[derive(Clone, Copy, Debug)]
pub struct Attachment {
    pub point: u32,
    pub object: Object,
    /// `None` for a renderbuffer.
    pub kind: Option<TextureKind>,
    pub level: i32,
    pub layer: i32,
    pub is_layered: bool,
    /// `None` where it cannot be found out.
    pub image: Option<Image>,
    pub samples: i32,
    pub fixed_locations: bool,
}

/// What follows the object's name in a description.
impl fmt::Display for Attachment {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(kind) = self.kind {
            write!(f, ", {kind} level {}", self.level)?;
            match self.is_layered {
                true => f.write_str(", layered")?,
                false if kind.is_array() || kind == TextureKind::D3 => write!(f, ", layer {}", self.layer)?,
                false => {}
            }
        }
        self.image.map_or(Ok(()), |image| write!(f, ", {image}"))?;
        write!(f, ", {}", counted(self.samples.max(0) as u64, "sample"))?;
        if self.fixed_locations { Ok(()) } else { f.write_str(" at locations that are not fixed") }
    }
}

/// What the read framebuffer object offers a copy: the format of each buffer, or zero.
#[derive(Clone, Copy, Debug)]
pub struct ReadSource {
    pub status: u32,
    pub samples: i32,
    pub color: u32,
    pub depth: u32,
    pub stencil: u32,
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Unused => "it was deleted, or never generated",
            Self::Reserved => "its name was generated, but has never been bound",
            Self::NoObject => "it was deleted, or has never been bound",
            Self::Object => "it exists",
        })
    }
}

/// The sample counts that a format supports, as `GL_SAMPLES` lists them: highest first, then zeros.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct SampleCounts(pub [i32; 16]);

impl SampleCounts {
    #[inline]
    pub fn highest(&self) -> i32 {
        self.0[0]
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = i32> {
        self.0.into_iter().filter(|&count| count > 0)
    }
}

impl fmt::Display for SampleCounts {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.highest() == 0 {
            return f.write_str("no multisampling");
        }
        let noun = if self.highest() == 1 { "sample" } else { "samples" };
        write!(f, "{} {noun}", either(self.iter().rev()))
    }
}
