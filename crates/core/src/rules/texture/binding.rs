//! Binding textures, and choosing the texture unit.

use super::TextureFacts;
use super::texture_object::{self, WrongKind};
use crate::gl::enums::*;
use crate::gl::{Api, Device, Enum, Limit, Object, ObjectKind, Target};
use crate::rules::context::Name;
use crate::rules::{Check, Checked, Violation, ensure, known};

rules! {
    "binding" for "glActiveTexture", "glBindTexture", "glBindTextureUnit", "glBindRenderbuffer";

    UnusedName { object: Object } => "unused-name", Error GL_INVALID_OPERATION, "8.1";
        says "{object} was deleted, or never generated";
        why "In the core profile, only names from glGen* or glCreate* can be bound, and only until they are deleted.";
        fix "look for a name that is uninitialised, used after glDelete*, or from a context that is not shared";

    BadUnit { given: Enum, units: i32, hint: String } => "bad-unit", Error GL_INVALID_ENUM, "8.1";
        says "{given} is not one of the {units} texture units, which start at GL_TEXTURE0{hint}";
        why "glActiveTexture takes an enum and not an index, and each device has only so many units.";
        fix "pass GL_TEXTURE0 + index, with index below GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS";
}

pub struct BindTexture {
    pub target: u32,
    pub name: u32,
}

impl<F: TextureFacts> Check<F> for BindTexture {
    fn check(&self, gl: &F) -> Checked {
        let (name, object) = (self.name, ObjectKind::Texture.named(self.name));
        let wanted = texture_object::target(gl, self.target, Target::is_bindable)?.kind;
        if name == 0 {
            return Ok(());
        }
        match known(gl.name(object))? {
            Name::Object => {
                let kind = known(gl.texture_kind(name))?;
                ensure(kind == wanted, || WrongKind { name, kind, accepted: wanted.to_string() })
            }
            state => ensure(state != Name::Unused || gl.device().api != Api::Core, || UnusedName { object }),
        }
    }

    fn subject(&self, _: &F) -> Option<Object> {
        Some(ObjectKind::Texture.named(self.name))
    }
}

pub struct BindTextureUnit {
    pub unit: u32,
    pub name: u32,
}

impl<F: TextureFacts> Check<F> for BindTextureUnit {
    #[inline]
    fn check(&self, gl: &F) -> Checked {
        // The versions of the specification give different codes for a unit out of range.
        known((self.unit < unit_count(gl.device())).then_some(()))?;
        if self.name == 0 { Ok(()) } else { texture_object::existing(gl, self.name, GL_INVALID_OPERATION).map(drop) }
    }
}

pub struct ActiveTexture(pub u32);

impl<F: TextureFacts> Check<F> for ActiveTexture {
    #[inline]
    fn check(&self, gl: &F) -> Checked {
        let (given, units) = (self.0, unit_count(gl.device()));
        ensure(given.wrapping_sub(GL_TEXTURE0) < units, || {
            let hint = if given < units { format!("; use GL_TEXTURE0 + {given}") } else { String::new() };
            Violation::from(BadUnit { given: Enum(given), units: units as i32, hint }).beyond([Limit::TextureUnits])
        })
    }
}

#[inline]
pub fn unit_count(device: &Device) -> u32 {
    let coordinate_sets = if device.api == Api::Compatibility { device.limit(Limit::TextureCoordinates) } else { 0 };
    device.limit(Limit::TextureUnits).max(coordinate_sets) as u32
}
