//! The answers to what rules ask, from the cache or from the live driver.
//!
//! Cached state is trusted to forward a call, never to refuse one: [`Context::judge`] runs a check
//! that fails a second time, against the driver.

mod framebuffers;
mod sampling;
mod textures;

use super::Context;
use super::objects::Objects;
use super::profile::Profile;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Device, Feature, Format, Image, Object, ObjectKind, Setting, TextureKind, Unpack};
use glvet_core::rules::{BufferState, Check, Facts, Name, ReadSource, SampleCounts, Side, Stop, TextureRef, Violation};
use std::cell::Cell;
use std::sync::atomic::Ordering::Relaxed;

/// With `LIVE`, every answer that the driver can give comes from it, and corrects the cache.
pub struct Lookup<'a, const LIVE: bool> {
    pub context: &'a Context,
    /// The texture unit that stands in for the active one.
    unit: Option<usize>,
    /// An answer came from the cache only because the driver has no query for it.
    is_unconfirmed: Cell<bool>,
}

impl Context {
    #[inline]
    pub(super) fn cached(&self) -> Lookup<'_, false> {
        Lookup { context: self, unit: None, is_unconfirmed: Cell::new(false) }
    }

    /// For use within [`Context::inspect`].
    pub(super) fn live(&self) -> Lookup<'_, true> {
        Lookup { context: self, unit: None, is_unconfirmed: Cell::new(false) }
    }

    #[inline]
    pub(super) fn judge(&self, call: &impl Check) -> Option<Violation> {
        match call.check(&self.cached()) {
            Ok(()) | Err(Stop::Unsure) => None,
            Err(Stop::Violation(_)) => self.confirm(call),
        }
    }

    #[cold]
    pub(super) fn confirm(&self, call: &impl Check) -> Option<Violation> {
        let live = self.live();
        match self.inspect(|| call.check(&live))? {
            Ok(()) | Err(Stop::Unsure) => None,
            Err(Stop::Violation(violation)) => Some(violation.doubtful_if(live.is_unconfirmed.get())),
        }
    }
}

impl<const LIVE: bool> Lookup<'_, LIVE> {
    /// `query` asks the driver, and stores the answer in the cache.
    #[inline(always)]
    fn fact<T>(&self, cached: Option<T>, query: impl FnOnce() -> Option<T>) -> Option<T> {
        if cached.is_some() && !LIVE { cached } else { self.ask(cached, query) }
    }

    #[cold]
    fn ask<T>(&self, cached: Option<T>, query: impl FnOnce() -> Option<T>) -> Option<T> {
        let query = || match self.unit {
            Some(unit) => self.context.driver.on_unit(unit as u32, query),
            None => query(),
        };
        let answer = if LIVE { query() } else { self.context.inspect(query).flatten() };
        answer.or_else(|| cached.inspect(|_| self.is_unconfirmed.set(true)))
    }

    /// A fact that has a cell to itself.
    #[inline(always)]
    fn cell<T: Copy>(&self, cell: &Cell<Option<T>>, query: impl FnOnce() -> Option<T>) -> Option<T> {
        self.fact(cell.get(), || query().inspect(|answer| cell.set(Some(*answer))))
    }

    /// The driver tells only whether there is an object. That a name is unused, the table must tell.
    #[inline]
    fn shared_name<T: Default>(&self, objects: &Objects<T>, object: Object) -> Option<Name> {
        let is_partly_seen = &self.context.group.is_partly_seen;
        let cached = match objects.get(object.name) {
            Some(entry) => Some(if entry.exists() { Name::Object } else { Name::Reserved }),
            None => (!is_partly_seen.load(Relaxed)).then_some(Name::Unused),
        };
        self.fact(cached, || {
            if self.context.driver.exists(object)? {
                is_partly_seen.fetch_or(cached != Some(Name::Object), Relaxed);
                objects.get_or_add(object.name).create();
                return Some(Name::Object);
            }
            match cached {
                Some(Name::Unused) if objects.could_be_newly_generated(object.name) => Some(Name::NoObject),
                Some(Name::Unused | Name::Reserved) => cached,
                _ => Some(Name::NoObject),
            }
        })
    }

    fn query_unpack(&self) -> Option<Unpack> {
        let rows = [GL_UNPACK_ROW_LENGTH, GL_UNPACK_SKIP_PIXELS, GL_UNPACK_SKIP_ROWS].map(|p| (p, Feature::UnpackRows));
        let images = [GL_UNPACK_IMAGE_HEIGHT, GL_UNPACK_SKIP_IMAGES].map(|p| (p, Feature::UnpackImages));
        let offered = rows.into_iter().chain(images).filter(|(_, feature)| self.device().has(*feature));
        let mut unpack = Unpack::default();
        for parameter in offered.map(|(parameter, _)| parameter).chain([GL_UNPACK_ALIGNMENT]) {
            *unpack.field(parameter)? = self.context.driver.integer(parameter)?;
        }
        Some(unpack)
    }

    fn query_unpack_buffer(&self) -> Option<Option<BufferState>> {
        let Context { driver, device, bindings, buffers, .. } = self.context;
        let name =
            if device.has(Feature::UnpackBuffer) { driver.unsigned(GL_PIXEL_UNPACK_BUFFER_BINDING)? } else { 0 };
        let mut binding = bindings.unpack_buffer.borrow_mut();
        if name == 0 {
            *binding = Some(None);
            return Some(None);
        }
        let held =
            binding.take().flatten().filter(|held| held.name == name).unwrap_or_else(|| buffers.get_or_add(name));
        let get = |feature, parameter| match device.has(feature) {
            true => driver.buffer_parameter(GL_PIXEL_UNPACK_BUFFER, parameter),
            false => Some(0),
        };
        let is_persistent =
            get(Feature::PersistentMapping, GL_BUFFER_ACCESS_FLAGS)? as u32 & GL_MAP_PERSISTENT_BIT != 0;
        let is_mapped = get(Feature::MapBuffer, GL_BUFFER_MAPPED)? != 0 && !is_persistent;
        let size = driver.buffer_size(GL_PIXEL_UNPACK_BUFFER)?;
        held.state.set_size(Some(size));
        held.state.is_mapped.store(is_mapped, Relaxed);
        *binding = Some(Some(held));
        Some(Some(BufferState { name, size, is_mapped }))
    }
}

impl<const LIVE: bool> Facts for Lookup<'_, LIVE> {
    #[inline]
    fn device(&self) -> &Device {
        &self.context.device
    }

    #[inline]
    fn bound_texture(&self, kind: TextureKind) -> Option<u32> {
        self.texture(TextureRef { kind, name: None }).map(|texture| texture.name)
    }

    fn bound_renderbuffer(&self) -> Option<u32> {
        self.cell(&self.context.bindings.renderbuffer, || self.context.driver.unsigned(GL_RENDERBUFFER_BINDING))
    }

    #[inline]
    fn name(&self, object: Object) -> Option<Name> {
        match object.kind {
            ObjectKind::Texture => self.shared_name(&self.context.textures, object),
            ObjectKind::Renderbuffer => self.shared_name(&self.context.renderbuffers, object),
            _ => self.framebuffer_name(object.name),
        }
    }

    #[inline]
    fn texture_kind(&self, name: u32) -> Option<TextureKind> {
        self.kind_of(name)
    }

    #[inline]
    fn is_immutable(&self, texture: TextureRef) -> Option<bool> {
        self.immutability(texture)
    }

    #[inline(always)]
    fn image(&self, texture: TextureRef, face: usize, level: i32) -> Option<Image> {
        self.image_of(texture, face, level)
    }

    fn setting(&self, texture: TextureRef, setting: Setting) -> Option<i32> {
        self.setting_of(texture, setting)
    }

    #[inline]
    fn unpack(&self) -> Option<Unpack> {
        self.cell(&self.context.bindings.unpack, || self.query_unpack())
    }

    #[inline(always)]
    fn unpack_buffer(&self) -> Option<Option<BufferState>> {
        let cached = match &*self.context.bindings.unpack_buffer.borrow() {
            Some(Some(held)) => {
                let is_mapped = held.state.is_mapped.load(Relaxed);
                held.state.size().map(|size| Some(BufferState { name: held.name, size, is_mapped }))
            }
            Some(None) => Some(None),
            None => None,
        };
        self.fact(cached, || self.query_unpack_buffer())
    }

    #[inline]
    fn bound_framebuffer(&self, side: Side) -> Option<u32> {
        let is_separate = side == Side::Read && self.device().has(Feature::ReadFramebuffer);
        let binding = if is_separate { GL_READ_FRAMEBUFFER_BINDING } else { GL_FRAMEBUFFER_BINDING };
        self.cell(&self.context.bindings.framebuffer[side as usize], || {
            if self.device().has(Feature::FramebufferObject) { self.context.driver.unsigned(binding) } else { Some(0) }
        })
    }

    fn read_source(&self) -> Option<ReadSource> {
        // Without polling, the user wants no call to wait for a threaded driver.
        self.bound_framebuffer(Side::Read).filter(|&name| name != 0 && self.context.polls)?;
        self.cell(&self.context.bindings.read_source, || self.query_read_source())
    }

    fn generates_mipmaps(&self, kind: TextureKind, format: &Format) -> Option<bool> {
        let query = || self.context.driver.format_parameter(kind.target(), format.value, GL_MANUAL_GENERATE_MIPMAP);
        (LIVE && self.context.native().has(Feature::FormatQuery2)).then(query)?.map(|support| support as u32 != GL_NONE)
    }

    /// The driver's answer never changes, so even a live look-up takes it from the cache.
    fn sample_counts(&self, target: u32, format: &Format) -> Option<SampleCounts> {
        let (cache, key) = (&self.context.sample_counts, (target, format.value));
        let cached = cache.borrow().get(&key).copied();
        cached.or_else(|| {
            let counts = self.ask(None, || self.context.driver.sample_counts(target, format.value))?;
            let simulated = |profile: &Profile| profile.simulation.sample_counts(self.device(), target, format, counts);
            let counts = self.context.profile.as_deref().map_or(counts, simulated);
            cache.borrow_mut().insert(key, counts);
            Some(counts)
        })
    }
}
