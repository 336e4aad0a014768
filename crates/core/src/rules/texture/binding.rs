//! Binding textures, and choosing the texture unit.

use super::texture_object::{self, WrongKind};
use super::{TextureFacts, image_unit};
use crate::gl::enums::*;
use crate::gl::{Api, Device, Elements, Enum, Limit, Object, ObjectKind, Target};
use crate::rules::buffer::binding::{each_element, several_fit};
use crate::rules::context::argument::below;
use crate::rules::context::{Name, name};
use crate::rules::{Amend, Check, Checked, Violation, ensure, known};

rules! {
    "binding" for "glActiveTexture", "glBindTexture", "glBindTextureUnit", "glBindRenderbuffer", "glClientActiveTexture";

    UnusedName { object: Object, cause: String } => "unused-name", Error GL_INVALID_OPERATION, "8.1";
        says "{object} cannot be bound: {cause}";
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
            state => ensure(state != Name::Unused || gl.device().api != Api::Core, || UnusedName {
                object,
                cause: name::cause(gl, object, state),
            }),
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
        if self.unit >= unit_count(gl.device()) {
            return below(gl.device(), "unit", self.unit, Limit::TextureUnits).or_code(gl, GL_INVALID_OPERATION);
        }
        if self.name == 0 { Ok(()) } else { texture_object::existing(gl, self.name, GL_INVALID_OPERATION).map(drop) }
    }
}

pub struct ActiveTexture(pub u32);

impl<F: TextureFacts> Check<F> for ActiveTexture {
    #[inline]
    fn check(&self, gl: &F) -> Checked {
        let (given, units) = (self.0, unit_count(gl.device()));
        ensure(given.wrapping_sub(GL_TEXTURE0) < units, || bad_unit(given, units, Limit::TextureUnits))
    }
}

#[cold]
pub fn bad_unit(given: u32, units: u32, limit: Limit) -> Violation {
    let hint = if given < units { format!("; use GL_TEXTURE0 + {given}") } else { String::new() };
    Violation::from(BadUnit { given: Enum(given), units: units as i32, hint }).beyond([limit])
}

pub struct BindSampler {
    pub unit: u32,
    pub name: u32,
}

impl<F: TextureFacts> Check<F> for BindSampler {
    #[inline]
    fn check(&self, gl: &F) -> Checked {
        below(gl.device(), "unit", self.unit, Limit::TextureUnits)?;
        if self.name == 0 { Ok(()) } else { name::exists(gl, ObjectKind::Sampler.named(self.name)) }
    }
}

/// `glBindTextures`, `glBindSamplers` and `glBindImageTextures`.
pub struct BindSeveral {
    pub kind: ObjectKind,
    pub limit: Limit,
    pub first: u32,
    pub count: i32,
    pub names: Elements<u32>,
}

impl<F: TextureFacts> Check<F> for BindSeveral {
    fn check(&self, gl: &F) -> Checked {
        several_fit(gl, self.first, self.count, self.limit)?;
        each_element(gl, self.count, |index| {
            let Some(name @ 1..) = self.names.get(index) else { return Ok(()) };
            name::exists(gl, self.kind.named(name))?;
            if self.limit == Limit::ImageUnits { image_unit::has_image(gl, name) } else { Ok(()) }
        })
    }
}

#[inline]
pub fn unit_count(device: &Device) -> u32 {
    let coordinate_sets = if device.api == Api::Compatibility { device.limit(Limit::TextureCoordinates) } else { 0 };
    device.limit(Limit::TextureUnits).max(coordinate_sets) as u32
}
