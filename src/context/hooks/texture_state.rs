//! Binding textures, and setting their parameters.

use super::Array;
use crate::context::Context;
use crate::context::call::Call;
use crate::context::hook::{Hook, Stale};
use crate::context::objects::Held;
use crate::context::texture::Texture;
use crate::report::FindingId;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Object, Setting, TextureKind};
use glvet_core::rules::TextureArgument::{self, Bound, Named};
use glvet_core::rules::binding::{ActiveTexture, BindTexture, BindTextureUnit, unit_count};
use glvet_core::rules::texture_parameter::Parameter;
use glvet_core::rules::{Check, Facts, Violation};
use std::cell::Cell;
use std::sync::atomic::Ordering::Relaxed;

hooks! {
    glActiveTexture | glActiveTextureARB (unit) => ActiveTexture(unit);
    glBindTexture | glBindTextureEXT (target, name) => Bind { call: BindTexture { target, name }, kind: Cell::new(None), texture: Cell::new(None) };
    glBindTextureUnit (unit, name) => BindTextureUnit { unit, name };
    glBindTextures (first, count, address) => BindTextures { first, names: Array { count, address } };

    glTexParameteri (target, parameter, value) => scalar::<i32>(Bound(target), parameter, value);
    glTexParameterf (target, parameter, value) => scalar::<f32>(Bound(target), parameter, value);
    glTexParameteriv | glTexParameterIiv | glTexParameterIivEXT | glTexParameterIivOES (target, parameter, values)
        => vector::<i32>(Bound(target), parameter, values);
    glTexParameterIuiv | glTexParameterIuivEXT | glTexParameterIuivOES (target, parameter, values)
        => vector::<u32>(Bound(target), parameter, values);
    glTexParameterfv (target, parameter, values) => vector::<f32>(Bound(target), parameter, values);
    glTextureParameteri (name, parameter, value) => scalar::<i32>(Named(name), parameter, value);
    glTextureParameterf (name, parameter, value) => scalar::<f32>(Named(name), parameter, value);
    glTextureParameteriv | glTextureParameterIiv (name, parameter, values) => vector::<i32>(Named(name), parameter, values);
    glTextureParameterIuiv (name, parameter, values) => vector::<u32>(Named(name), parameter, values);
    glTextureParameterfv (name, parameter, values) => vector::<f32>(Named(name), parameter, values);
}

#[inline(always)]
fn scalar<T: Into<f64> + Copy>(texture: TextureArgument, parameter: u32, value: T) -> impl Hook {
    Parameter { texture, parameter, is_vector: false, value: move |_| Some(value.into()) }
}

#[inline(always)]
fn vector<T: Into<f64> + Copy>(texture: TextureArgument, parameter: u32, address: usize) -> impl Hook {
    let value = move |index| Array { count: 4, address }.iter::<T>().nth(index).map(T::into);
    Parameter { texture, parameter, is_vector: true, value }
}

impl<V: Fn(usize) -> Option<f64>> Hook for Parameter<V> {
    checked!();

    #[inline]
    fn track(&self, context: &Context, _: u64) {
        if let Some(setting) = Setting::of(self.parameter)
            && let Some((_, texture)) = context.changed_texture(self.texture)
        {
            texture.state.set_setting(setting, (self.value)(0).map(|value| value.round() as i32));
        }
    }

    fn in_list(&self) -> Option<Stale> {
        Some(Stale::Objects)
    }
}

impl Hook for ActiveTexture {
    checked!();

    #[inline]
    fn track(&self, context: &Context, _: u64) {
        let unit = Some(self.0.wrapping_sub(GL_TEXTURE0)).filter(|&unit| unit < unit_count(&context.device));
        context.bindings.active_unit.set(unit.map(|unit| unit as usize));
    }

    fn in_list(&self) -> Option<Stale> {
        Some(Stale::Bindings)
    }
}

impl Context {
    /// The texture that a name stands for from its first use as one of this kind.
    pub(super) fn create_texture(&self, name: u32, kind: TextureKind) -> Held<Texture> {
        let texture = self.textures.get_or_add(name);
        match (texture.state.kind(), texture.exists()) {
            (Some(_), _) => {}
            (None, true) => texture.state.adopt(kind, self.epoch()),
            (None, false) => texture.state.start(kind, self.epoch()),
        }
        texture.create();
        texture
    }

    /// Binds by name alone, as `glBindTextureUnit` does: zero unbinds every target.
    fn bind_to_unit(&self, unit: u32, name: u32) {
        let bindings = &self.bindings;
        if unit >= unit_count(&self.device) {
            return;
        }
        match self.cached().texture_kind(name) {
            _ if name == 0 => bindings.change_unit(unit as usize, |unit| {
                unit.textures = TextureKind::ALL.map(|kind| Some(bindings.default_texture(kind)));
            }),
            Some(kind) => bindings.bind_texture(unit as usize, kind, self.textures.get(name)),
            None => bindings.change_unit(unit as usize, |unit| unit.textures = Default::default()),
        }
    }
}

/// `glBindTexture` is the most frequent call that has rules, so it looks its texture up only once.
struct Bind {
    call: BindTexture,
    /// What `check` found, if the texture is known to be of the target's kind.
    kind: Cell<Option<TextureKind>>,
    texture: Cell<Option<Held<Texture>>>,
}

impl Hook for Bind {
    #[inline(always)]
    fn check(&self, context: &Context, _: Call) -> Option<Violation> {
        // A texture that has been bound to this target before can be bound to it again.
        if let Some(texture) = context.textures.cached(self.call.name)
            && let Some(kind) = texture.state.kind().filter(|kind| kind.target() == self.call.target)
        {
            self.kind.set(Some(kind));
            self.texture.set(Some(texture));
            return None;
        }
        self.judge(context)
    }

    #[inline(always)]
    fn cannot_fail(&self, context: &Context) -> bool {
        self.kind.get().is_some() && !context.group.is_partly_seen.load(Relaxed)
    }

    #[inline(always)]
    fn track(&self, context: &Context, _: u64) {
        match (self.kind.get(), self.texture.take(), context.bindings.active_unit.get()) {
            (Some(kind), texture, Some(unit)) => context.bindings.bind_texture(unit, kind, texture),
            _ => self.track_slowly(context),
        }
    }

    fn subject(&self, context: &Context) -> Option<Object> {
        self.call.subject(&context.cached())
    }

    fn in_list(&self) -> Option<Stale> {
        Some(Stale::Bindings)
    }
}

impl Bind {
    #[inline(never)]
    fn judge(&self, context: &Context) -> Option<Violation> {
        // A name that is only generated can be bound to any target that the context has.
        let is_reserved = context.textures.cached(self.call.name).is_some_and(|texture| !texture.exists());
        let is_offered = || TextureKind::of(self.call.target).is_some_and(|kind| context.device.meets(kind.needs()));
        if is_reserved && is_offered() { None } else { context.judge(&self.call) }
    }

    #[inline(never)]
    fn track_slowly(&self, context: &Context) {
        let Some(kind) = TextureKind::of(self.call.target) else { return };
        let texture = match self.call.name {
            0 => context.bindings.default_texture(kind),
            name => context.create_texture(name, kind),
        };
        match context.cached().active_unit() {
            Some(unit) => context.bindings.bind_texture(unit, kind, texture.state.is(kind).then_some(texture)),
            None => context.bindings.forget_units(),
        }
    }
}

impl Hook for BindTextureUnit {
    checked!();

    #[inline]
    fn track(&self, context: &Context, _: u64) {
        context.bind_to_unit(self.unit, self.name);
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

impl Hook for BindTextures {
    fn track(&self, context: &Context, _: u64) {
        let units = (self.first..unit_count(&context.device)).take(self.names.count.max(0) as usize);
        let names = self.names.iter().chain(std::iter::repeat(0));
        units.zip(names).for_each(|(unit, name)| context.bind_to_unit(unit, name));
    }

    fn failed(&self, context: &Context, _: Option<FindingId>) {
        context.bindings.forget_units();
    }

    fn in_list(&self) -> Option<Stale> {
        Some(Stale::Bindings)
    }
}
