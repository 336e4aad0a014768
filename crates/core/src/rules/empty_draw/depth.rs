//! Why every fragment of a draw fails the depth test.

use super::causes::DepthTest;
use super::colour::against;
use super::state::Loss;
use crate::gl::Enum;
use crate::gl::enums::*;
use crate::rules::Violation;
use crate::text::Extremes;

pub struct Evidence {
    pub function: u32,
    /// Of the draw's vertices, and in the buffer where it lands.
    pub depths: Option<Extremes>,
    pub stored: Option<Extremes>,
    pub cleared_to: Option<f32>,
    pub is_cleared_in_frame: bool,
}

impl Evidence {
    pub fn loss(&self) -> Loss {
        let depths = self.depths.map(|depths| format!(" with a depth of {depths}")).unwrap_or_default();
        let test = DepthTest { function: Enum(self.function), stored: depths + &against(self.stored) };
        Loss::new(Violation::from(test).with_help(self.help()))
    }

    fn help(&self) -> &'static str {
        const STEP: f32 = 2e-5;
        let is_as_cleared = self
            .stored
            .zip(self.cleared_to)
            .is_some_and(|(Extremes(least, most), value)| (least - value).abs() < STEP && (most - value).abs() < STEP);
        let is_as_drawn = self
            .stored
            .zip(self.depths)
            .is_some_and(|(stored, own)| stored.0 > own.0 - STEP && stored.1 < own.1 + STEP);
        match (self.function, self.cleared_to) {
            (GL_NEVER, _) => "GL_NEVER passes nothing; check glDepthFunc",
            (GL_EQUAL, _) if is_as_cleared => {
                "GL_EQUAL needs the depth of an earlier pass; set glDepthFunc back to GL_LESS"
            }
            (GL_LESS | GL_LEQUAL, Some(0.0)) if is_as_cleared => {
                "clear the depth to 1 with glClearDepth, or test with GL_GREATER"
            }
            (GL_GREATER | GL_GEQUAL, Some(1.0)) if is_as_cleared => {
                "clear the depth to 0 with glClearDepth, or test with GL_LESS"
            }
            _ if is_as_cleared && is_as_drawn => {
                "the draw lies on the far plane, as a sky does; draw it with GL_LEQUAL"
            }
            _ if is_as_cleared => "",
            _ if !self.is_cleared_in_frame => {
                "clear the depth buffer in each frame, with GL_DEPTH_BUFFER_BIT in glClear"
            }
            _ if is_as_drawn => {
                "an earlier draw lies in the same place: set this one's own matrix before it, or use GL_LEQUAL for a second pass"
            }
            _ => "an earlier draw lies in front of it; if this is an overlay, disable GL_DEPTH_TEST for it",
        }
    }
}
