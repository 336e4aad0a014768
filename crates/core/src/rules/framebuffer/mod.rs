//! Framebuffers and renderbuffers.

pub mod attachment;
pub mod blit;
mod facts;
pub mod framebuffer_incomplete;
pub mod renderbuffer;

pub use facts::{Attachment, FramebufferFacts, FramebufferRef, Side};

rule_files!(attachment, framebuffer_incomplete, blit, renderbuffer);
