//! Binding textures, and setting their parameters.

use super::cache::{changed_texture, create_texture};
use crate::commands::arguments::Array;
use crate::context::Context;
use crate::course::{Call, Effect, both, checked, tracked};
use crate::facts::Cached;
use crate::report::FindingId;
use crate::state::bindings::Stale;
use crate::state::objects::Held;
use crate::state::texture::Texture;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Setting, TextureKind};
use glvet_core::rules::texture::TextureArgument::{self, Bound, Named};
use glvet_core::rules::texture::TextureFacts;
use glvet_core::rules::texture::binding::{ActiveTexture, BindTexture, BindTextureUnit, unit_count};
use glvet_core::rules::texture::texture_parameter::Parameter;
use std::cell::Cell;
use std::sync::atomic::Ordering::Relaxed;

commands! {
    glActiveTexture (unit) => both(ActiveTexture(unit));
    glBindTexture (target, name) => checked(BindTexture { target, name }).and(Bind { target, name, rebound: Cell::new(None) });
    glBindTextureUnit (unit, name) => both(BindTextureUnit { unit, name });
    glBindTextures (first, count, address) => tracked(BindTextures { first, names: Array { count, address } });

    glTexParameteri (target, parameter, value) => both(scalar::<i32>(Bound(target), parameter, value));
    glTexParameterf (target, parameter, value) => both(scalar::<f32>(Bound(target), parameter, value));
    glTexParameteriv | glTexParameterIiv (target, parameter, values)
        => both(vector::<i32>(Bound(target), parameter, values));
    glTexParameterIuiv (target, parameter, values)
        => both(vector::<u32>(Bound(target), parameter, values));
    glTexParameterfv (target, parameter, values) => both(vector::<f32>(Bound(target), parameter, values));
    glTextureParameteri (name, parameter, value) => both(scalar::<i32>(Named(name), parameter, value));
    glTextureParameterf (name, parameter, value) => both(scalar::<f32>(Named(name), parameter, value));
    glTextureParameteriv | glTextureParameterIiv (name, parameter, values) => both(vector::<i32>(Named(name), parameter, values));
    glTextureParameterIuiv (name, parameter, values) => both(vector::<u32>(Named(name), parameter, values));
    glTextureParameterfv (name, parameter, values) => both(vector::<f32>(Named(name), parameter, values));
}

#[inline(always)]
fn scalar<T: Into<f64> + Copy>(
    texture: TextureArgument,
    parameter: u32,
    value: T,
) -> Parameter<impl Fn(usize) -> Option<f64>> {
    Parameter { texture, parameter, is_vector: false, value: move |_| Some(value.into()) }
}

#[inline(always)]
fn vector<T: Into<f64> + Copy>(
    texture: TextureArgument,
    parameter: u32,
    address: usize,
) -> Parameter<impl Fn(usize) -> Option<f64>> {
    let value = move |index| Array { count: 4, address }.iter::<T>().nth(index).map(T::into);
    Parameter { texture, parameter, is_vector: true, value }
}

impl<V: Fn(usize) -> Option<f64>> Effect for Parameter<V> {
    #[inline]
    fn track(&self, context: &Context, _: Call, _: u64) {
        if let Some(setting) = Setting::of(self.parameter)
            && let Some((_, texture)) = changed_texture(context, self.texture)
        {
            texture.state.set_setting(setting, (self.value)(0).map(|value| value.round() as i32));
        }
    }

    fn in_list(&self) -> Option<Stale> {
        Some(Stale::Objects)
    }
}

impl Effect for ActiveTexture {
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

/// `glBindTexture` is the most frequent call that has rules, so it looks its texture up only once.
struct Bind {
    target: u32,
    name: u32,
    /// What `cannot_fail` found.
    rebound: Cell<Option<(TextureKind, Held<Texture>)>>,
}

impl Effect for Bind {
    /// A texture that has been bound to this target before can be bound to it again.
    #[inline(always)]
    fn cannot_fail(&self, context: &Context) -> bool {
        let Some(texture) = context.textures.cached(self.name) else { return false };
        let Some(kind) = texture.state.kind().filter(|kind| kind.target() == self.target) else { return false };
        self.rebound.set(Some((kind, texture)));
        !context.group.is_partly_seen.load(Relaxed)
    }

    #[inline(always)]
    fn track(&self, context: &Context, _: Call, _: u64) {
        match (self.rebound.take(), context.bindings.active_unit.get()) {
            (Some((kind, texture)), Some(unit)) => context.bindings.bind_texture(unit, kind, Some(texture)),
            _ => Self::track_slowly(context, self.target, self.name),
        }
    }

    fn in_list(&self) -> Option<Stale> {
        Some(Stale::Bindings)
    }
}

impl Bind {
    #[inline(never)]
    fn track_slowly(context: &Context, target: u32, name: u32) {
        let Some(kind) = TextureKind::of(target) else { return };
        let texture = match name {
            0 => context.bindings.default_texture(kind),
            name => create_texture(context, name, kind),
        };
        match Cached::of(context).active_unit() {
            Some(unit) => context.bindings.bind_texture(unit, kind, texture.state.is(kind).then_some(texture)),
            None => context.bindings.forget_units(),
        }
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

/// It is never refused, since an invalid name does not keep the others from being bound.
struct BindTextures {
    first: u32,
    names: Array,
}

impl Effect for BindTextures {
    fn track(&self, context: &Context, _: Call, _: u64) {
        let units = (self.first..unit_count(&context.device)).take(self.names.count.max(0) as usize);
        let names = self.names.iter().chain(std::iter::repeat(0));
        units.zip(names).for_each(|(unit, name)| bind_to_unit(context, unit, name));
    }

    fn failed(&self, context: &Context, _: Option<FindingId>) {
        context.bindings.forget_units();
    }

    fn in_list(&self) -> Option<Stale> {
        Some(Stale::Bindings)
    }
}
