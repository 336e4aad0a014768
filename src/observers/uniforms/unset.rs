//! Finding out whether a uniform that was never set matters, by drawing with another value.

use super::lookups::Lookups;
use crate::context::Context;
use crate::dispatch::{Call, Observers, findings};
use crate::facts::Live;
use crate::probe::{self, trial};
use crate::state::objects::Held;
use crate::state::program::Program;
use glvet_core::gl::enums::GL_BLEND;
use glvet_core::gl::{Encoding, GlslType, ObjectKind};
use glvet_core::rules::Violation;
use glvet_core::rules::draw::arguments::Draw;
use glvet_core::rules::draw::sampler_use::SharedUnit;
use glvet_core::rules::empty_draw::DrawState;
use glvet_core::rules::empty_draw::colour::Fragments;
use glvet_core::rules::empty_draw::unset::{Effect, effect, trial_value};
use glvet_core::rules::program::ProgramFacts;
use glvet_core::rules::program::interface::{SamplerUniform, Uniforms};
use glvet_core::rules::program::uniform_value::NeverSet;
use glvet_core::rules::texture::TextureFacts;
use std::sync::atomic::Ordering::Relaxed;

/// Each takes a draw of its own.
const MAX_TRIED: usize = 16;

struct Unset {
    name: String,
    location: i32,
    glsl: GlslType,
    is_loop_bound: bool,
}

pub struct Candidates<'a> {
    context: &'a Context,
    program: &'a Held<Program>,
    numbers: Vec<Unset>,
    /// Samplers of one kind that are all on unit 0, and not all by choice.
    samplers: Vec<&'a SamplerUniform>,
}

/// A draw that can be made with other values.
struct Trial<'a> {
    context: &'a Context,
    program: u32,
    call: Call<'a>,
    state: DrawState,
    as_it_is: Fragments,
}

impl<'a> Candidates<'a> {
    pub fn of(context: &'a Context, program: &'a Held<Program>) -> Option<Self> {
        let gl = Live::cached(context);
        let (all, details) = (gl.samplers_of(program), &program.state.linked()?.interface.details);
        gl.with_uniforms(program.name, |uniforms: &Uniforms| {
            let mut numbers = Vec::new();
            for uniform in
                uniforms.all.iter().filter(|own| !own.is_set.load(Relaxed) && details.uninitialised.contains(&own.name))
            {
                let (name, location) = (uniform.name.clone(), uniform.location);
                let is_loop_bound = details.loop_bounds.contains(&name);
                numbers.extend(uniform.glsl.map(|glsl| Unset { name, location, glsl, is_loop_bound }));
            }
            let on_zero = || all.iter().filter(|sampler| sampler.unit.load(Relaxed) == 0);
            let is_unset = |sampler: &SamplerUniform| {
                uniforms.at(sampler.location).is_some_and(|(own, _)| !own.is_set.load(Relaxed))
            };
            let alike = |first: &SamplerUniform| {
                on_zero().filter(|other| other.glsl == first.glsl).take(MAX_TRIED).collect::<Vec<_>>()
            };
            let samplers = on_zero().filter(|sampler| is_unset(sampler)).map(alike).find(|alike| alike.len() > 1);
            Self { context, program, numbers, samplers: samplers.unwrap_or_default() }
        })
    }

    pub fn is_empty(&self) -> bool {
        self.numbers.is_empty() && self.samplers.is_empty()
    }

    /// Says whether that is the last word. What does not matter in this draw may in a later one.
    pub fn judge(&self, call: Call, draw: Option<Draw>, lookups: &Lookups) -> bool {
        let trial = draw.and_then(|draw| Trial::of(self.context, self.program, call, &draw));
        let Some(effects) = trial.as_ref().and_then(|trial| self.effects(trial)) else {
            // GL lists a struct's members whether or not they are read.
            let plain = self.numbers.iter().find(|unset| !unset.name.contains('.'));
            plain.inspect(|unset| self.report(call, unset, Effect::Changes, lookups));
            return true;
        };
        let gravest =
            effects.into_iter().rev().max_by_key(|(_, effect)| *effect).filter(|(_, effect)| *effect > Effect::None);
        gravest.inspect(|(unset, effect)| self.report(call, unset, *effect, lookups));
        let shared = trial.and_then(|trial| self.shared_unit(&trial));
        shared.as_ref().inspect(|violation| findings::warn(self.context, call, violation));
        gravest.is_some() || shared.is_some()
    }

    fn effects(&self, trial: &Trial) -> Option<Vec<(&Unset, Effect)>> {
        let is_blended = self.context.inspect(|| self.context.driver.is_enabled(GL_BLEND))??;
        let is_colour = |encoding| matches!(encoding, Some(Encoding::Bytes | Encoding::Floats | Encoding::Fractions));
        let shows_one_colour =
            matches!(trial.state.written_colors().collect::<Vec<_>>()[..], [only] if is_colour(only.encoding));
        let of = |group: &[&Unset]| {
            let values: Vec<_> =
                group.iter().map(|unset| (unset.location, unset.glsl, trial_value(unset.glsl))).collect();
            let found = effect(group[0].glsl, &trial.as_it_is, &trial.with(&values)?, is_blended);
            Some(if shows_one_colour { found } else { found.min(Effect::Changes) })
        };
        let (bounds, safe): (Vec<_>, Vec<_>) =
            self.numbers.iter().take(MAX_TRIED).partition(|unset| unset.is_loop_bound);
        let mut effects = safe.iter().map(|&unset| Some((unset, of(&[unset])?))).collect::<Option<Vec<_>>>()?;
        // Of two factors that are zero, neither matters alone.
        if safe.len() > 1 && effects.iter().all(|(_, effect)| *effect == Effect::None) {
            effects[0].1 = of(&safe)?;
        }
        effects.extend(bounds.into_iter().map(|unset| (unset, Effect::Changes)));
        Some(effects)
    }

    fn report(&self, call: Call, unset: &Unset, effect: Effect, lookups: &Lookups) {
        let is_misspelt = lookups.blame(self.context, self.program, &unset.name).is_some();
        let (program, may_be_meant) =
            (ObjectKind::Program.named(self.program.name), effect < Effect::Blanks && !is_misspelt);
        let violation = Violation::from(NeverSet { name: unset.name.clone(), glsl: unset.glsl, program })
            .with_notes((effect == Effect::Blanks).then(|| "that leaves the draw black or empty".into()))
            .maybe_if(may_be_meant)
            // An engine that skips setting what is zero already does so for all its uniforms.
            .due_to((NeverSet.id, (!may_be_meant).then_some(&unset.name)));
        findings::warn(self.context, call, &violation.about(program));
    }

    /// A texture that no sampler reads shows that one of them was meant for it.
    fn shared_unit(&self, trial: &Trial) -> Option<Violation> {
        const UNITS_SEARCHED: u32 = 16;
        let (kind, gl) = (self.samplers.first()?.kind, Live::cached(self.context));
        let is_free =
            |unit: &u32| gl.samplers_of(self.program).iter().all(|sampler| sampler.unit.load(Relaxed) != *unit);
        let on = |unit| gl.on_unit(unit)?.bound_texture(kind).filter(|&name| name != 0);
        let (unit, texture) = (1..UNITS_SEARCHED)
            .filter(is_free)
            .find_map(|unit| Some((unit, on(unit).filter(|&name| Some(name) != on(0))?)))?;
        let is_read = |sampler: &&&SamplerUniform| {
            trial.with(&[(sampler.location, sampler.glsl, [unit; 16])]).is_some_and(|other| other.0 != trial.as_it_is.0)
        };
        let read: Vec<_> = self.samplers.iter().filter(is_read).map(|sampler| sampler.name.as_str()).collect();
        let (last, others) = read.split_last().filter(|(_, others)| !others.is_empty())?;
        let names = format!("{} and {last}", others.join(", "));
        Some(Violation::from(SharedUnit { names, unit, texture }).about(ObjectKind::Program.named(self.program.name)))
    }
}

impl<'a> Trial<'a> {
    fn of(context: &'a Context, program: &Held<Program>, call: Call<'a>, draw: &Draw) -> Option<Self> {
        let is_in_use = Live::cached(context).current_program()?.held()?.name == program.name;
        // Another thread could draw with the program meanwhile.
        (is_in_use && probe::is_wanted(context) && !context.group.is_shared.load(Relaxed)).then_some(())?;
        Observers::of(context).each(|observer| observer.flush(context));
        let state = trial::repeatable(context, draw)?;
        let as_it_is = context.with_tools(|scope| trial::fragments(scope, &state, &|| _ = call.forward()))?;
        Some(Self { context, program: program.name, call, state, as_it_is })
    }

    /// Each is a location, its type and its value.
    fn with(&self, values: &[(i32, GlslType, [u32; 16])]) -> Option<Fragments> {
        self.context.with_tools(|scope| {
            for &(location, glsl, value) in values {
                scope.try_uniform(self.program, location, glsl, value)?;
            }
            trial::fragments(scope, &self.state, &|| _ = self.call.forward())
        })
    }
}
