//! What a draw or dispatch samples: incomplete textures, textures of the wrong type, and feedback loops.
//!
//! Most draws need only [`is_quiet`], which reads cached verdicts. Otherwise [`survey`] works the
//! verdicts out from the cache, and what it finds is confirmed with the live driver.

use super::fixed_function;
use crate::context::Context;
use crate::dispatch::Call;
use crate::dispatch::findings::{self, Culprit};
use crate::facts::{Cached, Live, Lookup};
use crate::report;
use crate::state::framebuffer::Framebuffer;
use crate::state::objects::Held;
use crate::state::program::Program;
use crate::state::texture::{Sampler, Texture};
use glvet_core::gl::{Binding, ObjectKind, TextureKind};
use glvet_core::rules::context::NameFacts;
use glvet_core::rules::draw::texture_incomplete::{self, Sampling};
use glvet_core::rules::draw::{Work, feedback_loop, sampler_use};
use glvet_core::rules::framebuffer::{FramebufferFacts, Side};
use glvet_core::rules::program::interface::SamplerUniform;
use glvet_core::rules::texture::{TextureFacts, TextureRef};
use glvet_core::rules::{Stop, Violation};
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// A program that calls `glTextureBarrier` samples what it renders to on purpose.
static USES_TEXTURE_BARRIERS: AtomicBool = AtomicBool::new(false);

/// Its first such draw may come before its first barrier, so a feedback loop is reported only when
/// the pass is over.
pub fn texture_barrier() {
    if !USES_TEXTURE_BARRIERS.load(Relaxed) {
        USES_TEXTURE_BARRIERS.store(true, Relaxed);
        report::withdraw_provisional();
    }
}

/// What was drawn in place may have been replaced.
#[inline(always)]
pub fn upload(context: &Context) {
    context.bindings.drawn_in_place.set(None);
}

#[inline]
pub fn end_pass(context: &Context) {
    if context.has_provisional.take() {
        report::release_provisional();
    }
}

#[inline(always)]
pub fn inspect(context: &Context, call: Call, work: Work) {
    let is_attached =
        |texture: &Held<Texture>| context.bindings.draw_targets.get().is_none_or(|bits| bits & bit_of(texture) != 0);
    if context.checks.sampling && is_quiet(context, is_attached) != Some(true) {
        investigate(context, call, work);
    }
}

#[inline]
fn bit_of(texture: &Held<Texture>) -> u64 {
    1 << (texture.name % u64::BITS)
}

#[inline(always)]
fn is_quiet(context: &Context, may_be_target: impl Fn(&Held<Texture>) -> bool) -> Option<bool> {
    let (bindings, epoch) = (&context.bindings, context.epoch());
    let program = bindings.program.borrow();
    let Binding::Holds(program) = program.as_ref()? else {
        return Some(bindings.pipeline.get()? == 0 && fixed_function::is_quiet(context));
    };
    let linked = program.state.linked().filter(|linked| linked.epoch.load(Relaxed) == epoch)?;
    let units = bindings.used_units();
    for sampler in &linked.interface.samplers {
        let unit = units.get(sampler.unit.load(Relaxed) as usize)?;
        let texture = unit.textures[sampler.kind as usize].as_ref()?;
        let class = match unit.sampler.as_ref()?.get() {
            Some(object) => Some(class_of(object, epoch)?),
            None => None,
        };
        if texture.name != 0 && (!texture.state.is_known_complete(sampler.glsl, class, epoch) || may_be_target(texture))
        {
            return Some(false);
        }
    }
    Some(!program.state.is_superseded.load(Relaxed))
}

#[inline(never)]
fn class_of(object: &Held<Sampler>, epoch: u32) -> Option<u32> {
    Some(Sampling::read(|setting| object.state.get(setting, epoch))?.class())
}

/// The same with the very textures of the draw framebuffer, which this sums up for the next draws.
fn is_quiet_after_all(context: &Context, work: Work) -> Option<bool> {
    let bindings = &context.bindings;
    let framebuffers = bindings.framebuffers.borrow();
    let targets = match bindings.framebuffer[Side::Draw as usize].get()? {
        0 => &[][..],
        name => framebuffers.get(&name)?.textures.as_deref()?,
    };
    bindings.draw_targets.set(Some(targets.iter().fold(0, |bits, target| bits | bit_of(&target.texture))));
    is_quiet(context, |texture| work == Work::Draw && targets.iter().any(|target| Rc::ptr_eq(&target.texture, texture)))
}

#[cold]
fn investigate(context: &Context, call: Call, work: Work) {
    if is_quiet_after_all(context, work) == Some(true) {
        return;
    }
    let Survey { mut violations, in_place } = survey(&Cached::of(context), work);
    if (violations.is_empty() && in_place.is_none()) || draws_nothing(call) {
        return;
    }
    // A repeat is only counted, so it is not worth the queries.
    if !violations.iter().all(|violation| report::is_repeat(violation, &Culprit::from(call).occasion())) {
        violations = context.inspect(|| survey(&Live::of(context), work).violations).unwrap_or_default();
    }
    if in_place.is_some() {
        context.bindings.drawn_in_place.set(in_place);
        // The next upload must be seen, and one that follows a precedent is not.
        context.bindings.last_upload.take();
    }
    context.has_provisional.update(|had| had || violations.iter().any(Violation::is_provisional));
    violations.iter().for_each(|violation| findings::warn(context, call, violation));
}

pub fn draws_nothing(call: Call) -> bool {
    const COUNTS: [&str; 7] =
        ["count", "instancecount", "drawcount", "primcount", "num_groups_x", "num_groups_y", "num_groups_z"];
    let mut arguments = call.command.parameters().iter().zip(call.words);
    arguments.any(|(parameter, &word)| word == 0 && COUNTS.iter().any(|name| parameter.is_named(name)))
}

#[derive(Default)]
struct Survey {
    violations: Vec<Violation>,
    /// A texture of which each fragment reads only the texel that it writes. That is defined for one draw.
    in_place: Option<u32>,
}

fn survey<const LIVE: bool>(gl: &Lookup<LIVE>, work: Work) -> Survey {
    let mut found = Survey::default();
    gl.for_each_program(work, |program| {
        for sampler in gl.samplers_of(program) {
            survey_sampler(gl, work, program, sampler, &mut found);
        }
    });
    if work == Work::Draw && gl.has_no_program() {
        found.violations = fixed_function::survey(gl);
    }
    found
}

fn survey_sampler<const LIVE: bool>(
    gl: &Lookup<LIVE>,
    work: Work,
    program: &Held<Program>,
    sampler: &SamplerUniform,
    Survey { violations, in_place }: &mut Survey,
) -> Option<()> {
    let (context, unit) = (gl.context, sampler.unit.load(Relaxed));
    let (on_unit, reference) = (gl.on_unit(unit)?, TextureRef { kind: sampler.kind, name: None });
    let texture = on_unit.texture(reference).filter(|texture| texture.name != 0)?;
    let object = on_unit.sampler_object()?.held();
    let sampling = Sampling::read(|setting| match &object {
        Some(object) => on_unit.sampler_setting(object, setting),
        None => on_unit.setting(reference, setting),
    })?;
    let class = object.as_ref().map(|_| sampling.class());
    let mut add = |violation: Violation| {
        let notes = LIVE.then(|| {
            let program = gl.describe(ObjectKind::Program.named(program.name));
            let by = object
                .as_ref()
                .map(|object| format!(", through {}", gl.describe(ObjectKind::Sampler.named(object.name))));
            format!("the uniform {} of {program} samples it on unit {unit}{}", sampler.name, by.unwrap_or_default())
        });
        // The driver's answers are as good as they get where it has no query, and this only warns.
        violations.push(violation.about(ObjectKind::Texture.named(texture.name)).with_notes(notes));
    };
    let can_be_sampled = || {
        texture_incomplete::check(&on_unit, reference, sampling)?;
        sampler_use::fits(&on_unit, reference, sampling.compares, sampler.glsl)
    };
    if !matches!(sampler.kind, TextureKind::Buffer | TextureKind::External)
        && (LIVE || !texture.state.is_known_complete(sampler.glsl, class, context.epoch()))
        && let Err(Stop::Violation(violation)) = can_be_sampled()
        && report::settings().checks(violation.rule())
    {
        add(violation);
        return Some(());
    }
    texture.state.set_known_complete(sampler.glsl, class);
    if work == Work::Draw && context.checks.feedback && !USES_TEXTURE_BARRIERS.load(Relaxed) {
        let framebuffer = gl.bound_framebuffer(Side::Draw).filter(|&name| name != 0)?;
        let mut next = 0;
        let reads_level = |level| gl.named_levels(program).is_none_or(|named| named.reads(&sampler.name, level));
        while let Some((point, level, is_layered)) = next_attachment(gl, framebuffer, &texture, &mut next) {
            if feedback_loop::samples_image(&on_unit, reference, sampling, (level, is_layered), reads_level)
                && gl.writes(framebuffer, (point, level), &on_unit, reference) == Some(true)
            {
                let is_defined = feedback_loop::allows_own_texel(&context.device)
                    && context.bindings.drawn_in_place.get() != Some(texture.name)
                    && gl.named_levels(program).is_some_and(|named| named.reads_only_own_texel(&sampler.name));
                if is_defined {
                    *in_place = Some(texture.name);
                } else {
                    add(feedback_loop::same_level(level, point, framebuffer));
                }
                break;
            }
        }
    }
    Some(())
}

/// The point, level and layering of the next attachment of `texture`, from position `next` on.
fn next_attachment<const LIVE: bool>(
    gl: &Lookup<LIVE>,
    framebuffer: u32,
    texture: &Held<Texture>,
    next: &mut usize,
) -> Option<(u32, i32, bool)> {
    gl.with_draw_framebuffer(framebuffer, |Framebuffer { textures, .. }| {
        let mut rest = textures.iter().flatten().enumerate().skip(*next);
        let (position, target) = rest.find(|(_, target)| Rc::ptr_eq(&target.texture, texture))?;
        *next = position + 1;
        Some((target.point, target.level, target.is_layered))
    })?
}
