//! The 2D textures that a draw with no program applies.
//!
//! Which units are enabled is not cached. The driver is asked only while an incomplete texture is bound.

use crate::context::Context;
use crate::facts::Lookup;
use crate::report;
use crate::state::bindings::Unit;
use glvet_core::gl::enums::GL_MAX_TEXTURE_UNITS;
use glvet_core::gl::{GlslType, ObjectKind, Scalar, Shape, TextureKind};
use glvet_core::rules::context::StateFacts;
use glvet_core::rules::draw::sampler_use;
use glvet_core::rules::draw::texture_incomplete::{self, NotApplied, Sampling};
use glvet_core::rules::legacy::drawing;
use glvet_core::rules::texture::{TextureFacts, TextureRef};
use glvet_core::rules::{Stop, Violation};

/// Few programs use more without shaders.
const UNITS: usize = 4;
const KIND: TextureKind = TextureKind::D2;
const SAMPLER: GlslType = GlslType { scalar: Scalar::Float, shape: Shape::Sampler { kind: KIND, is_shadow: false } };

#[inline(never)]
pub fn is_quiet(context: &Context) -> bool {
    let (units, epoch) = (context.bindings.used_units(), context.epoch());
    let is_settled = |unit: &Unit| {
        let texture = unit.textures[KIND as usize].as_ref();
        texture.is_some_and(|texture| texture.name == 0 || texture.state.is_known_complete(SAMPLER, None, epoch))
    };
    !units.is_empty() && units.iter().take(UNITS).all(is_settled)
}

/// From the cache, it has the textures of disabled units too.
pub fn survey<const LIVE: bool>(gl: &Lookup<LIVE>) -> Vec<Violation> {
    if !gl.context.native().defines(GL_MAX_TEXTURE_UNITS) || (LIVE && drawing::is_replaced(gl)) {
        return Vec::new();
    }
    let used = gl.context.bindings.used_units().len().clamp(1, UNITS) as u32;
    let units = if LIVE { gl.unsigned(GL_MAX_TEXTURE_UNITS).unwrap_or(0).min(used) } else { used };
    (0..units).filter_map(|unit| survey_unit(gl, unit)).collect()
}

fn survey_unit<const LIVE: bool>(gl: &Lookup<LIVE>, unit: u32) -> Option<Violation> {
    let (on_unit, reference) = (gl.on_unit(unit)?, TextureRef { kind: KIND, name: None });
    let texture = on_unit.texture(reference).filter(|texture| texture.name != 0)?;
    if on_unit.sampler_object()?.held().is_some() {
        return None;
    }
    let sampling = Sampling::read(|setting| on_unit.setting(reference, setting))?;
    let Err(Stop::Violation(violation)) = texture_incomplete::check(&on_unit, reference, sampling) else {
        // The verdict also serves shaders, for which the format must fit too.
        if !matches!(sampler_use::fits(&on_unit, reference, sampling.compares, SAMPLER), Err(Stop::Violation(_))) {
            texture.state.set_known_complete(SAMPLER, None);
        }
        return None;
    };
    let is_applied = !LIVE || gl.context.driver.on_unit(unit, || Some(drawing::applies_2d(gl)))?;
    (is_applied && report::settings().checks(&NotApplied))
        .then(|| texture_incomplete::without_shader(&violation, unit).about(ObjectKind::Texture.named(texture.name)))
}
