//! Facts about textures.

use super::{Live, Lookup};
use crate::context::Profile;
use crate::state::objects::Held;
use crate::state::texture::Texture;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Api, Feature, Format, Image, ObjectKind, Setting, TextureKind};
use glvet_core::rules::texture::{Multisampling, SampleCounts, TextureFacts, TextureRef};

impl<const LIVE: bool> Lookup<'_, LIVE> {
    #[inline]
    pub fn active_unit(&self) -> Option<usize> {
        let query = || Some(self.context.driver.unsigned(GL_ACTIVE_TEXTURE)?.checked_sub(GL_TEXTURE0)? as usize);
        self.unit.or_else(|| self.cell(&self.context.bindings.active_unit, query))
    }

    /// The cache's entry for a texture.
    #[inline(always)]
    pub fn texture(&self, texture: TextureRef) -> Option<Held<Texture>> {
        let held = match texture.name {
            Some(name) => self.context.textures.get(name)?,
            None => self.bound(texture.kind)?,
        };
        held.state.refresh(self.context.epoch());
        Some(held)
    }

    #[inline(always)]
    fn bound(&self, kind: TextureKind) -> Option<Held<Texture>> {
        let (context, unit) = (self.context, self.active_unit()?);
        let cached = || context.bindings.read_unit(unit, |unit| unit.textures[kind as usize].clone());
        self.fact(cached(), || {
            let name = context.device.meets(kind.needs()).then(|| context.driver.unsigned(kind.binding()))??;
            // The cached texture may have been deleted elsewhere, and its name given to another.
            let held = cached().filter(|held| held.name == name).unwrap_or_else(|| match name {
                0 => context.bindings.default_texture(kind),
                _ => self.adopt(name, kind),
            });
            context.bindings.bind_texture(unit, kind, Some(held.clone()));
            Some(held)
        })
    }

    #[inline(always)]
    fn peek<T>(&self, texture: TextureRef, look: impl FnOnce(&Held<Texture>) -> Option<T>) -> Option<T> {
        let bindings = &self.context.bindings;
        let unit = self.unit.or(bindings.active_unit.get()).filter(|_| texture.name.is_none() && !self.is_live())?;
        bindings.peek(unit, texture.kind, self.context.epoch(), look)
    }

    /// The entry for a texture that the driver says is of this kind.
    fn adopt(&self, name: u32, kind: TextureKind) -> Held<Texture> {
        let held = self.context.textures.get_or_add(name);
        if !held.state.is(kind) {
            self.context.group.lose_sight();
            held.create();
            held.state.adopt(kind, self.context.epoch());
        }
        held
    }

    #[inline(never)]
    fn find_name(&self, texture: TextureRef) -> Option<u32> {
        self.texture(texture).map(|held| held.name)
    }

    #[inline(never)]
    fn find_mutability(&self, texture: TextureRef) -> Option<bool> {
        let (held, context) = (self.texture(texture)?, self.context);
        self.fact(held.state.is_immutable(), || {
            let can_be = context.device.has(Feature::TextureStorage) && texture.kind != TextureKind::Buffer;
            let query = || context.driver.texture_parameter(texture.kind, GL_TEXTURE_IMMUTABLE_FORMAT);
            let is_immutable = can_be && self.with_texture(texture, query)? != 0;
            held.state.set_immutable(is_immutable);
            Some(is_immutable)
        })
    }

    #[cold]
    fn query_sample_counts(&self, target: u32, format: &Format) -> Option<SampleCounts> {
        let context = self.context;
        let counts = self.ask(None, || context.driver.sample_counts(target, format.value))?;
        let simulated = |profile: &Profile| profile.simulation.sample_counts(&context.device, target, format, counts);
        let counts = context.profile.as_deref().map_or(counts, simulated);
        context.sample_counts.borrow_mut().push(((target, format.value), counts));
        Some(counts)
    }

    #[cold]
    fn query_image(&self, texture: TextureRef, face: usize, level: i32) -> Option<Image> {
        let (held, context, kind) = (self.texture(texture)?, self.context, texture.kind);
        let cached = held.state.image(face, level);
        self.ask(cached, || {
            if !(0..=kind.last_level(&context.device)).contains(&level) {
                return Some(Image::UNDEFINED);
            }
            let has_borders = context.device.api == Api::Compatibility;
            let can_ask = context.native().has(Feature::LevelQuery)
                && !matches!(kind, TextureKind::Buffer | TextureKind::External);
            let query = || context.driver.image(kind.image_target(face), level, has_borders);
            // Immutable storage that was seen to be made cannot have changed.
            let is_fixed =
                || context.polls && !context.group.is_partly_seen() && self.is_immutable(texture) == Some(true);
            if !can_ask && cached.is_some() && is_fixed() {
                return cached;
            }
            let live = can_ask.then(|| self.with_texture(texture, query))??;
            // The driver reports an empty image as none.
            let image = cached.filter(|cached| cached.size.is_empty() && !live.is_defined()).unwrap_or(live);
            held.state.set_image(face, level, image);
            Some(image)
        })
    }

    /// Runs `query` with the texture bound to its target.
    pub(super) fn with_texture<T>(&self, texture: TextureRef, query: impl FnOnce() -> Option<T>) -> Option<T> {
        let (TextureRef { kind, name }, context) = (texture, self.context);
        let Some(name) = name else { return query() };
        // Binding its name again would not bring back a texture that another context has deleted.
        Live::of(context).bound(kind).filter(|previous| !previous.is_deleted())?;
        context.driver.with_bound(ObjectKind::Texture.named(name), kind.target(), kind.binding(), query)
    }
}

impl<const LIVE: bool> TextureFacts for Lookup<'_, LIVE> {
    #[inline(always)]
    fn bound_texture(&self, kind: TextureKind) -> Option<u32> {
        let texture = TextureRef { kind, name: None };
        self.peek(texture, |held| Some(held.name)).or_else(|| self.find_name(texture))
    }

    #[inline]
    fn texture_kind(&self, name: u32) -> Option<TextureKind> {
        let context = self.context;
        let cached = context.textures.get(name).and_then(|texture| texture.state.kind());
        self.fact(cached, || {
            // A kind is for life, so having seen the texture made is as good as a query.
            let seen = cached.filter(|_| !context.group.is_partly_seen() || cached == Some(TextureKind::Buffer));
            // Mesa answers the query only in the core profile, and not for buffer textures.
            let query = || {
                (context.device.api == Api::Core)
                    .then(|| context.driver.quietly(|| context.driver.texture_kind(name)))?
            };
            seen.or_else(|| query().inspect(|kind| drop(self.adopt(name, *kind))))
        })
    }

    #[inline(always)]
    fn is_immutable(&self, texture: TextureRef) -> Option<bool> {
        self.peek(texture, |held| held.state.is_immutable()).or_else(|| self.find_mutability(texture))
    }

    #[inline(always)]
    fn image(&self, texture: TextureRef, face: usize, level: i32) -> Option<Image> {
        let cached = self.texture(texture)?.state.image(face, level);
        if cached.is_some() && !self.is_live() { cached } else { self.query_image(texture, face, level) }
    }

    fn setting(&self, texture: TextureRef, setting: Setting) -> Option<i32> {
        let (held, context, kind) = (self.texture(texture)?, self.context, texture.kind);
        self.fact(held.state.setting(setting), || {
            let can_be_set =
                context.device.meets(setting.needs()) && (kind.takes_pixels() || kind == TextureKind::External);
            let query = || context.driver.texture_parameter(kind, setting.parameter());
            let value = if can_be_set { self.with_texture(texture, query)? } else { setting.initial(kind) };
            held.state.set_setting(setting, Some(value));
            Some(value)
        })
    }

    fn samples(&self, texture: TextureRef) -> Option<i32> {
        let query = || self.context.driver.level_parameter(texture.kind.target(), 0, GL_TEXTURE_SAMPLES);
        if texture.kind.is_multisample() { self.uncached(|| self.with_texture(texture, query)) } else { Some(0) }
    }

    fn generates_mipmaps(&self, kind: TextureKind, format: &Format) -> Option<bool> {
        let query = || self.context.driver.format_parameter(kind.target(), format.value, GL_MANUAL_GENERATE_MIPMAP);
        (self.is_live() && self.context.native().has(Feature::FormatQuery2))
            .then(query)?
            .map(|support| support as u32 != GL_NONE)
    }

    #[inline(always)]
    fn last_multisampling(&self) -> Option<Multisampling> {
        if LIVE { None } else { self.context.bindings.last_multisampling.get() }
    }

    /// Other look-ups may have set a violation aside, or taken the context for another device.
    #[inline(always)]
    fn set_last_multisampling(&self, valid: Multisampling) {
        if !LIVE {
            self.context.bindings.last_multisampling.set(Some(valid));
        }
    }

    /// The driver's answer never changes, so even a live look-up takes it from the cache.
    #[inline]
    fn sample_counts(&self, target: u32, format: &Format) -> Option<SampleCounts> {
        if let Some((_, counts)) =
            self.context.sample_counts.borrow().iter().find(|(key, _)| *key == (target, format.value))
        {
            return Some(*counts);
        }
        self.query_sample_counts(target, format)
    }
}
