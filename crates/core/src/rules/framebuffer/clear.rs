//! Clearing and invalidating the buffers of a framebuffer.

use super::contents;
use super::framebuffer_incomplete::is_complete;
use super::object::{exists, has_point};
use super::{FramebufferArgument, FramebufferFacts, FramebufferRef, Side};
use crate::gl::enums::*;
use crate::gl::{Elements, Feature, Limit};
use crate::rules::context::argument::{below, must_be, not_negative, one_of, only_bits};
use crate::rules::{Amend, Check, Checked, Choices, early, known};

pub const BITS: Choices = choices!(GL_COLOR_BUFFER_BIT GL_DEPTH_BUFFER_BIT GL_STENCIL_BUFFER_BIT);
pub const OF_FLOATS: Choices = choices!(GL_COLOR GL_DEPTH);
pub const OF_INTEGERS: Choices = choices!(GL_COLOR GL_STENCIL);
pub const OF_UNSIGNED: Choices = choices!(GL_COLOR);
pub const OF_PAIRS: Choices = choices!(GL_DEPTH_STENCIL);
const OF_WINDOW: Choices = choices!(GL_COLOR GL_DEPTH GL_STENCIL GL_BACK_LEFT GL_FRONT_LEFT GL_BACK_RIGHT GL_FRONT_RIGHT
    GL_ACCUM GL_AUX0 GL_AUX1 GL_AUX2 GL_AUX3);

pub struct Clear(pub u32);

impl<F: FramebufferFacts> Check<F> for Clear {
    #[inline]
    fn check(&self, gl: &F) -> Checked {
        let legacy = if gl.device().has(Feature::Legacy) { GL_ACCUM_BUFFER_BIT } else { 0 };
        only_bits("mask", self.0 & !legacy, BITS)?;
        let is_complete = early(is_complete(gl, FramebufferRef::Bound(Side::Draw)))?;
        if gl.reviews() { contents::clear_reaches(gl, self.0) } else { is_complete }
    }
}

pub struct ClearBuffer {
    pub framebuffer: FramebufferRef,
    pub buffer: u32,
    pub index: i32,
    /// Those that the command's type of value is for.
    pub buffers: Choices,
}

impl<F: FramebufferFacts> Check<F> for ClearBuffer {
    fn check(&self, gl: &F) -> Checked {
        let is_complete = early(exists(gl, self.framebuffer).and_then(|()| is_complete(gl, self.framebuffer)))?;
        one_of(gl, "buffer", self.buffer, self.buffers)?;
        not_negative("drawbuffer", self.index)?;
        match self.buffer {
            GL_COLOR => below(gl.device(), "drawbuffer", self.index as u32, Limit::DrawBuffers)?,
            _ => must_be(self.index == 0, "drawbuffer", self.index.into(), "0 for depth and stencil")?,
        }
        is_complete?;
        // Colours have a mask for each draw buffer.
        let mask = bits_of(self.buffer) & !GL_COLOR_BUFFER_BIT;
        let is_bound = matches!(self.framebuffer, FramebufferRef::Bound(_));
        if gl.reviews() && is_bound && mask != 0 { contents::clear_reaches(gl, mask) } else { Ok(()) }
    }
}

pub struct Invalidate {
    pub framebuffer: FramebufferArgument,
    pub count: i32,
    pub points: Elements<u32>,
    /// `None` for all of it.
    pub size: Option<[i32; 2]>,
}

impl<F: FramebufferFacts> Check<F> for Invalidate {
    fn check(&self, gl: &F) -> Checked {
        not_negative("numAttachments", self.count)?;
        let [width, height] = self.size.unwrap_or_default();
        not_negative("width", width)?;
        not_negative("height", height)?;
        let (_, name) = self.framebuffer.resolve(gl)?;
        let each = |index| has_point(gl, name, known(self.points.get(index))?, OF_WINDOW);
        (0..self.count as usize).try_for_each(each).or_code(gl, GL_INVALID_ENUM)
    }
}

/// Those of `glClear` for a buffer of `glClearBuffer*`.
pub fn bits_of(buffer: u32) -> u32 {
    match buffer {
        GL_COLOR => GL_COLOR_BUFFER_BIT,
        GL_DEPTH => GL_DEPTH_BUFFER_BIT,
        GL_STENCIL => GL_STENCIL_BUFFER_BIT,
        _ => GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT,
    }
}
