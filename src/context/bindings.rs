//! A context's own cached state: what is bound where. `None` is unknown.

use super::hook::Stale;
use super::objects::{Held, unshared};
use super::texture::Texture;
use super::{Context, Map};
use glvet_core::gl::enums::*;
use glvet_core::gl::{Object, ObjectKind, TextureKind, Unpack};
use glvet_core::rules::ReadSource;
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
}

#[derive(Default)]
pub struct Framebuffer {}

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
        let unit = Unit { textures: default_textures.clone().map(Some) };
        Self {
            active_unit: Cell::new(Some(0)),
            units: RefCell::new(vec![unit.clone()]),
            unused_unit: RefCell::new(unit),
            default_textures,
            renderbuffer: Cell::new(Some(0)),
            framebuffer: [const { Cell::new(Some(0)) }; _],
            framebuffers: RefCell::default(),
            read_source: Cell::new(None),
            unpack: Cell::new(Some(Unpack::default())),
            unpack_buffer: RefCell::new(Some(None)),
            buffers: [const { Cell::new(Some(0)) }; _],
        }
    }

    #[inline]
    pub fn default_texture(&self, kind: TextureKind) -> Held<Texture> {
        self.default_textures[kind as usize].clone()
    }

    #[inline]
    pub fn read_unit<T>(&self, unit: usize, read: impl FnOnce(&Unit) -> T) -> T {
        match self.units.borrow().get(unit) {
            Some(unit) => read(unit),
            None => read(&self.unused_unit.borrow()),
        }
    }

    /// `unit` must be one that the device has.
    #[inline]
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

    #[inline]
    pub fn bind_texture(&self, unit: usize, kind: TextureKind, texture: Option<Held<Texture>>) {
        self.change_unit(unit, |unit| unit.textures[kind as usize] = texture);
    }

    /// Deleting a texture unbinds it in the deleting context only.
    pub fn unbind_texture(&self, texture: &Held<Texture>) {
        let Some(kind) = texture.state.kind().filter(|_| Rc::strong_count(texture) > 1) else { return };
        for binding in self.units.borrow_mut().iter_mut().map(|unit| &mut unit.textures[kind as usize]) {
            if binding.as_ref().is_some_and(|bound| Rc::ptr_eq(bound, texture)) {
                *binding = Some(self.default_texture(kind));
            }
        }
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
        self.forget_framebuffer_state();
        if stale == Stale::Objects {
            self.group.epoch.fetch_add(1, Relaxed);
            self.bindings.renderbuffer.take();
            self.bindings.framebuffer.iter().for_each(|binding| binding.set(None));
            self.bindings.forget_unpacking();
        }
    }

    /// Drops what is cached of how the bound framebuffers are read and written.
    pub(super) fn forget_framebuffer_state(&self) {
        self.bindings.read_source.take();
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
