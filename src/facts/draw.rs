//! Facts about what a draw reads and writes: programs, sampler objects and render targets.

use super::{Live, Lookup};
use crate::context::Context;
use crate::state::buffer::Range;
use crate::state::framebuffer::{Framebuffer, Target};
use crate::state::objects::Held;
use crate::state::program::Program;
use crate::state::texture::Sampler;
use crate::state::verdicts::{Basis, Verdicts};
use glvet_core::gl::enums::*;
use glvet_core::gl::{Feature, ObjectKind, Setting, Stage, TextureKind};
use glvet_core::rules::draw::{BlockRange, Capacity, DrawFacts, Work};
use glvet_core::rules::framebuffer::{FramebufferFacts, FramebufferRef, Side};
use glvet_core::rules::program::ProgramFacts;
use glvet_core::rules::program::interface::{Interface, SamplerUniform};
use glvet_core::rules::program::named_levels::NamedLevels;
use glvet_core::rules::texture::binding::unit_count;
use glvet_core::rules::texture::{TextureFacts, TextureRef};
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
    fn block_range(&self, target: u32, index: u32) -> Option<Option<BlockRange>> {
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
        let buffer = self.held_index_buffer()?.filter(|_| context.group.has_seen_all_writes());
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

/// Those of the bound vertex array, with the program in use.
#[inline(always)]
fn with_verdicts<T>(context: &Context, visit: impl FnOnce(&mut Verdicts, Basis, &Program) -> T) -> Option<T> {
    let Context { bindings, group, .. } = context;
    let (array, program) = (bindings.vertex_array.borrow(), bindings.program.borrow());
    let (array, program) = (array.as_ref()?, program.as_ref()?.as_ref()?);
    let mut arrays = array.state.arrays(bindings.vertex_epoch.get());
    let changes = [arrays.changes, group.changes.load(Relaxed), bindings.changes.get()];
    Some(visit(&mut arrays.verdicts, Basis { program: program.name, changes }, &program.state))
}

/// The earlier verdict for this vertex array and this program, if its blocks still have their bytes.
#[inline(never)]
fn recall_capacity(context: &Context) -> Option<Capacity> {
    let bindings = &context.bindings;
    with_verdicts(context, |verdicts, basis, program| {
        let (capacity, mut blocks) = (verdicts.get(basis)?, program.linked()?.interface.blocks.iter());
        blocks
            .all(|block| bindings.range_bytes(block.target, block.binding.load(Relaxed)) >= Some(block.needed))
            .then_some(())?;
        bindings.capacity.set(Some((basis.changes[1], capacity)));
        Some(capacity)
    })?
}

impl<'a, const LIVE: bool> Lookup<'a, LIVE> {
    /// What an indexed point of `GL_UNIFORM_BUFFER` or `GL_SHADER_STORAGE_BUFFER` holds.
    #[inline]
    pub fn held_range(&self, target: u32, index: u32) -> Option<Option<Range>> {
        let (context, cached) = (self.context, self.context.bindings.range(target, index));
        self.fact(cached.clone(), || {
            let queries = match target {
                GL_UNIFORM_BUFFER => [GL_UNIFORM_BUFFER_BINDING, GL_UNIFORM_BUFFER_START, GL_UNIFORM_BUFFER_SIZE],
                _ => [GL_SHADER_STORAGE_BUFFER_BINDING, GL_SHADER_STORAGE_BUFFER_START, GL_SHADER_STORAGE_BUFFER_SIZE],
            };
            let [name, offset, size] = queries.map(|query| context.driver.indexed(query, index));
            let (offset, size) = (offset? as u64, Some(size? as u64).filter(|&size| size != 0));
            let buffer = self.hold_buffer(name? as u32, cached.flatten().map(|range| range.buffer));
            let range = buffer.map(|buffer| Range { buffer, offset, size });
            context.bindings.set_range(target, index, range.clone());
            Some(range)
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
        if let Some(program) = self.current_program()? {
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
    pub fn sampler_object(&self) -> Option<Option<Held<Sampler>>> {
        let (context, unit) = (self.context, self.active_unit()?);
        let cached = context.bindings.read_unit(unit, |unit| unit.sampler.clone());
        self.fact(cached.clone(), || {
            let name = if context.device.has(Feature::SamplerObject) {
                context.driver.unsigned(GL_SAMPLER_BINDING)?
            } else {
                0
            };
            let same = cached.flatten().filter(|held| held.name == name);
            let held = (name != 0).then(|| same.unwrap_or_else(|| context.samplers.get_or_add(name)));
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

    /// Visits the record of the bound draw framebuffer, which has this name, with its textures known.
    pub fn with_draw_framebuffer<T>(&self, name: u32, visit: impl FnOnce(&Framebuffer) -> T) -> Option<T> {
        let (context, framebuffers) = (self.context, &self.context.bindings.framebuffers);
        let is_known = framebuffers.borrow().get(&name).is_some_and(|framebuffer| framebuffer.textures.is_some());
        self.fact(is_known.then_some(()), || {
            let attachments = Live::of(context).attachments(FramebufferRef::Bound(Side::Draw))?;
            let textures = attachments.into_iter().filter(|attachment| attachment.object.kind == ObjectKind::Texture);
            let targets = textures.filter_map(|a| {
                Some(Target {
                    point: a.point,
                    level: a.level,
                    is_layered: a.is_layered,
                    texture: context.textures.get(a.object.name)?,
                })
            });
            framebuffers.borrow_mut().entry(name).or_default().textures = Some(targets.collect());
            context.bindings.draw_targets.take();
            Some(())
        })?;
        framebuffers.borrow().get(&name).map(visit)
    }

    /// Whether a draw writes what `texture`, which is attached to `point`, gives when sampled.
    pub fn writes(&self, framebuffer: u32, point: u32, on_unit: &Self, texture: TextureRef) -> Option<bool> {
        let (driver, bindings) = (&self.context.driver, &self.context.bindings);
        let is_off = |is_off: bool| if is_off && !self.is_live() { Some(false) } else { None };
        let is_set = |parameter| Some(driver.integer(parameter)? != 0);
        let reads_stencil = || {
            let is_depth = |format: u32| glvet_core::gl::Format::of(format).is_some_and(|format| format.has_depth());
            let mode = on_unit.setting(texture, Setting::DepthStencilMode)? as u32;
            Some(
                mode == GL_STENCIL_INDEX
                    || (texture.kind != TextureKind::Buffer && !is_depth(on_unit.image(texture, 0, 0)?.format)),
            )
        };
        match point {
            GL_DEPTH_ATTACHMENT if reads_stencil()? => Some(false),
            GL_DEPTH_ATTACHMENT => self.fact(is_off(bindings.depth_mask.get() == Some(false)), || {
                Some(is_set(GL_DEPTH_WRITEMASK)? && driver.is_enabled(GL_DEPTH_TEST)?)
            }),
            GL_STENCIL_ATTACHMENT if !reads_stencil()? => Some(false),
            GL_STENCIL_ATTACHMENT => self.fact(None, || self.writes_stencil()),
            _ => {
                let chosen = bindings.framebuffers.borrow().get(&framebuffer)?.draw_buffers;
                self.fact(is_off(chosen.is_some_and(|chosen| chosen & Framebuffer::bit(point) == 0)), || {
                    let Some(index) = Live::of(self.context).draw_buffers()?.iter().position(|&buffer| buffer == point)
                    else {
                        return Some(false);
                    };
                    driver.writes_color(self.context.device.has(Feature::IndexedColorMask).then_some(index as u32))
                })
            }
        }
        .and_then(|writes| if writes { self.fact(None, || Some(!self.discards_fragments()?)) } else { Some(false) })
    }

    pub fn writes_stencil(&self) -> Option<bool> {
        let driver = &self.context.driver;
        let operations = [
            GL_STENCIL_FAIL,
            GL_STENCIL_PASS_DEPTH_FAIL,
            GL_STENCIL_PASS_DEPTH_PASS,
            GL_STENCIL_BACK_FAIL,
            GL_STENCIL_BACK_PASS_DEPTH_FAIL,
            GL_STENCIL_BACK_PASS_DEPTH_PASS,
        ];
        let changes = || operations.into_iter().any(|operation| driver.unsigned(operation) != Some(GL_KEEP));
        let has_bits = || {
            [GL_STENCIL_WRITEMASK, GL_STENCIL_BACK_WRITEMASK].into_iter().any(|mask| driver.integer(mask) != Some(0))
        };
        Some(driver.is_enabled(GL_STENCIL_TEST)? && has_bits() && changes())
    }

    pub fn discards_fragments(&self) -> Option<bool> {
        if self.context.device.has(Feature::RasterizerDiscard) {
            self.context.driver.is_enabled(GL_RASTERIZER_DISCARD)
        } else {
            Some(false)
        }
    }
}
