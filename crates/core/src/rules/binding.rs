//! Binding textures and renderbuffers, and choosing the texture unit.

use super::texture_object::{self, WrongKind};
use super::{Check, Checked, Facts, Name, Object, ObjectKind, Violation, ensure, known, renderbuffer};
use crate::gl::enums::*;
use crate::gl::{Api, Device, Enum, Limit, Target};

rules! {
    "binding";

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

impl Check for BindTexture {
    fn check(&self, gl: &impl Facts) -> Checked {
        let (name, object) = (self.name, ObjectKind::Texture.named(self.name));
        let wanted = texture_object::target(gl.device(), self.target, Target::is_bindable)?.kind;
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

    fn subject(&self, _: &impl Facts) -> Option<Object> {
        Some(ObjectKind::Texture.named(self.name))
    }
}

pub struct BindTextureUnit {
    pub unit: u32,
    pub name: u32,
}

impl Check for BindTextureUnit {
    #[inline]
    fn check(&self, gl: &impl Facts) -> Checked {
        // The versions of the specification give different codes for a unit out of range.
        known((self.unit < unit_count(gl.device())).then_some(()))?;
        if self.name == 0 { Ok(()) } else { texture_object::existing(gl, self.name, GL_INVALID_OPERATION).map(drop) }
    }
}

pub struct BindRenderbuffer {
    pub target: u32,
    pub name: u32,
}

impl Check for BindRenderbuffer {
    fn check(&self, gl: &impl Facts) -> Checked {
        renderbuffer::is_target(self.target)?;
        let (api, object) = (gl.device().api, ObjectKind::Renderbuffer.named(self.name));
        // Compatibility drivers keep the extension's rule, that any name can be bound.
        let is_usable = self.name == 0 || api != Api::Core || gl.name(object) != Some(Name::Unused);
        ensure(is_usable, || Violation::from(UnusedName { object }))
    }
}

pub struct ActiveTexture(pub u32);

impl Check for ActiveTexture {
    #[inline]
    fn check(&self, gl: &impl Facts) -> Checked {
        let (given, units) = (self.0, unit_count(gl.device()));
        ensure(given.wrapping_sub(GL_TEXTURE0) < units, || {
            let hint = if given < units { format!("; use GL_TEXTURE0 + {given}") } else { String::new() };
            BadUnit { given: Enum(given), units: units as i32, hint }
        })
    }
}

#[inline]
pub fn unit_count(device: &Device) -> u32 {
    let coordinate_sets = if device.api == Api::Compatibility { device.limit(Limit::TextureCoordinates) } else { 0 };
    device.limit(Limit::TextureUnits).max(coordinate_sets) as u32
}
