//! Framebuffers and renderbuffers.

pub mod attachment;
pub mod blit;
pub mod buffers;
pub mod clear;
pub mod contents;
mod facts;
pub mod framebuffer_incomplete;
pub mod object;
mod point;
pub mod renderbuffer;

pub use facts::{Attachment, FramebufferFacts, FramebufferRef, Side};

pub use object::FramebufferArgument;

rule_files!(object, attachment, point, contents, buffers, framebuffer_incomplete, blit, renderbuffer);
