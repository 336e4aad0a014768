//! Repeating one draw or dispatch with a copy, so that nothing of the program's changes.

use super::copy::Copy;
use super::target;
use crate::context::Context;
use crate::driver::Scope;
use crate::facts::Live;
use crate::state::objects::Held;
use crate::state::program::Program;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Area, Binding, Encoding, GlslType, Scalar};
use glvet_core::rules::draw::BlockRange;
use glvet_core::rules::empty_draw::DrawState;
use glvet_core::rules::program::source::declared_name;
use glvet_core::rules::shader_value::inquiry::{Answers, Runner};
use glvet_core::rules::shader_value::instrument::{Channel, LOG_SLOTS, Limit, PARTS, VERTEX_GRID, Word, joined};
use glvet_core::rules::shader_value::target::{Target, room};
use glvet_core::rules::shader_value::{Instrumented, Query, Role};
use std::cell::Cell;
use std::sync::atomic::Ordering::Relaxed;

/// For one check.
const MAX_RUNS: u32 = 600;
/// The colour of a pixel from which no answer has come. Any other has one of its own.
const SILENT: [f32; 4] = [-1.234_567e33, 7.654_321e33, -3.456_789e33, 9.876_543e33];

/// The program's call, for making again.
pub struct Repeat<'a> {
    /// `None` for a dispatch.
    pub state: Option<DrawState>,
    /// It has been made already, and has written its depth.
    pub is_made: bool,
    pub as_it_is: &'a dyn Fn(),
    /// `None` for a command that has no mode.
    pub as_points: Option<&'a dyn Fn()>,
}

pub struct Run<'a> {
    context: &'a Context,
    /// The copy is in use while this lasts.
    scope: Scope<'a>,
    copy: &'a Copy,
    repeat: &'a Repeat<'a>,
    target: Target,
    discards_fragments: bool,
    /// The indexed points that the copy may store to.
    stores: Vec<(u32, u32)>,
    pub runs: &'a Cell<u32>,
}

impl<'a> Run<'a> {
    pub fn start(
        context: &'a Context,
        scope: &Scope<'a>,
        copy: &'a Copy,
        originals: &[Held<Program>],
        repeat: &'a Repeat,
        runs: &'a Cell<u32>,
    ) -> Option<Self> {
        let (scope, names): (_, Vec<_>) = (scope.inner(), originals.iter().map(|program| program.name).collect());
        let (mut target, mut discards_fragments) = (Target::default(), false);
        if let Some(state) = &repeat.state {
            let fragment = copy.stages.iter().find(|(role, _)| *role == Role::Fragment);
            target = target::read(context, &scope, &names, fragment.map_or(&[], |(_, stage)| &stage.outputs))?;
            discards_fragments = context.driver.is_enabled(GL_RASTERIZER_DISCARD)? || state.reach().pixels() == 0;
            if repeat.is_made {
                scope.pass_own_fragments(state.writes_stencil)?;
            }
            scope.write_nothing()?;
            scope.disable(GL_BLEND)?;
        }
        scope.use_program(copy.name)?;
        copy.shared.copy_values(context, &scope)?;
        let run =
            Self { context, scope, copy, repeat, target, discards_fragments, stores: stores(context, copy)?, runs };
        for (index, destination) in run.target.destinations.iter().enumerate() {
            let limits = destination.as_ref().map_or([Limit::Unused; 4], |own| own.limits);
            run.set(&format!("glvet_limits[{index}]"), limits.map(Limit::encoded))?;
        }
        for (_, stage) in &copy.stages {
            for (index, (block, array)) in stage.rooms.iter().enumerate() {
                let room = room_in_buffer(context, originals, block, array).map_or(f32::MAX, |room| room as f32);
                run.set(&format!("{}[{index}]", stage.rooms_uniform), [room; 4])?;
            }
        }
        Some(run)
    }

    fn set(&self, name: &str, value: [f32; 4]) -> Option<()> {
        let bits = std::array::from_fn(|index| value[index % 4].to_bits());
        let location = self.context.driver.uniform_location(self.copy.name, name)?;
        self.scope.set_uniform(location, GlslType::numbers(Scalar::Float, 1, 4), bits)
    }

    /// Sets up one run. It starts from what the program's buffers hold.
    fn prepare(&self, query: &Query) -> Option<Scope<'a>> {
        (self.runs.replace(self.runs.get() + 1) < MAX_RUNS).then_some(())?;
        let scope = self.scope.inner();
        query.uniforms().into_iter().try_for_each(|(name, value)| self.set(name, value))?;
        self.stores.iter().try_for_each(|&(target, point)| scope.shield_buffer(target, point))?;
        // All stages declare the log, so it must have a buffer whichever is asked.
        if let Some(point) = self.copy.log_point() {
            let mut empty = vec![0; LOG_BYTES];
            empty[OWNERS..WORDS].fill(0xFF);
            scope.bind_new_buffer(GL_SHADER_STORAGE_BUFFER, point, LOG_BYTES, Some(&empty))?;
        }
        Some(scope)
    }

    /// Sends the draw to an image of glvet's own.
    fn divert(&self, scope: &Scope, channel: Channel) -> Option<Area> {
        let area = match channel {
            Channel::Points => {
                scope.draw_plain_points(VERTEX_GRID).map(|()| Area::of([0, 0, VERTEX_GRID, VERTEX_GRID]))?
            }
            _ => self.repeat.state.as_ref()?.reach(),
        };
        [GL_ALPHA_TEST, GL_COLOR_LOGIC_OP].into_iter().try_for_each(|capability| scope.disable_any(capability))?;
        scope.draw_to_scratch(Area::of([0, 0, area.x + area.width, area.y + area.height]), SILENT)?;
        Some(area)
    }

    /// `None` if the stage does not run, or cannot answer.
    fn draw_for(&self, channel: Channel) -> Option<&dyn Fn()> {
        match channel {
            Channel::Points => self.repeat.as_points,
            Channel::Mute => None,
            Channel::Colour if self.discards_fragments => None,
            _ => Some(self.repeat.as_it_is),
        }
    }

    fn read_colours(&self, channel: Channel, query: &Query) -> Option<Vec<(u32, [f32; 4])>> {
        let Some(draw) = self.draw_for(channel) else { return Some(Vec::new()) };
        let scope = self.prepare(query)?;
        let area = self.divert(&scope, channel)?;
        draw();
        let pixels = scope.read(Some(GL_COLOR_ATTACHMENT0), area, Encoding::Floats, 0)?;
        let all = (0..area.pixels()).map(|index| (index as u32, pixels.get(index)));
        Some(all.filter(|(_, word)| *word != SILENT).collect())
    }

    fn read_log(&self, query: &Query) -> Option<Answers> {
        let scope = self.prepare(query)?;
        (self.repeat.as_it_is)();
        scope.await_stores(GL_BUFFER_UPDATE_BARRIER_BIT)?;
        let bytes = self.context.driver.buffer_data(GL_SHADER_STORAGE_BUFFER, 0, LOG_BYTES)?;
        let numbers: Vec<_> = bytes.as_chunks().0.iter().map(|number| u32::from_ne_bytes(*number)).collect();
        let words = numbers[WORDS / 4..].as_chunks::<4>().0.iter().map(|word| word.map(f32::from_bits));
        let owners = numbers[OWNERS / 4..WORDS / 4].iter().copied();
        let mut slots: Vec<_> = owners.zip(words).filter(|(owner, _)| *owner != u32::MAX).collect();
        slots.sort_by_key(|(owner, _)| *owner);
        Some(Answers { slots, count: numbers[0].into(), sum: numbers[1] })
    }
}

/// The offsets within the log, in bytes.
const OWNERS: usize = 16;
const WORDS: usize = OWNERS + 4 * LOG_SLOTS;
const LOG_BYTES: usize = WORDS + 16 * LOG_SLOTS;

impl Runner for Run<'_> {
    fn stages(&self) -> &[(Role, Instrumented)] {
        &self.copy.stages
    }

    fn target(&self) -> &Target {
        &self.target
    }

    fn any(&self, query: &Query) -> Option<bool> {
        let (channel, query) = (self.copy.channel(query.role)?, &Query { word: Word::None, ..query.clone() });
        if let Channel::Log(_) = channel {
            return Some(self.read_log(query)?.count > 0);
        }
        let Some(draw) = self.draw_for(channel) else { return Some(false) };
        let scope = self.prepare(query)?;
        if channel == Channel::Points {
            self.divert(&scope, channel)?;
        }
        scope.passes_samples(draw)
    }

    fn answers(&self, query: &Query) -> Option<Answers> {
        let channel = self.copy.channel(query.role)?;
        if let Channel::Log(_) = channel {
            return self.read_log(query);
        }
        let mut slots = self.read_colours(channel, query)?;
        if query.word != Word::Digest && !slots.is_empty() && self.copy.stages[0].1.has_rough_colours {
            let parts = (1..=PARTS).map(|part| self.read_colours(channel, &Query { part, ..query.clone() }));
            let parts = parts.map(|part| part.filter(|part| part.len() == slots.len())).collect::<Option<Vec<_>>>()?;
            for (place, (_, word)) in slots.iter_mut().enumerate() {
                let [a, b, c, d] = [0, 1, 2, 3].map(|part| parts[part][place].1);
                *word = std::array::from_fn(|index| joined([word[index], a[index], b[index], c[index], d[index]]));
            }
        }
        Some(Answers { count: slots.len() as u64, slots, sum: 0 })
    }
}

fn stores(context: &Context, copy: &Copy) -> Option<Vec<(u32, u32)>> {
    let (stages, mut points) = (|| copy.stages.iter().map(|(_, stage)| stage), Vec::new());
    for block in copy.shared.blocks.iter().filter(|block| block.target == GL_SHADER_STORAGE_BUFFER) {
        let point = block.binding(context)?;
        // The program has moved a block to the point of the log.
        (copy.log_point() != Some(point)).then_some(())?;
        if stages().flat_map(|stage| &stage.written_blocks).any(|name| **name == *declared_name(&block.name, "")) {
            points.push((block.target, point));
        }
    }
    // A block that only the copy uses would store to whatever is at its point.
    let own = Live::of(context).block_names(copy.name, GL_SHADER_STORAGE_BUFFER)?;
    for (_, index) in
        own.iter().zip(0..).filter(|(name, _)| copy.shared.blocks.iter().all(|block| block.name != **name))
    {
        let point = context.driver.block_binding(copy.name, GL_SHADER_STORAGE_BUFFER, index)?;
        points.extend((copy.log_point() != Some(point)).then_some((GL_SHADER_STORAGE_BUFFER, point)));
    }
    if stages().any(|stage| stage.has_counters) {
        let count = context.driver.unsigned(GL_MAX_ATOMIC_COUNTER_BUFFER_BINDINGS)?;
        points.extend((0..count).map(|point| (GL_ATOMIC_COUNTER_BUFFER, point)));
    }
    points.sort_unstable();
    points.dedup();
    Some(points)
}

/// `None` if the buffer has all of the array, or may have.
fn room_in_buffer(context: &Context, originals: &[Held<Program>], block: &str, array: &str) -> Option<u64> {
    let mut blocks =
        originals.iter().filter_map(|program| program.state.linked()).flat_map(|linked| &linked.interface.blocks);
    let block = blocks.find(|own| own.name == block)?;
    let Binding::Holds(range) = Live::of(context).held_range(block.target, block.binding.load(Relaxed))? else {
        return None;
    };
    room(block, array, BlockRange::bytes(range.buffer.state.size()?, range.offset, range.size))
}
