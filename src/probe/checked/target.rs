//! Reading where a fragment shader's colours go.

use crate::context::Context;
use crate::driver::Scope;
use crate::facts::Live;
use glvet_core::gl::Enum;
use glvet_core::gl::enums::*;
use glvet_core::rules::context::NameFacts;
use glvet_core::rules::framebuffer::{FramebufferFacts, FramebufferRef, Side};
use glvet_core::rules::shader_value::instrument::{Limit, Output};
use glvet_core::rules::shader_value::target::{Destination, Target, limit};

/// `programs` are the originals, one of which has the fragment shader.
pub fn read(context: &Context, scope: &Scope, programs: &[u32], outputs: &[Output]) -> Option<Target> {
    let (gl, driver) = (Live::of(context), &context.driver);
    let (buffers, blends) = (gl.draw_buffers()?, driver.is_enabled(GL_BLEND)?);
    let mut target = Target { blends, tests_depth: driver.is_enabled(GL_DEPTH_TEST)?, ..Target::default() };
    for Output { name, element } in outputs {
        let index = match &**name {
            "gl_FragColor" => buffers.iter().position(|&buffer| buffer != GL_NONE).map(|index| index as u32),
            "gl_FragData" => Some(*element),
            _ => programs.iter().find_map(|&program| scope.output_location(program, name)).map(|first| first + element),
        };
        let buffer = index
            .and_then(|index| Some((index, *buffers.get(index as usize)?)))
            .filter(|(_, buffer)| *buffer != GL_NONE);
        let destination = buffer.and_then(|(index, buffer)| destination(&gl, scope, index, buffer, blends));
        target.encodes_srgb |=
            destination.is_some() && buffer.is_some_and(|(_, buffer)| encodes_srgb(&gl, buffer) == Some(true));
        target.destinations.push(destination);
    }
    // With floats, zero times NaN is still NaN.
    let are_clamped = target.destinations.iter().flatten().all(|own| own.limits[0] == Limit::Fraction);
    target.weighs_by_alpha = blends && are_clamped && driver.unsigned(GL_BLEND_SRC_RGB)? == GL_SRC_ALPHA;
    Some(target)
}

fn destination(gl: &Live, scope: &Scope, index: u32, buffer: u32, blends: bool) -> Option<Destination> {
    let (name, kind, mut limits) = if gl.bound_framebuffer(Side::Draw)? == 0 {
        (
            "the window".into(),
            GL_UNSIGNED_NORMALIZED,
            [Limit::Fraction, Limit::Fraction, Limit::Fraction, Limit::Unused],
        )
    } else {
        let attachments = gl.attachments(FramebufferRef::Bound(Side::Draw))?;
        let attachment = attachments.iter().find(|attachment| attachment.point == buffer)?;
        let get =
            |parameter| gl.context.driver.attachment_parameter(GL_DRAW_FRAMEBUFFER, buffer, parameter).unwrap_or(0);
        let format = attachment.image.map(|image| format!(" ({})", Enum(image.format))).unwrap_or_default();
        let kind = get(GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE) as u32;
        let limits = [0, 1, 2, 3].map(|component| limit(kind, get(GL_FRAMEBUFFER_ATTACHMENT_RED_SIZE + component)));
        (gl.describe(attachment.object) + &format, kind, limits)
    };
    for (limit, is_written) in limits.iter_mut().zip(scope.color_mask(index)?) {
        *limit = if is_written { *limit } else { Limit::Unused };
    }
    // Blending may use an alpha that is not stored.
    let is_factor = |query| matches!(gl.context.driver.unsigned(query), Some(GL_SRC_ALPHA | GL_ONE_MINUS_SRC_ALPHA));
    if limits[3] == Limit::Unused
        && limits != [Limit::Unused; 4]
        && blends
        && (is_factor(GL_BLEND_SRC_RGB) || is_factor(GL_BLEND_DST_RGB))
    {
        limits[3] = Limit::Fraction;
    }
    Some(Destination { name, limits, is_integer: matches!(kind, GL_INT | GL_UNSIGNED_INT) })
}

fn encodes_srgb(gl: &Live, buffer: u32) -> Option<bool> {
    let (device, driver) = (gl.context.native(), &gl.context.driver);
    let is_on =
        if device.defines(GL_FRAMEBUFFER_SRGB) { driver.is_enabled(GL_FRAMEBUFFER_SRGB)? } else { device.is_es() };
    let point = match buffer {
        _ if gl.bound_framebuffer(Side::Draw)? != 0 => buffer,
        _ if device.is_es() => GL_BACK,
        GL_BACK | GL_BACK_LEFT => GL_BACK_LEFT,
        _ => GL_FRONT_LEFT,
    };
    let has_image = is_on && gl.attachment_type(FramebufferRef::Bound(Side::Draw), point)? != GL_NONE;
    Some(
        has_image
            && driver.attachment_parameter(GL_DRAW_FRAMEBUFFER, point, GL_FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING)?
                as u32
                == GL_SRGB,
    )
}
