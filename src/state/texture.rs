//! What is cached of a texture. Any part may be unknown, and is then asked of the driver.

use super::contents::Contents;
use glvet_core::gl::GlslType;
use glvet_core::gl::{Extent, Image, Setting, TextureKind};
use glvet_core::rules::context::leak;
use glvet_core::rules::draw::sampler_use;
use glvet_core::rules::draw::texture_incomplete::Sampling;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicI32, AtomicU8, AtomicU32, AtomicU64, Ordering::Relaxed};

/// Enough for a side of 32768.
pub const LEVELS: usize = 16;

// What draws and uploads read comes first.
#[derive(Default)]
#[repr(C)]
pub struct Texture {
    /// One more than the kind's number; zero until the texture is first bound.
    kind: AtomicU8,
    mutability: AtomicU8,
    /// The share group's epoch in which the rest was cached.
    epoch: AtomicU32,
    /// A bit for each class of sampling that the texture is known to be complete for, by the class of sampler type that it fits.
    complete_for: [AtomicU32; 4],
    first_face: [PackedImage; LEVELS],
    pub contents: Contents,
    settings: Settings,
    other_faces: OnceLock<Box<[[PackedImage; LEVELS]; 5]>>,
}

const MUTABLE: u8 = 1;
const IMMUTABLE: u8 = 2;

impl Texture {
    #[inline]
    pub fn kind(&self) -> Option<TextureKind> {
        TextureKind::ALL.get(usize::from(self.kind.load(Relaxed)).wrapping_sub(1)).copied()
    }

    #[inline]
    pub fn is(&self, kind: TextureKind) -> bool {
        self.kind.load(Relaxed) == kind as u8 + 1
    }

    /// Gives a texture that has just come to exist its initial state.
    #[inline]
    pub fn start(&self, kind: TextureKind, epoch: u32) {
        self.kind.store(kind as u8 + 1, Relaxed);
        self.mutability.store(MUTABLE, Relaxed);
        self.epoch.store(epoch, Relaxed);
        self.settings.start(kind);
        if kind == TextureKind::Cube {
            self.other_faces.get_or_init(Box::default);
        }
    }

    /// The same for one that has existed for some time, unseen.
    pub fn adopt(&self, kind: TextureKind, epoch: u32) {
        self.start(kind, epoch);
        self.forget();
    }

    #[inline]
    pub fn is_of(&self, epoch: u32) -> bool {
        self.epoch.load(Relaxed) == epoch
    }

    #[inline]
    pub fn refresh(&self, epoch: u32) {
        if !self.is_of(epoch) {
            self.epoch.store(epoch, Relaxed);
            self.forget();
        }
    }

    #[cold]
    pub fn forget(&self) {
        self.contents.fill();
        self.forget_verdicts();
        self.mutability.store(0, Relaxed);
        self.settings.forget();
        self.faces().flatten().for_each(|image| image.set(None));
    }

    /// `class` is that of a sampler object, or `None` for the texture's own parameters.
    #[inline]
    pub fn is_known_complete(&self, glsl: GlslType, class: Option<u32>, epoch: u32) -> bool {
        self.complete_for[sampler_use::class(glsl) as usize].load(Relaxed) & 1 << class.unwrap_or(Sampling::CLASSES)
            != 0
            && self.epoch.load(Relaxed) == epoch
    }

    pub fn set_known_complete(&self, glsl: GlslType, class: Option<u32>) {
        let known = &self.complete_for[sampler_use::class(glsl) as usize];
        known.store(known.load(Relaxed) | 1 << class.unwrap_or(Sampling::CLASSES), Relaxed);
    }

    #[inline]
    fn forget_verdicts(&self) {
        self.complete_for.iter().for_each(|known| known.store(0, Relaxed));
    }

    #[inline]
    pub fn setting(&self, setting: Setting) -> Option<i32> {
        self.settings.get(setting)
    }

    #[inline]
    pub fn set_setting(&self, setting: Setting, value: Option<i32>) {
        if self.settings.get(setting) != value {
            self.settings.set(setting, value);
            self.forget_verdicts();
        }
    }

    /// All levels, faces and layers together.
    pub fn estimated_bytes(&self, samples: i32) -> u64 {
        let images = self.faces().flatten().filter_map(PackedImage::get);
        images.fold(0, |total, image| total.saturating_add(leak::estimated_bytes(image, samples)))
    }

    #[inline]
    pub fn is_immutable(&self) -> Option<bool> {
        Some(self.mutability.load(Relaxed)).filter(|&known| known != 0).map(|known| known == IMMUTABLE)
    }

    pub fn set_immutable(&self, is_immutable: bool) {
        self.mutability.store(if is_immutable { IMMUTABLE } else { MUTABLE }, Relaxed);
    }

    #[inline(always)]
    pub fn image(&self, face: usize, level: i32) -> Option<Image> {
        self.slot(face, level)?.get()
    }

    #[inline]
    pub fn set_image(&self, face: usize, level: i32, image: Image) {
        self.slot(face, level).inspect(|slot| slot.set(Some(image)));
        self.forget_verdicts();
    }

    /// Makes `base` the first of exactly `levels` levels, for good.
    pub fn set_storage(&self, kind: TextureKind, base: Image, levels: i32) {
        self.set_immutable(true);
        self.forget_verdicts();
        for face in self.faces() {
            let (used, unused) = face.split_at((levels.max(0) as usize).min(LEVELS));
            used.iter().zip(0..).for_each(|(slot, level)| slot.set(Some(base.at_level(kind, level))));
            unused.iter().for_each(|slot| slot.0.store(0, Relaxed));
        }
    }

    /// Does to the cache what `glGenerateMipmap` does to the texture.
    pub fn generate_mipmaps(&self, kind: TextureKind) {
        let range = self.settings.get(Setting::BaseLevel).zip(self.settings.get(Setting::MaxLevel));
        let Some((first, last)) = range.filter(|_| self.is_immutable().is_some()) else { return self.forget() };
        for face in (0..kind.faces()).filter(|_| self.is_immutable() == Some(false)) {
            let Some(base) = self.image(face, first).filter(|base| base.border == 0) else { return self.forget() };
            let steps = if base.size.is_empty() { 0 } else { base.size.mip_levels(kind.axes()) - 1 };
            for step in 1..=steps.min(last.saturating_sub(first)) {
                self.set_image(face, first + step, base.at_level(kind, step));
            }
        }
    }

    fn faces(&self) -> impl Iterator<Item = &[PackedImage; LEVELS]> {
        std::iter::once(&self.first_face).chain(self.other_faces.get().into_iter().flat_map(|faces| faces.iter()))
    }

    #[inline(always)]
    fn slot(&self, face: usize, level: i32) -> Option<&PackedImage> {
        let levels = if face == 0 { &self.first_face } else { self.other_faces.get()?.get(face - 1)? };
        levels.get(level as usize)
    }
}

/// 16 bits each for format, width and height, 15 for depth and 1 for the border. Zero is no image.
#[derive(Default)]
struct PackedImage(AtomicU64);

impl PackedImage {
    const UNKNOWN: u64 = u64::MAX;

    #[inline(always)]
    fn get(&self) -> Option<Image> {
        let bits = Some(self.0.load(Relaxed)).filter(|&bits| bits != Self::UNKNOWN)?;
        let field = |shift: u32| i32::from((bits >> shift) as u16);
        Some(Image {
            format: field(0) as u32,
            size: Extent([field(16), field(32), field(48) & 0x7FFF]),
            border: field(63),
        })
    }

    #[inline]
    fn set(&self, image: Option<Image>) {
        let pack = |Image { format, size: Extent([width, height, depth]), border }| {
            let [width, height, depth, border] = [width, height, depth, border].map(|field| u64::from(field as u32));
            let fits = (u64::from(format) | width | height | depth << 1 | border << 15) <= 0xFFFF;
            fits.then_some(u64::from(format) | width << 16 | height << 32 | depth << 48 | border << 63)
        };
        self.0.store(image.and_then(pack).unwrap_or(Self::UNKNOWN), Relaxed);
    }
}

pub struct Sampler {
    epoch: AtomicU32,
    settings: Settings,
}

/// One that was not seen to be made.
impl Default for Sampler {
    fn default() -> Self {
        let settings = Settings::default();
        settings.forget();
        Self { epoch: AtomicU32::new(0), settings }
    }
}

impl Sampler {
    pub fn start(&self, epoch: u32) {
        self.epoch.store(epoch, Relaxed);
        self.settings.start(TextureKind::D2);
    }

    #[inline]
    pub fn get(&self, setting: Setting, epoch: u32) -> Option<i32> {
        self.settings.get(setting).filter(|_| self.epoch.load(Relaxed) == epoch)
    }

    pub fn set(&self, setting: Setting, value: Option<i32>, epoch: u32) {
        if self.epoch.load(Relaxed) != epoch {
            self.epoch.store(epoch, Relaxed);
            self.settings.forget();
        }
        self.settings.set(setting, value);
    }
}

#[derive(Default)]
struct Settings([AtomicI32; Setting::ALL.len()]);

impl Settings {
    const UNKNOWN: i32 = i32::MIN;

    #[inline]
    pub fn start(&self, kind: TextureKind) {
        Setting::ALL.into_iter().for_each(|setting| self.set(setting, Some(setting.initial(kind))));
    }

    pub fn forget(&self) {
        Setting::ALL.into_iter().for_each(|setting| self.set(setting, None));
    }

    #[inline]
    pub fn get(&self, setting: Setting) -> Option<i32> {
        Some(self.0[setting as usize].load(Relaxed)).filter(|&value| value != Self::UNKNOWN)
    }

    #[inline]
    pub fn set(&self, setting: Setting, value: Option<i32>) {
        self.0[setting as usize].store(value.unwrap_or(Self::UNKNOWN), Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_image_is_kept_exactly_or_not_at_all() {
        let mut random = fastrand::Rng::with_seed(1);
        let edges = [0, 1, 2, 16384, 32767, 32768, 65535, 65536, -1, i32::MAX];
        for _ in 0..10_000 {
            let mut edge = || edges[random.usize(..edges.len())];
            let image = Image { size: Extent([edge(), edge(), edge()]), border: edge(), format: edge() as u32 };
            let slot = PackedImage::default();
            slot.set(Some(image));
            let is_ordinary = image.size.0.iter().all(|side| (0..=16384).contains(side)) && image.border == 0;
            assert!(slot.get().map_or(!is_ordinary || image.format > 0xFFFF, |kept| kept == image), "{image:?}");
        }
    }
}
