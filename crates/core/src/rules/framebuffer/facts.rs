//! What a rule may ask about framebuffers and renderbuffers.

use crate::gl::enums::*;
use crate::gl::{Extent, Image, Object, TextureKind};
use crate::rules::texture::TextureFacts;
use crate::text::counted;
use std::fmt;

pub trait FramebufferFacts: TextureFacts {
    fn bound_renderbuffer(&self) -> Option<u32>;
    fn bound_framebuffer(&self, side: Side) -> Option<u32>;
    fn status(&self, framebuffer: FramebufferRef) -> Option<u32>;
    /// Those of the default framebuffer are the window system's business, so it has none.
    fn attachments(&self, framebuffer: FramebufferRef) -> Option<Vec<Attachment>>;
    /// `GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE`, for a point that this kind of framebuffer has.
    fn attachment_type(&self, framebuffer: FramebufferRef, point: u32) -> Option<u32>;
    /// Its image, and its number of samples.
    fn renderbuffer(&self, name: u32) -> Option<(Image, i32)>;
    /// The buffers that the bound draw framebuffer's outputs go to.
    fn draw_buffers(&self) -> Option<Vec<u32>>;
    /// The colour buffer that is read from the bound read framebuffer.
    fn read_buffer(&self) -> Option<u32>;
    /// Whether `glColorMask` lets any component of this draw buffer through.
    fn writes_color(&self, draw_buffer: u32) -> Option<bool>;
    /// `GL_SAMPLES` of the bound draw framebuffer.
    fn draw_samples(&self) -> Option<i32>;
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

impl FramebufferRef {
    pub fn name(self, gl: &impl FramebufferFacts) -> Option<u32> {
        match self {
            Self::Bound(side) => gl.bound_framebuffer(side),
            Self::Named(name) => Some(name),
        }
    }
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

impl Attachment {
    pub fn area(&self) -> Option<Extent> {
        self.image.map(|image| Extent([image.size.0[0], image.size.0[1], 1]))
    }
}
