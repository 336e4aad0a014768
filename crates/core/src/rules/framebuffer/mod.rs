//! Framebuffers and renderbuffers.

pub mod attachment;
pub mod blit;
pub mod buffers;
pub mod clear;
mod facts;
pub mod framebuffer_incomplete;
pub mod object;
pub mod renderbuffer;

pub use facts::{Attachment, FramebufferFacts, FramebufferRef, Side};

pub use object::FramebufferArgument;

rule_files!(object, attachment, buffers, framebuffer_incomplete, blit, renderbuffer);
