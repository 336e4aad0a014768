//! Builds a picture of each frame for the rules to ask.

use crate::context::Context;
use crate::dispatch::{Observer, Typed};
use glvet_core::gl::Command;

pub struct Frames;

impl Observer for Frames {
    fn start(_: &Context) -> Option<Self> {
        None
    }

    fn wants(&self, _: Command, _: &dyn Typed) -> bool {
        false
    }
}
