//! Binding sampler objects.

use crate::context::Context;
use crate::dispatch::{Call, Effect, both, checked};
use crate::report::FindingId;
use crate::state::bindings::Stale;
use glvet_core::gl::{Elements, Limit, ObjectKind};
use glvet_core::rules::texture::binding::{BindSampler, BindSeveral, unit_count};

commands! {
    glBindSampler (unit, name) => both(BindSampler { unit, name });
    glBindSamplers (first, count, names[count])
        => checked(BindSeveral { kind: ObjectKind::Sampler, limit: Limit::TextureUnits, first, count, names })
            .and(BindSamplers { first, count, names });
}

#[inline]
fn bind(context: &Context, unit: u32, name: u32) {
    if unit < unit_count(&context.device) {
        let sampler = (name != 0).then(|| context.samplers.get_or_add(name));
        context.bindings.change_unit(unit as usize, |unit| unit.sampler = Some(sampler.into()));
    }
}

impl Effect for BindSampler {
    fn track(&self, context: &Context, _: Call, _: u64) {
        bind(context, self.unit, self.name);
    }

    fn in_list(&self) -> Option<Stale> {
        Some(Stale::Bindings)
    }
}

struct BindSamplers {
    first: u32,
    count: i32,
    /// A null array unbinds.
    names: Elements<u32>,
}

impl Effect for BindSamplers {
    fn track(&self, context: &Context, _: Call, _: u64) {
        let units = (self.first..unit_count(&context.device)).take(self.count.max(0) as usize);
        units.zip(self.names.iter().chain(std::iter::repeat(0))).for_each(|(unit, name)| bind(context, unit, name));
    }

    fn failed(&self, context: &Context, _: Option<FindingId>) {
        context.bindings.forget_units();
    }

    fn in_list(&self) -> Option<Stale> {
        Some(Stale::Bindings)
    }
}
