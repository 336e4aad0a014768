//! Reading the window, just before it is shown.

use super::state::{can_read_back, color_targets, has_depth, is_complete, window_area};
use crate::context::Context;
use crate::facts::Live;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Area, Encoding, Feature};
use glvet_core::rules::frame::Window;
use glvet_core::rules::framebuffer::{FramebufferFacts, Side};

/// Its size, and a few rows of what is asked for. `None` if another framebuffer is bound.
pub fn window(context: &Context, with_colours: bool, with_depth: bool) -> Option<Window> {
    const ROWS: i32 = 7;
    context.with_tools(|scope| {
        let (gl, device) = (Live::of(context), context.native());
        (can_read_back(context) && gl.bound_framebuffer(Side::Draw)? == 0 && is_complete(&gl)).then_some(())?;
        let buffer = color_targets(&gl, scope, 0, &[])?.first()?.buffer;
        let area = window_area(scope, buffer)?;
        let rows = |buffer, encoding| {
            let row = |index| Area { y: area.height * index / (ROWS + 1), height: 1, ..area };
            (1..=ROWS).filter_map(|index| scope.read(buffer, row(index), encoding, 0)).collect()
        };
        let mut window = Window { area, ..Window::default() };
        if with_colours {
            window.translucent_rows = rows(Some(buffer), Encoding::Bytes);
        }
        if with_depth && !device.is_es() && has_depth(&gl, 0)? {
            window.depth_rows = rows(None, Encoding::Depth);
            window.depth_bits = match device.has(Feature::DepthStencilAttachment) {
                true => context.driver.attachment_parameter(
                    GL_FRAMEBUFFER,
                    GL_DEPTH,
                    GL_FRAMEBUFFER_ATTACHMENT_DEPTH_SIZE,
                )?,
                false => context.driver.integer(GL_DEPTH_BITS)?,
            };
        }
        Some(window)
    })
}
