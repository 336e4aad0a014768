//! Binding textures and samplers, and setting their parameters.

use crate::commands::arguments::{one, span};
use crate::commands::contents::{Holder, Touch};
use crate::commands::held::{changed_texture, create_texture};
use crate::context::Context;
use crate::dispatch::{Call, Effect, both, checked};
use crate::facts::Cached;
use crate::report::FindingId;
use crate::state::bindings::Stale;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Elements, Limit, ObjectKind, Setting, TextureKind};
use glvet_core::rules::buffer::BufferArgument;
use glvet_core::rules::texture::TextureArgument::{Bound, Named};
use glvet_core::rules::texture::TextureFacts;
use glvet_core::rules::texture::binding::{
    ActiveTexture, BindSampler, BindSeveral, BindTexture, BindTextureUnit, unit_count,
};
use glvet_core::rules::texture::image_unit::BindImage;
use glvet_core::rules::texture::texture_buffer::AttachBuffer;
use glvet_core::rules::texture::texture_parameter::Given::{self, Floats, Integers, Unsigned};
use glvet_core::rules::texture::texture_parameter::{Owner, Parameter, value_count};

commands! {
    glActiveTexture (unit) => both(ActiveTexture(unit));
    glBindTexture (target, name) => both(BindTexture { target, name });
    glBindTextureUnit (unit, name) => both(BindTextureUnit { unit, name });
    glBindTextures (first, count, names[count])
        => checked(BindSeveral { kind: ObjectKind::Texture, limit: Limit::TextureUnits, first, count, names })
            .and(BindUnits { first, count, names, bind: bind_to_unit });
    glBindSampler (unit, name) => both(BindSampler { unit, name });
    glBindSamplers (first, count, names[count])
        => checked(BindSeveral { kind: ObjectKind::Sampler, limit: Limit::TextureUnits, first, count, names })
            .and(BindUnits { first, count, names, bind: bind_sampler });
    glBindImageTexture (unit, name, level, _, layer, access, format) => checked(BindImage { unit, name, level, layer, access, format })
        .and(Touch::Release(Holder::Texture(Named(name))));
    glBindImageTextures (first, count, names[count])
        => checked(BindSeveral { kind: ObjectKind::Texture, limit: Limit::ImageUnits, first, count, names }).and(Touch::Anything);

    glTexBuffer (target, format, buffer) => checked(AttachBuffer { texture: Bound(target), format, buffer, span: None }).and(release(buffer));
    glTextureBuffer (name, format, buffer) => checked(AttachBuffer { texture: Named(name), format, buffer, span: None }).and(release(buffer));
    glTexBufferRange (target, format, buffer, offset, size)
        => checked(AttachBuffer { texture: Bound(target), format, buffer, span: span(offset, size) }).and(release(buffer));
    glTextureBufferRange (name, format, buffer, offset, size)
        => checked(AttachBuffer { texture: Named(name), format, buffer, span: span(offset, size) }).and(release(buffer));

    glTexParameteri (target, parameter, value) => both(set(Owner::Texture(Bound(target)), parameter, one::<i32>(value)));
    glTexParameterf (target, parameter, value) => both(set(Owner::Texture(Bound(target)), parameter, one::<f32>(value)));
    glTexParameteriv | glTexParameterIiv (target, parameter, values[value_count(parameter)]) => both(set(Owner::Texture(Bound(target)), parameter, Integers(values)));
    glTexParameterIuiv (target, parameter, values[value_count(parameter)]) => both(set(Owner::Texture(Bound(target)), parameter, Unsigned(values)));
    glTexParameterfv (target, parameter, values[value_count(parameter)]) => both(set(Owner::Texture(Bound(target)), parameter, Floats(values)));
    glTextureParameteri (name, parameter, value) => both(set(Owner::Texture(Named(name)), parameter, one::<i32>(value)));
    glTextureParameterf (name, parameter, value) => both(set(Owner::Texture(Named(name)), parameter, one::<f32>(value)));
    glTextureParameteriv | glTextureParameterIiv (name, parameter, values[value_count(parameter)]) => both(set(Owner::Texture(Named(name)), parameter, Integers(values)));
    glTextureParameterIuiv (name, parameter, values[value_count(parameter)]) => both(set(Owner::Texture(Named(name)), parameter, Unsigned(values)));
    glTextureParameterfv (name, parameter, values[value_count(parameter)]) => both(set(Owner::Texture(Named(name)), parameter, Floats(values)));
    glSamplerParameteri (name, parameter, value) => both(set(Owner::Sampler(name), parameter, one::<i32>(value)));
    glSamplerParameterf (name, parameter, value) => both(set(Owner::Sampler(name), parameter, one::<f32>(value)));
    glSamplerParameteriv | glSamplerParameterIiv (name, parameter, values[value_count(parameter)]) => both(set(Owner::Sampler(name), parameter, Integers(values)));
    glSamplerParameterIuiv (name, parameter, values[value_count(parameter)]) => both(set(Owner::Sampler(name), parameter, Unsigned(values)));
    glSamplerParameterfv (name, parameter, values[value_count(parameter)]) => both(set(Owner::Sampler(name), parameter, Floats(values)));
}

/// An image on its texture may write it.
fn release(buffer: u32) -> Touch {
    Touch::Release(Holder::Buffer(BufferArgument::Named(buffer)))
}

#[inline(always)]
fn set(owner: Owner, parameter: u32, given: Given) -> Parameter {
    Parameter { owner, parameter, given }
}

impl Effect for Parameter {
    #[inline]
    fn prepare(&self, context: &Context) {
        context.group.switches.insert(self.parameter);
    }

    fn track(&self, context: &Context, _: Call, _: u64) {
        let Some(setting) = Setting::of(self.parameter) else { return };
        let value = self.given.get(0).map(|value| value.round() as i32);
        match self.owner {
            Owner::Texture(texture) => drop(
                changed_texture(context, texture).inspect(|(_, texture)| texture.state.set_setting(setting, value)),
            ),
            Owner::Sampler(name) => {
                drop(context.samplers.get(name).inspect(|sampler| sampler.state.set(setting, value, context.epoch())))
            }
        }
    }

    fn in_list(&self) -> Option<Stale> {
        Some(Stale::Objects)
    }
}

impl Effect for ActiveTexture {
    #[inline(always)]
    fn track_if_certain(&self, context: &Context) -> bool {
        let unit = self.0.wrapping_sub(GL_TEXTURE0);
        let exists = unit < unit_count(&context.device);
        if exists {
            context.bindings.active_unit.set(Some(unit as usize));
        }
        exists
    }

    #[inline]
    fn track(&self, context: &Context, _: Call, _: u64) {
        let unit = Some(self.0.wrapping_sub(GL_TEXTURE0)).filter(|&unit| unit < unit_count(&context.device));
        context.bindings.active_unit.set(unit.map(|unit| unit as usize));
    }

    fn in_list(&self) -> Option<Stale> {
        Some(Stale::Bindings)
    }
}

/// Binds by name alone, as `glBindTextureUnit` does: zero unbinds every target.
fn bind_to_unit(context: &Context, unit: u32, name: u32) {
    let bindings = &context.bindings;
    if unit >= unit_count(&context.device) {
        return;
    }
    match Cached::of(context).texture_kind(name) {
        _ if name == 0 => bindings.change_unit(unit as usize, |unit| {
            unit.textures = TextureKind::ALL.map(|kind| Some(bindings.default_texture(kind)));
        }),
        Some(kind) => bindings.bind_texture(unit as usize, kind, context.textures.get(name)),
        None => bindings.change_unit(unit as usize, |unit| unit.textures = Default::default()),
    }
}

/// A texture can be bound to the target that it has had before. The default texture, and one whose name is only
/// generated, suit any target that the device has.
#[inline(always)]
fn bind_if_certain(context: &Context, target: u32, name: u32) -> Option<()> {
    let unit = context.bindings.active_unit.get().filter(|_| !context.group.is_partly_seen())?;
    let kind = TextureKind::of(target)?;
    let takes_any = || context.trusts_cache && context.device.meets(kind.needs());
    let texture = match name {
        0 => takes_any().then(|| context.bindings.default_texture(kind))?,
        _ => context.textures.cached(name)?,
    };
    if texture.state.is(kind) {
        context.textures.keep_answer(&texture, target, kind as u8);
    } else {
        (!texture.exists() && takes_any()).then_some(())?;
        texture.state.start(kind, context.epoch());
        texture.create();
    }
    context.bindings.bind_texture(unit, kind, Some(texture));
    Some(())
}

impl Effect for BindTexture {
    #[inline(always)]
    fn track_at_once(&self, Context { textures, bindings, .. }: &Context) -> bool {
        let Some((texture, kind)) = textures.answer(self.name, self.target) else { return false };
        bindings.rebind_texture(kind, texture).is_some()
    }

    #[inline(always)]
    fn track_if_certain(&self, context: &Context) -> bool {
        bind_if_certain(context, self.target, self.name).is_some()
    }

    #[inline(never)]
    fn track(&self, context: &Context, _: Call, _: u64) {
        let Some(kind) = TextureKind::of(self.target) else { return };
        let texture = match self.name {
            0 => context.bindings.default_texture(kind),
            name => create_texture(context, name, kind),
        };
        match Cached::of(context).active_unit() {
            Some(unit) => context.bindings.bind_texture(unit, kind, texture.state.is(kind).then_some(texture)),
            None => context.bindings.forget_units(),
        }
    }

    fn in_list(&self) -> Option<Stale> {
        Some(Stale::Bindings)
    }
}

impl Effect for BindTextureUnit {
    #[inline]
    fn track(&self, context: &Context, _: Call, _: u64) {
        bind_to_unit(context, self.unit, self.name);
    }

    fn in_list(&self) -> Option<Stale> {
        Some(Stale::Bindings)
    }
}

#[inline]
fn bind_sampler(context: &Context, unit: u32, name: u32) {
    if unit < unit_count(&context.device) {
        let sampler = (name != 0).then(|| context.samplers.get_or_add(name));
        context.bindings.change_unit(unit as usize, |unit| unit.sampler = Some(sampler.into()));
    }
}

impl Effect for BindSampler {
    fn track(&self, context: &Context, _: Call, _: u64) {
        bind_sampler(context, self.unit, self.name);
    }

    fn in_list(&self) -> Option<Stale> {
        Some(Stale::Bindings)
    }
}

struct BindUnits {
    first: u32,
    count: i32,
    /// A null array unbinds.
    names: Elements<u32>,
    bind: fn(&Context, u32, u32),
}

impl Effect for BindUnits {
    fn track(&self, context: &Context, _: Call, _: u64) {
        let units = (self.first..unit_count(&context.device)).take(self.count.max(0) as usize);
        let names = self.names.iter().chain(std::iter::repeat(0));
        units.zip(names).for_each(|(unit, name)| (self.bind)(context, unit, name));
    }

    fn failed(&self, context: &Context, _: Option<FindingId>) {
        context.bindings.forget_units();
    }

    fn in_list(&self) -> Option<Stale> {
        Some(Stale::Bindings)
    }
}
