//! Sampler objects.

use crate::commands::arguments::Array;
use crate::context::Context;
use crate::course::{Call, Effect, tracked};
use crate::report::FindingId;
use crate::state::bindings::Stale;
use glvet_core::gl::Setting;
use glvet_core::rules::texture::binding::unit_count;

commands! {
    glBindSampler (unit, name) => tracked(Bind { first: unit, count: 1, names: move || [name].into_iter() });
    glBindSamplers (first, count, address) => tracked(Bind { first, count, names: move || Array { count, address }.iter() });

    glSamplerParameteri (name, parameter, value) => tracked(set(name, parameter, move || Some(value)));
    glSamplerParameterf (name, parameter, value) => tracked(set(name, parameter, move || Some(f32::round(value) as i32)));
    glSamplerParameteriv | glSamplerParameterIiv | glSamplerParameterIuiv (name, parameter, address)
        => tracked(set(name, parameter, move || Array { count: 1, address }.iter().next()));
    glSamplerParameterfv (name, parameter, address)
        => tracked(set(name, parameter, move || Array { count: 1, address }.iter().next().map(|value: f32| value as i32)));
}

struct Bind<N> {
    first: u32,
    count: i32,
    /// A null array unbinds.
    names: N,
}

impl<I: Iterator<Item = u32>, N: Fn() -> I> Effect for Bind<N> {
    #[inline]
    fn track(&self, context: &Context, _: Call, _: u64) {
        let units = (self.first..unit_count(&context.device)).take(self.count.max(0) as usize);
        for (unit, name) in units.zip((self.names)().chain(std::iter::repeat(0))) {
            let sampler = (name != 0).then(|| context.samplers.get_or_add(name));
            context.bindings.change_unit(unit as usize, |unit| unit.sampler = Some(sampler));
        }
    }

    fn failed(&self, context: &Context, _: Option<FindingId>) {
        context.bindings.forget_units();
    }

    fn in_list(&self) -> Option<Stale> {
        Some(Stale::Bindings)
    }
}

struct Set<V> {
    name: u32,
    parameter: u32,
    value: V,
}

#[inline(always)]
fn set(name: u32, parameter: u32, value: impl Fn() -> Option<i32>) -> impl Effect {
    Set { name, parameter, value }
}

impl<V: Fn() -> Option<i32>> Effect for Set<V> {
    fn track(&self, context: &Context, _: Call, _: u64) {
        if let Some((setting, sampler)) = Setting::of(self.parameter).zip(context.samplers.get(self.name)) {
            sampler.state.set(setting, (self.value)(), context.epoch());
        }
    }

    fn in_list(&self) -> Option<Stale> {
        Some(Stale::Objects)
    }
}
