//! A context's own cached state: what is bound where. `None` is unknown.

use super::explain::Explained;
use super::hook::Stale;
use super::objects::{Held, unshared};
use super::program::Program;
use super::texture::{Sampler, Texture};
use super::{Context, Map};
use glvet_core::gl::enums::*;
use glvet_core::gl::{Feature, Object, ObjectKind, TextureKind, Unpack};
use glvet_core::rules::{ReadSource, Side};
use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

const KINDS: usize = TextureKind::ALL.len();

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
    pub explained: RefCell<Option<Explained>>,
    pub depth_mask: Cell<Option<bool>>,
    /// `Some(None)` if it is known that none is in use.
    pub program: RefCell<Option<Option<Held<Program>>>>,
    pub pipeline: Cell<Option<u32>>,
    pub pipelines: RefCell<Map<u32, Pipeline>>,
    pub unpack: Cell<Option<Unpack>>,
    /// `Some(None)` if it is known that none is bound.
    pub unpack_buffer: RefCell<Option<Option<Held<Buffer>>>>,
    /// The names at the other targets of [`BUFFER_TARGETS`].
    pub buffers: [Cell<Option<u32>>; BUFFER_TARGETS.len()],
}

/// The element array and transform feedback bindings belong to other objects, and are not followed.
pub const BUFFER_TARGETS: [u32; 12] = [
    GL_ARRAY_BUFFER,
    GL_UNIFORM_BUFFER,
    GL_SHADER_STORAGE_BUFFER,
    GL_PIXEL_PACK_BUFFER,
    GL_COPY_READ_BUFFER,
    GL_COPY_WRITE_BUFFER,
    GL_TEXTURE_BUFFER,
    GL_DRAW_INDIRECT_BUFFER,
    GL_DISPATCH_INDIRECT_BUFFER,
    GL_ATOMIC_COUNTER_BUFFER,
    GL_QUERY_BUFFER,
    GL_PARAMETER_BUFFER,
];

#[derive(Clone, Default)]
pub struct Unit {
    pub textures: [Option<Held<Texture>>; KINDS],
    pub sampler: Option<Option<Held<Sampler>>>,
}

pub struct Framebuffer {
    pub textures: Option<Vec<Target>>,
    /// The colour attachments that draws write, as [`Self::bit`]s.
    pub draw_buffers: Option<u32>,
}

/// A texture that is attached to a framebuffer.
pub struct Target {
    pub point: u32,
    pub level: i32,
    pub texture: Held<Texture>,
}

impl Default for Framebuffer {
    fn default() -> Self {
        Self { textures: Some(Vec::new()), draw_buffers: Some(Self::bit(GL_COLOR_ATTACHMENT0)) }
    }
}

impl Framebuffer {
    pub fn bit(point: u32) -> u32 {
        1_u32.checked_shl(point.wrapping_sub(GL_COLOR_ATTACHMENT0)).unwrap_or(0)
    }
}

/// Each stage's bit, its query and what it needs. Compute comes last.
pub const STAGES: [(u32, u32, Feature); 6] = [
    (GL_VERTEX_SHADER_BIT, GL_VERTEX_SHADER, Feature::Pipeline),
    (GL_TESS_CONTROL_SHADER_BIT, GL_TESS_CONTROL_SHADER, Feature::Tessellation),
    (GL_TESS_EVALUATION_SHADER_BIT, GL_TESS_EVALUATION_SHADER, Feature::Tessellation),
    (GL_GEOMETRY_SHADER_BIT, GL_GEOMETRY_SHADER, Feature::Geometry),
    (GL_FRAGMENT_SHADER_BIT, GL_FRAGMENT_SHADER, Feature::Pipeline),
    (GL_COMPUTE_SHADER_BIT, GL_COMPUTE_SHADER, Feature::Compute),
];

#[derive(Default)]
pub struct Pipeline {
    /// The program of each of [`STAGES`].
    pub stages: [u32; STAGES.len()],
    /// The program that `glUniform*` changes.
    pub active: u32,
}

#[derive(Default)]
pub struct Buffer {
    /// One more than the size; zero is unknown.
    size: AtomicU64,
    /// A persistent mapping does not count.
    pub is_mapped: AtomicBool,
}

impl Buffer {
    #[inline]
    pub fn size(&self) -> Option<u64> {
        self.size.load(Relaxed).checked_sub(1)
    }

    pub fn set_size(&self, size: Option<u64>) {
        self.size.store(size.map_or(0, |size| size.wrapping_add(1)), Relaxed);
    }
}

impl Bindings {
    pub fn new() -> Self {
        let default_textures = TextureKind::ALL.map(|kind| {
            let texture = unshared::<Texture>(0);
            texture.state.start(kind, 0);
            texture
        });
        let unit = Unit { textures: default_textures.clone().map(Some), sampler: Some(None) };
        Self {
            active_unit: Cell::new(Some(0)),
            units: RefCell::new(vec![unit.clone()]),
            unused_unit: RefCell::new(unit),
            default_textures,
            renderbuffer: Cell::new(Some(0)),
            framebuffer: [const { Cell::new(Some(0)) }; _],
            framebuffers: RefCell::default(),
            read_source: Cell::new(None),
            explained: RefCell::default(),
            depth_mask: Cell::new(Some(true)),
            program: RefCell::new(Some(None)),
            pipeline: Cell::new(Some(0)),
            pipelines: RefCell::default(),
            unpack: Cell::new(Some(Unpack::default())),
            unpack_buffer: RefCell::new(Some(None)),
            buffers: [const { Cell::new(Some(0)) }; _],
        }
    }

    #[inline]
    pub fn default_texture(&self, kind: TextureKind) -> Held<Texture> {
        self.default_textures[kind as usize].clone()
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

    /// Deleting a texture unbinds it in the deleting context only.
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
            .for_each(|bound| drop(bound.take_if(|b| b.name == name)));
    }

    pub fn forget_units(&self) {
        self.units.borrow_mut().clear();
        self.unused_unit.take();
    }

    pub fn forget_unpacking(&self) {
        self.unpack.take();
        self.unpack_buffer.take();
        self.buffers.iter().for_each(|binding| binding.set(None));
    }
}

impl Context {
    /// Drops cached state that something which glvet cannot follow may have changed.
    pub(super) fn forget(&self, stale: Stale) {
        self.bindings.active_unit.take();
        self.bindings.forget_units();
        self.bindings.program.take();
        self.forget_writes();
        if stale >= Stale::Objects {
            self.group.epoch.fetch_add(1, Relaxed);
        }
        if stale == Stale::Everything {
            self.bindings.pipeline.take();
            self.bindings.renderbuffer.take();
            self.bindings.framebuffer.iter().for_each(|binding| binding.set(None));
            self.bindings.framebuffers.borrow_mut().values_mut().for_each(|framebuffer| framebuffer.textures = None);
            self.bindings.forget_unpacking();
        }
    }

    /// Drops what is cached of which buffers draws write and copies read.
    pub(super) fn forget_writes(&self) {
        let bindings = &self.bindings;
        bindings.depth_mask.take();
        let name = bindings.framebuffer[Side::Draw as usize].get().unwrap_or(0);
        bindings.framebuffers.borrow_mut().entry(name).and_modify(|framebuffer| framebuffer.draw_buffers = None);
        self.forget_framebuffer_state();
    }

    /// Drops what rests on the images of the bound framebuffers.
    #[inline]
    pub(super) fn forget_framebuffer_state(&self) {
        self.bindings.read_source.take();
        self.bindings.explained.take();
    }

    #[inline]
    pub(super) fn epoch(&self) -> u32 {
        self.group.epoch.load(Relaxed)
    }

    /// The finding for the last failed allocation of `object`'s images.
    pub(super) fn failure_of(&self, object: Object) -> Option<u32> {
        match object.kind {
            ObjectKind::Texture => self.textures.get(object.name)?.failure(),
            ObjectKind::Renderbuffer => self.renderbuffers.get(object.name)?.failure(),
            _ => None,
        }
    }
}
