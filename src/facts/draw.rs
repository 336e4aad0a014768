//! Facts about what a draw reads: programs, blocks and sampler objects.

use super::verdicts::{recall_capacity, with_verdicts};
use super::{Live, Lookup};
use crate::state::buffer::Range;
use crate::state::objects::Held;
use crate::state::program::Program;
use crate::state::texture::Sampler;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Binding, Feature, Setting, Stage};
use glvet_core::rules::draw::{BlockRange, Capacity, DrawFacts, Work};
use glvet_core::rules::program::ProgramFacts;
use glvet_core::rules::program::interface::{Interface, SamplerUniform};
use glvet_core::rules::program::named_levels::NamedLevels;
use glvet_core::rules::texture::binding::unit_count;
use std::sync::atomic::Ordering::Relaxed;

impl<const LIVE: bool> DrawFacts for Lookup<'_, LIVE> {
    #[inline]
    fn for_each_interface(&self, work: Work, mut visit: impl FnMut(u32, &Interface, &[SamplerUniform])) -> Option<()> {
        let mut are_all_read = true;
        self.for_each_program(work, |program| {
            let samplers = self.samplers_of(program);
            match program.state.linked() {
                Some(linked) => visit(program.name, &linked.interface, samplers),
                None => are_all_read = false,
            }
        })?;
        are_all_read.then_some(())
    }

    #[inline]
    fn block_range(&self, target: u32, index: u32) -> Option<Binding<BlockRange>> {
        let view = |Range { buffer, offset, size }| BlockRange { buffer: self.bound_view(&buffer), offset, size };
        Some(self.held_range(target, index)?.map(view))
    }

    #[inline]
    fn lacks_viewport(&self) -> Option<bool> {
        let (has_viewport, driver) = (&self.context.bindings.has_viewport, &self.context.driver);
        if has_viewport.get() {
            return Some(false);
        }
        self.ask(None, || {
            has_viewport.set(driver.integers(GL_VIEWPORT)?[2..] != [0, 0]);
            // What is only captured needs none.
            let is_captured = self.context.native().defines(GL_TRANSFORM_FEEDBACK_ACTIVE)
                && driver.integer(GL_TRANSFORM_FEEDBACK_ACTIVE)? != 0;
            Some(!has_viewport.get() && !is_captured && !self.discards_fragments()?)
        })
    }

    #[inline]
    fn is_robust(&self) -> bool {
        self.context.is_robust
    }

    fn contents(&self, buffer: u32, offset: u64, length: u64) -> Option<Vec<u8>> {
        self.uncached(|| Live::of(self.context).read_contents(buffer, offset, length))
    }

    fn index_range(&self, kind: u32, start: i64, count: i32) -> Option<(u32, u32)> {
        let (context, run) = (self.context, (kind, start as u64, count as usize));
        let read = || Some(Live::of(context).read_index_range(run.0, run.1, run.2));
        let buffer = self.held_index_buffer()?.held().filter(|_| context.group.has_seen_all_writes());
        let Some((buffer, version)) =
            buffer.and_then(|buffer| Some((buffer.clone(), buffer.state.contents.version()?)))
        else {
            return self.ask(None, read)?;
        };
        let ranges = buffer.state.index_ranges.get_or_init(Box::default);
        let cached = ranges.lock().of_version(version).get(&run).copied();
        self.fact(cached, || read().inspect(|range| _ = ranges.lock().of_version(version).insert(run, *range)))?
    }

    fn is_untouched(&self, attribute: u8) -> Option<bool> {
        if self.with_arrays(|arrays| Some(arrays.switched >> attribute & 1 != 0))? {
            return Some(false);
        }
        // In the compatibility profile, attribute 0 has no value to ask for.
        let has_value = attribute != 0 || !self.context.native().has(Feature::Legacy);
        self.uncached(|| {
            Some(has_value.then(|| self.context.driver.attribute_value(attribute.into()))?? == [0.0, 0.0, 0.0, 1.0])
        })
    }

    #[inline(always)]
    fn capacity(&self) -> Option<Capacity> {
        match self.context.bindings.capacity.get() {
            _ if self.follows_error() => None,
            Some((changes, capacity)) => (changes == self.context.group.changes.load(Relaxed)).then_some(capacity),
            None => recall_capacity(self.context),
        }
    }

    #[inline]
    fn set_capacity(&self, capacity: Capacity) {
        let (bindings, verdict) = (&self.context.bindings, (self.context.group.changes.load(Relaxed), capacity));
        bindings.capacity.set((!self.has_set_aside()).then_some(verdict));
        if !self.has_set_aside() {
            with_verdicts(self.context, |verdicts, basis, _| verdicts.set(basis, capacity));
        }
    }
}

impl<'a, const LIVE: bool> Lookup<'a, LIVE> {
    /// What an indexed point of `GL_UNIFORM_BUFFER` or `GL_SHADER_STORAGE_BUFFER` holds.
    #[inline]
    pub fn held_range(&self, target: u32, index: u32) -> Option<Binding<Range>> {
        let (context, cached) = (self.context, self.context.bindings.range(target, index));
        self.fact(cached.clone(), || {
            let queries = match target {
                GL_UNIFORM_BUFFER => [GL_UNIFORM_BUFFER_BINDING, GL_UNIFORM_BUFFER_START, GL_UNIFORM_BUFFER_SIZE],
                _ => [GL_SHADER_STORAGE_BUFFER_BINDING, GL_SHADER_STORAGE_BUFFER_START, GL_SHADER_STORAGE_BUFFER_SIZE],
            };
            let [name, offset, size] = queries.map(|query| context.driver.indexed(query, index));
            let (offset, size) = (offset? as u64, Some(size? as u64).filter(|&size| size != 0));
            let buffer = self.hold_buffer(name? as u32, cached.and_then(Binding::held).map(|range| range.buffer));
            let range = Binding::from(buffer).map(|buffer| Range { buffer, offset, size });
            context.bindings.set_range(target, index, range.clone());
            Some(range)
        })
    }

    pub fn storage_block_limit(&self) -> Option<i32> {
        self.cell(&self.context.bindings.storage_block_limit, || {
            self.context.driver.integer(GL_MAX_SHADER_STORAGE_BLOCK_SIZE)
        })
    }

    /// A look-up for which `unit` takes the place of the active unit.
    pub fn on_unit(&self, unit: u32) -> Option<Self> {
        let mut lookup = self.sibling();
        lookup.unit = Some(unit as usize);
        (unit < unit_count(&self.context.device)).then_some(lookup)
    }

    /// The programs that do this work: the current one, or else those of the current pipeline's stages.
    pub fn for_each_program(&self, work: Work, mut visit: impl FnMut(&Held<Program>)) -> Option<()> {
        let context = self.context;
        if let Binding::Holds(program) = self.current_program()? {
            visit(&program);
            return Some(());
        }
        let pipeline @ 1.. = self.current_pipeline()? else { return Some(()) };
        let cached = context.bindings.pipelines.borrow().get(&pipeline).map(|known| known.stages).unwrap_or_default();
        let stages = self.fact(Some(cached), || Some(Stage::ALL.map(|stage| self.program_for(stage).unwrap_or(0))))?;
        let (drawing, computing) = stages.split_at(Stage::ALL.len() - 1);
        let programs = if work == Work::Draw { drawing } else { computing };
        let distinct =
            programs.iter().enumerate().filter(|(index, name)| **name != 0 && !programs[..*index].contains(name));
        distinct.for_each(|(_, name)| visit(&context.programs.get_or_add(*name)));
        Some(())
    }

    /// A program's samplers, with their units up to date.
    pub fn samplers_of<'p>(&self, program: &'p Held<Program>) -> &'p [SamplerUniform] {
        let (context, epoch) = (self.context, self.context.epoch());
        self.fact(program.state.is_read().then_some(()), || {
            if program.state.is_read() { Some(()) } else { Live::of(context).read_program(program) }
        });
        let Some(linked) = program.state.linked().filter(|_| !program.state.is_bindless.load(Relaxed)) else {
            return &[];
        };
        let are_current = self.fact((linked.epoch.load(Relaxed) == epoch).then_some(true), || {
            // A program whose latest link failed goes on drawing, but can no longer be asked.
            let is_linked = context.driver.program_parameter(program.name, GL_LINK_STATUS) == Some(1);
            for sampler in linked.interface.samplers.iter().filter(|_| is_linked) {
                sampler.unit.store(context.driver.uniform(program.name, sampler.location)?, Relaxed);
            }
            for block in linked.interface.blocks.iter().filter(|_| is_linked) {
                block.binding.store(context.driver.block_binding(program.name, block.target, block.index)?, Relaxed);
            }
            linked.epoch.store(epoch, Relaxed);
            Some(is_linked)
        });
        if are_current == Some(true) { &linked.interface.samplers } else { &[] }
    }

    pub fn named_levels<'p>(&self, program: &'p Held<Program>) -> Option<&'p NamedLevels> {
        program
            .state
            .named_levels
            .get()
            .or_else(|| self.ask(None, || Live::of(self.context).read_named_levels(program)))
    }

    /// The sampler object on the active unit, if there is one.
    pub fn sampler_object(&self) -> Option<Binding<Held<Sampler>>> {
        let (context, unit) = (self.context, self.active_unit()?);
        let cached = context.bindings.read_unit(unit, |unit| unit.sampler.clone());
        self.fact(cached.clone(), || {
            let name = if context.device.has(Feature::SamplerObject) {
                context.driver.unsigned(GL_SAMPLER_BINDING)?
            } else {
                0
            };
            let same = cached.and_then(Binding::held).filter(|held| held.name == name);
            let held = Binding::from((name != 0).then(|| same.unwrap_or_else(|| context.samplers.get_or_add(name))));
            context.bindings.change_unit(unit, |unit| unit.sampler = Some(held.clone()));
            Some(held)
        })
    }

    pub fn sampler_setting(&self, sampler: &Held<Sampler>, setting: Setting) -> Option<i32> {
        let context = self.context;
        self.fact(sampler.state.get(setting, context.epoch()), || {
            let value = (!sampler.is_deleted())
                .then(|| context.driver.sampler_parameter(sampler.name, setting.parameter()))??;
            sampler.state.set(setting, Some(value), context.epoch());
            Some(value)
        })
    }
}
