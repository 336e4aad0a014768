//! A context's own cached state: what is bound where. `None` is unknown.

use super::buffer::{BUFFER_TARGETS, Buffer, Range};
use super::framebuffer::Framebuffer;
use super::objects::{Held, Map, unshared};
use super::program::{Pipeline, Program};
use super::texture::{Sampler, Texture};
use super::vertex_array::VertexArray;
use glvet_core::gl::enums::GL_SHADER_STORAGE_BUFFER;
use glvet_core::gl::{Binding, Footprint, Image, Target, TextureKind, Unpack};
use glvet_core::rules::draw::{BlockRange, Capacity};
use glvet_core::rules::framebuffer::Side;
use glvet_core::rules::texture::Multisampling;
use glvet_core::rules::transfer::{Precedent, ReadSource};
use std::cell::{Cell, Ref, RefCell};
use std::rc::Rc;
use std::sync::atomic::Ordering::Relaxed;

const KINDS: usize = TextureKind::ALL.len();

/// How much cached state may have changed behind glvet's back.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stale {
    Nothing,
    Bindings,
    /// The state of textures, samplers and programs as well.
    Objects,
    /// Even what no display list and no attribute stack holds.
    Everything,
}

pub struct Bindings {
    pub active_unit: Cell<Option<usize>>,
    /// As many as the program has used.
    units: RefCell<Vec<Unit>>,
    /// What the units beyond those hold.
    unused_unit: RefCell<Unit>,
    default_textures: [Held<Texture>; KINDS],
    pub renderbuffer: Cell<Option<u32>>,
    /// By `Side`.
    pub framebuffer: [Cell<Option<u32>>; 2],
    /// Framebuffers are not shared.
    pub framebuffers: RefCell<Map<u32, Framebuffer>>,
    pub read_source: Cell<Option<ReadSource>>,
    /// A bit for each texture of the draw framebuffer, by the low bits of its name.
    pub draw_targets: Cell<Option<u64>>,
    pub last_upload: Cell<Option<Precedent>>,
    /// The texture that a draw has read and written in place, with no upload since.
    pub drawn_in_place: Cell<Option<u32>>,
    pub last_multisampling: Cell<Option<Multisampling>>,
    pub depth_mask: Cell<Option<bool>>,
    pub program: RefCell<Option<Binding<Held<Program>>>>,
    pub pipeline: Cell<Option<u32>>,
    pub pipelines: RefCell<Map<u32, Pipeline>>,
    pub unpack: Cell<Option<Unpack>>,
    pub unpack_buffer: RefCell<Option<Binding<Held<Buffer>>>>,
    /// The names at the other targets of [`BUFFER_TARGETS`].
    pub buffers: [Cell<Option<u32>>; BUFFER_TARGETS.len()],
    /// The indexed points of uniform and storage buffers, in turn.
    ranges: RefCell<Vec<Option<Binding<Range>>>>,
    /// Asked for once a large range is bound.
    pub storage_block_limit: Cell<Option<i32>>,
    /// At `thorough`: by unit and kind, the call that has bound texture 0 there.
    pub unbound_by: RefCell<Map<(usize, TextureKind), Footprint>>,
    /// The program has set the viewport, or it started with a window's size.
    pub has_viewport: Cell<bool>,
    pub has_checked_status: Cell<bool>,
    /// The draw framebuffer is known to have no optional format.
    pub is_target_reviewed: Cell<bool>,
    /// Transform feedback may have been begun at some time, so it may be active.
    pub has_captured: Cell<bool>,
    pub feedback: Cell<Option<u32>>,
    pub vertex_array: RefCell<Option<Held<VertexArray>>>,
    pub default_vertex_array: Held<VertexArray>,
    /// Goes up when any vertex array may have changed unseen.
    pub vertex_epoch: Cell<u32>,
    /// The set of texture coordinates that `glClientActiveTexture` has chosen.
    pub client_set: Cell<Option<u8>>,
    /// With the share group's count of changes at the time.
    pub capacity: Cell<Option<(u32, Capacity)>>,
    /// Goes up when the verdicts of all vertex arrays are void.
    pub changes: Cell<u32>,
}

#[derive(Clone, Default)]
pub struct Unit {
    pub textures: [Option<Held<Texture>>; KINDS],
    pub sampler: Option<Binding<Held<Sampler>>>,
}

impl Bindings {
    pub fn new() -> Self {
        let default_textures = TextureKind::ALL.map(|kind| {
            let texture = unshared::<Texture>(0);
            texture.state.start(kind, 0);
            texture
        });
        let unit = Unit { textures: default_textures.clone().map(Some), sampler: Some(Binding::Empty) };
        let default_vertex_array = unshared::<VertexArray>(0);
        default_vertex_array.state.start(1);
        Self {
            active_unit: Cell::new(Some(0)),
            units: RefCell::new(vec![unit.clone()]),
            unused_unit: RefCell::new(unit),
            default_textures,
            renderbuffer: Cell::new(Some(0)),
            framebuffer: [const { Cell::new(Some(0)) }; _],
            framebuffers: RefCell::default(),
            read_source: Cell::new(None),
            draw_targets: Cell::new(None),
            last_upload: Cell::new(None),
            drawn_in_place: Cell::new(None),
            last_multisampling: Cell::new(None),
            depth_mask: Cell::new(Some(true)),
            program: RefCell::new(Some(Binding::Empty)),
            pipeline: Cell::new(Some(0)),
            pipelines: RefCell::default(),
            unpack: Cell::new(Some(Unpack::default())),
            unpack_buffer: RefCell::new(Some(Binding::Empty)),
            buffers: [const { Cell::new(Some(0)) }; _],
            ranges: RefCell::default(),
            storage_block_limit: Cell::new(None),
            unbound_by: RefCell::default(),
            has_viewport: Cell::new(false),
            has_checked_status: Cell::new(false),
            is_target_reviewed: Cell::new(false),
            has_captured: Cell::new(false),
            feedback: Cell::new(Some(0)),
            vertex_array: RefCell::new(Some(default_vertex_array.clone())),
            default_vertex_array,
            vertex_epoch: Cell::new(1),
            client_set: Cell::new(Some(0)),
            capacity: Cell::new(None),
            changes: Cell::new(0),
        }
    }

    #[inline]
    pub fn default_texture(&self, kind: TextureKind) -> Held<Texture> {
        self.default_textures[kind as usize].clone()
    }

    #[inline(always)]
    pub fn used_units(&self) -> Ref<'_, Vec<Unit>> {
        self.units.borrow()
    }

    #[inline(always)]
    pub fn read_unit<T>(&self, unit: usize, read: impl FnOnce(&Unit) -> T) -> T {
        match self.units.borrow().get(unit) {
            Some(unit) => read(unit),
            None => read(&self.unused_unit.borrow()),
        }
    }

    /// `unit` must be one that the device has.
    #[inline(always)]
    pub fn change_unit(&self, unit: usize, change: impl FnOnce(&mut Unit)) {
        let mut units = self.units.borrow_mut();
        if unit >= units.len() {
            self.extend(&mut units, unit);
        }
        change(&mut units[unit]);
    }

    #[cold]
    fn extend(&self, units: &mut Vec<Unit>, unit: usize) {
        units.resize(unit + 1, self.unused_unit.borrow().clone());
    }

    #[inline(always)]
    pub fn bind_texture(&self, unit: usize, kind: TextureKind, texture: Option<Held<Texture>>) {
        self.change_unit(unit, |unit| unit.textures[kind as usize] = texture);
    }

    /// The same on the active unit, by the number of a kind. It also fails if it has freed the old texture: that way the
    /// caller keeps no registers for going on after a call.
    #[inline(always)]
    pub fn rebind_texture(&self, kind: u8, texture: Held<Texture>) -> Option<()> {
        let mut units = self.units.try_borrow_mut().ok()?;
        let old = units.get_mut(self.active_unit.get()?)?.textures.get_mut(usize::from(kind))?.replace(texture);
        drop(units);
        old.and_then(Rc::into_inner).is_none().then_some(())
    }

    /// The form of `glUniform*` in which the driver last took this uniform of the program in use.
    #[inline(always)]
    pub fn accepted_form(&self, location: i32) -> Option<u8> {
        // SAFETY: nothing here borrows the cell. A guard would cost two stores.
        let program = unsafe { self.program.try_borrow_unguarded() }.ok()?.as_ref()?.get()?;
        Some(program.state.accepted.0.get(location as u32 as usize)?.load(Relaxed))
    }

    /// The image of the texture at a target of the active unit, if the cache is up to date.
    #[inline(always)]
    pub fn bound_image(&self, target: Target, level: i32, epoch: u32) -> Option<Image> {
        self.peek(
            self.active_unit.get()?,
            target.kind,
            epoch,
            #[inline(always)]
            |held| held.state.image(target.face_index(), level),
        )
    }

    /// Looks at a bound texture without taking a hold on it. `None` if the cache would have to be brought up to date.
    #[inline(always)]
    pub fn peek<T>(
        &self,
        unit: usize,
        kind: TextureKind,
        epoch: u32,
        look: impl FnOnce(&Held<Texture>) -> Option<T>,
    ) -> Option<T> {
        let units = self.units.try_borrow().ok()?;
        look(units.get(unit)?.textures[kind as usize].as_ref().filter(|held| held.state.is_of(epoch))?)
    }

    /// Deleting a texture unbinds it in the deleting context only.
    #[inline]
    pub fn unbind_texture(&self, texture: &Held<Texture>) {
        let Some(kind) = texture.state.kind() else { return };
        for binding in self.units.borrow_mut().iter_mut().map(|unit| &mut unit.textures[kind as usize]) {
            if binding.as_ref().is_some_and(|bound| Rc::ptr_eq(bound, texture)) {
                *binding = Some(self.default_texture(kind));
            }
        }
    }

    pub fn unbind_sampler(&self, name: u32) {
        self.units
            .borrow_mut()
            .iter_mut()
            .flat_map(|unit| &mut unit.sampler)
            .for_each(|bound| bound.unbind_if(|sampler| sampler.name == name));
    }

    #[inline]
    fn range_slot(target: u32, index: u32) -> usize {
        index as usize * 2 + usize::from(target == GL_SHADER_STORAGE_BUFFER)
    }

    #[inline]
    pub fn range(&self, target: u32, index: u32) -> Option<Binding<Range>> {
        self.ranges.borrow().get(Self::range_slot(target, index))?.clone()
    }

    /// How many bytes an indexed point gives a block, if that is known.
    #[inline]
    pub fn range_bytes(&self, target: u32, index: u32) -> Option<u64> {
        let ranges = self.ranges.borrow();
        let range = ranges.get(Self::range_slot(target, index))?.as_ref()?.get()?;
        Some(BlockRange::bytes(range.buffer.state.size()?, range.offset, range.size))
    }

    #[inline]
    pub fn set_range(&self, target: u32, index: u32, range: Binding<Range>) {
        const MAX_KEPT: usize = 1024;
        let (mut ranges, slot) = (self.ranges.borrow_mut(), Self::range_slot(target, index));
        if (ranges.len()..MAX_KEPT).contains(&slot) {
            ranges.resize(slot + 1, None);
        }
        if let Some(known) = ranges.get_mut(slot) {
            *known = Some(range);
        }
    }

    /// Moves a point's range within the buffer that it has. That is no news to a draw.
    #[inline(always)]
    pub fn slide_range(&self, target: u32, index: u32, name: u32, offset: u64, size: u64) -> Option<()> {
        let mut ranges = self.ranges.borrow_mut();
        let Some(Binding::Holds(range)) = ranges.get_mut(Self::range_slot(target, index))? else { return None };
        let is_alike = range.buffer.name == name && !range.buffer.is_deleted() && range.size == Some(size);
        (is_alike && offset.checked_add(size)? <= range.buffer.state.size()?).then(|| range.offset = offset)
    }

    pub fn forget_ranges(&self) {
        self.ranges.borrow_mut().clear();
        self.forget_all_verdicts();
    }

    pub fn forget(&self, stale: Stale) {
        self.active_unit.take();
        self.forget_units();
        self.program.take();
        self.feedback.take();
        self.has_captured.set(true);
        self.forget_all_verdicts();
        self.forget_writes();
        if stale == Stale::Everything {
            self.pipeline.take();
            self.forget_ranges();
            self.renderbuffer.take();
            self.framebuffer.iter().for_each(|binding| binding.set(None));
            self.framebuffers.borrow_mut().values_mut().for_each(|framebuffer| framebuffer.textures = None);
            self.forget_client_state();
        }
    }

    /// Drops what is cached of which buffers draws write and copies read.
    pub fn forget_writes(&self) {
        self.depth_mask.take();
        let name = self.framebuffer[Side::Draw as usize].get().unwrap_or(0);
        self.framebuffers.borrow_mut().entry(name).and_modify(|framebuffer| framebuffer.draw_buffers = None);
        self.forget_framebuffer_state();
    }

    /// Drops what rests on the images of the bound framebuffers.
    #[inline]
    pub fn forget_framebuffer_state(&self) {
        self.read_source.take();
        self.draw_targets.take();
        self.is_target_reviewed.set(false);
    }

    pub fn forget_units(&self) {
        self.units.borrow_mut().clear();
        self.unused_unit.take();
    }

    /// For when something that draws read has changed.
    #[inline]
    pub fn forget_all_verdicts(&self) {
        self.changes.update(|changes| changes.wrapping_add(1));
        self.drop_current_verdict();
    }

    /// The vertex arrays keep theirs. That is enough for a change that a verdict's basis shows, or one of a block's buffer.
    #[inline]
    pub fn drop_current_verdict(&self) {
        self.capacity.set(None);
    }

    pub fn forget_vertex_arrays(&self) {
        self.vertex_array.take();
        self.vertex_epoch.update(|epoch| epoch.wrapping_add(1).max(1));
        self.client_set.take();
        self.forget_all_verdicts();
    }

    pub fn forget_client_state(&self) {
        self.forget_vertex_arrays();
        self.unpack.take();
        self.unpack_buffer.take();
        self.buffers.iter().for_each(|binding| binding.set(None));
    }
}
