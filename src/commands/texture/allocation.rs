//! The commands that give textures their images.

use crate::commands::arguments::extent;
use crate::commands::contents::{Holder, Touch};
use crate::commands::draw::sampling;
use crate::commands::held::{changed_texture, create_texture};
use crate::context::Context;
use crate::dispatch::{Call, Effect, Lifetime, both};
use crate::facts::Cached;
use crate::report::FindingId;
use crate::state::bindings::Stale;
use crate::state::objects::Held;
use crate::state::texture::{LEVELS, Texture};
use glvet_core::gl::{Extent, Format, Image, Object, ObjectKind, Setting, Target, TextureKind};
use glvet_core::rules::texture::TextureArgument::{self, Bound, Named};
use glvet_core::rules::texture::mipmap::GenerateMipmap;
use glvet_core::rules::texture::multisample::MultisampleImage;
use glvet_core::rules::texture::texture_size::would_fit;
use glvet_core::rules::texture::texture_storage::Storage;
use glvet_core::rules::texture::texture_view::View;
use glvet_core::rules::transfer::new_image::{NewImage, Source};

commands! {
    glTexStorage1D (target, levels, format, w) => both(storage(Bound(target), levels, format, [w]));
    glTexStorage2D (target, levels, format, w, h) => both(storage(Bound(target), levels, format, [w, h]));
    glTexStorage3D (target, levels, format, w, h, d)
        => both(storage(Bound(target), levels, format, [w, h, d]));
    glTextureStorage1D (name, levels, format, w) => both(storage(Named(name), levels, format, [w]));
    glTextureStorage2D (name, levels, format, w, h) => both(storage(Named(name), levels, format, [w, h]));
    glTextureStorage3D (name, levels, format, w, h, d) => both(storage(Named(name), levels, format, [w, h, d]));

    glTexImage2DMultisample (target, samples, format, w, h, _) => both(multisample(Bound(target), samples, format, [w, h]));
    glTexImage3DMultisample (target, samples, format, w, h, d, _)
        => both(multisample(Bound(target), samples, format, [w, h, d]));
    glTexStorage2DMultisample (target, samples, format, w, h, _)
        => both(immutable(multisample(Bound(target), samples, format, [w, h])));
    glTexStorage3DMultisample (target, samples, format, w, h, d, _)
        => both(immutable(multisample(Bound(target), samples, format, [w, h, d])));
    glTextureStorage2DMultisample (name, samples, format, w, h, _)
        => both(immutable(multisample(Named(name), samples, format, [w, h])));
    glTextureStorage3DMultisample (name, samples, format, w, h, d, _)
        => both(immutable(multisample(Named(name), samples, format, [w, h, d])));

    glTexImage1D (target, level, internal, w, border, format, kind, pointer)
        => both(image(target, level, internal, [w], border, Source::Pixels { format, kind, pointer }));
    glTexImage2D (target, level, internal, w, h, border, format, kind, pointer)
        => both(image(target, level, internal, [w, h], border, Source::Pixels { format, kind, pointer }));
    glTexImage3D | glTexImage3DOES (target, level, internal, w, h, d, border, format, kind, pointer)
        => both(image(target, level, internal, [w, h, d], border, Source::Pixels { format, kind, pointer }));
    glCompressedTexImage1D (target, level, format, w, border, bytes, pointer)
        => both(image(target, level, format, [w], border, Source::Compressed { format, bytes, pointer }));
    glCompressedTexImage2D (target, level, format, w, h, border, bytes, pointer)
        => both(image(target, level, format, [w, h], border, Source::Compressed { format, bytes, pointer }));
    glCompressedTexImage3D | glCompressedTexImage3DOES
        (target, level, format, w, h, d, border, bytes, pointer)
        => both(image(target, level, format, [w, h, d], border, Source::Compressed { format, bytes, pointer }));
    glCopyTexImage1D (target, level, format, _, _, w, border)
        => both(image(target, level, format, [w], border, Source::Framebuffer));
    glCopyTexImage2D (target, level, format, _, _, w, h, border)
        => both(image(target, level, format, [w, h], border, Source::Framebuffer));

    glGenerateMipmap (target) => both(GenerateMipmap(Bound(target)));
    glGenerateTextureMipmap (name) => both(GenerateMipmap(Named(name)));
    glTextureView
        (name, target, original, format, first_level, levels, first_layer, layers)
        => both(View { name, target, original, format, first_level, levels, first_layer, layers });
}

#[inline(always)]
pub(super) fn storage<const N: usize>(texture: TextureArgument, levels: i32, format: u32, size: [i32; N]) -> Storage {
    Storage { dimensions: N, texture, levels, format, size: extent(size) }
}

#[inline(always)]
fn multisample<const N: usize>(
    texture: TextureArgument,
    samples: i32,
    format: u32,
    size: [i32; N],
) -> MultisampleImage {
    MultisampleImage { dimensions: N, immutable: false, texture, samples, format, size: extent(size) }
}

#[inline(always)]
fn immutable(image: MultisampleImage) -> MultisampleImage {
    MultisampleImage { immutable: true, ..image }
}

#[inline(always)]
fn image<const N: usize>(
    target: u32,
    level: i32,
    format: u32,
    size: [i32; N],
    border: i32,
    source: Source,
) -> NewImage {
    NewImage { dimensions: N, target, level, format, size: extent(size), border, source }
}

/// The texture that a call gives new images, which may be attached to a framebuffer.
#[inline(always)]
fn reallocated_texture(context: &Context, argument: TextureArgument) -> Option<(Target, Held<Texture>)> {
    context.bindings.forget_framebuffer_state();
    changed_texture(context, argument)
}

fn size_of_texture(context: &Context, argument: TextureArgument, samples: i32) -> Option<(Object, u64)> {
    let (_, texture) = changed_texture(context, argument).filter(|(_, t)| t.name != 0 && !t.is_deleted())?;
    Some((ObjectKind::Texture.named(texture.name), texture.state.estimated_bytes(samples)))
}

fn allocation_failed(context: &Context, argument: TextureArgument, level: i32, finding: Option<FindingId>) {
    // A texture that has its storage already has lost nothing.
    let lacking = changed_texture(context, argument).filter(|(_, texture)| texture.state.is_immutable() != Some(true));
    lacking.inspect(|(_, texture)| texture.allocation_failed(level, finding.map(FindingId::number)));
}

/// Under a profile, a proxy answers for the profile's device.
#[inline(always)]
fn simulate_proxy(
    context: &Context,
    call: Call,
    argument: TextureArgument,
    format: u32,
    fits: impl Fn(TextureKind) -> bool,
) {
    if context.profile.is_some()
        && let Bound(target) = argument
        && let Some(target) = Target::of(target).filter(|target| target.proxy && !fits(target.kind))
    {
        let block = Format::of(format).and_then(Format::block);
        fail_proxy(context, call, target.kind, |size| block.map_or(0, |block| block.image_bytes(Extent(size))));
    }
}

/// Makes a proxy that is too large for the device too large for the driver as well, so that its state is zeroed.
/// `bytes` gives the `imageSize` for a width and a height, for a command that has one.
fn fail_proxy(context: &Context, call: Call, kind: TextureKind, bytes: impl Fn([i32; 3]) -> u128) -> Option<()> {
    let native = &context.profile.as_ref()?.native;
    let width = native.limit(kind.size_limit()).checked_add(1)?;
    let size = match kind {
        TextureKind::Cube => [width, width, 1],
        TextureKind::CubeArray => [width, width, 6],
        _ => [width, 1, 1],
    };
    let changes = call.command.parameters().iter().enumerate().filter_map(|(index, parameter)| {
        let value = match parameter.name() {
            "width" => size[0] as u64,
            "height" => size[1] as u64,
            "depth" => size[2] as u64,
            "border" => 0,
            "imageSize" => bytes(size) as u64,
            _ => return None,
        };
        Some((index, value))
    });
    // SAFETY: a call on a proxy reads no memory.
    context.inspect(|| unsafe { call.forward_with(&changes.collect::<Vec<_>>()) }).map(drop)
}

impl Effect for Storage {
    fn track(&self, context: &Context, call: Call, _: u64) {
        if let Some((target, texture)) = reallocated_texture(context, self.texture) {
            texture.state.set_storage(
                target.kind,
                Image { size: self.size, border: 0, format: self.format },
                self.levels,
            );
            texture.allocated(None);
        }
        Touch::Allocate(Holder::Texture(self.texture)).track(context, call, 0);
        simulate_proxy(context, call, self.texture, self.format, |kind| {
            would_fit(&context.device, kind, 0, self.size, 0)
        });
    }

    fn lifetime(&self) -> Option<Lifetime> {
        Some(Lifetime::Allocates)
    }

    fn allocated(&self, context: &Context) -> Option<(Object, u64)> {
        size_of_texture(context, self.texture, 0)
    }

    fn failed(&self, context: &Context, finding: Option<FindingId>) {
        allocation_failed(context, self.texture, 0, finding);
    }
}

impl Effect for MultisampleImage {
    #[inline(always)]
    fn track(&self, context: &Context, call: Call, _: u64) {
        if let Some((_, texture)) = reallocated_texture(context, self.texture) {
            texture.state.set_image(0, 0, Image { size: self.size, border: 0, format: self.format });
            texture.state.set_immutable(self.immutable);
            texture.allocated(None);
        }
        Touch::Allocate(Holder::Texture(self.texture)).track(context, call, 0);
        simulate_proxy(context, call, self.texture, self.format, |kind| self.would_fit(&Cached::of(context), kind));
    }

    fn lifetime(&self) -> Option<Lifetime> {
        Some(Lifetime::Allocates)
    }

    fn allocated(&self, context: &Context) -> Option<(Object, u64)> {
        size_of_texture(context, self.texture, self.samples)
    }

    fn failed(&self, context: &Context, finding: Option<FindingId>) {
        allocation_failed(context, self.texture, 0, finding);
    }
}

impl Effect for NewImage {
    fn track(&self, context: &Context, call: Call, _: u64) {
        if let Some((target, texture)) = reallocated_texture(context, Bound(self.target)) {
            let (state, image) = (&texture.state, Image { size: self.size, border: self.border, format: self.format });
            state.set_image(target.face_index(), self.level, image);
            let is_automatic = state.setting(Setting::GenerateMipmap) != Some(0);
            if is_automatic && state.setting(Setting::BaseLevel) == Some(self.level) {
                state.generate_mipmaps(target.kind);
            }
            texture.allocated(Some(self.level));
        }
        sampling::upload(context);
        if context.checks.review {
            let texture = Holder::Texture(Bound(self.target));
            let has_no_data =
                matches!(self.source, Source::Pixels { pointer: 0, .. } | Source::Compressed { pointer: 0, .. })
                    && Cached::of(context).held_unpack_buffer().is_some_and(|buffer| buffer.is_empty());
            let touch = match (has_no_data, self.level) {
                (false, _) => Touch::Replace(texture),
                (true, 0) => Touch::Allocate(texture),
                (true, _) => Touch::Nothing,
            };
            touch.track(context, call, 0);
        }
        let fits = |kind| would_fit(&context.device, kind, self.level, self.size, self.border);
        simulate_proxy(context, call, Bound(self.target), self.format, fits);
    }

    fn lifetime(&self) -> Option<Lifetime> {
        Some(Lifetime::Allocates)
    }

    fn allocated(&self, context: &Context) -> Option<(Object, u64)> {
        size_of_texture(context, Bound(self.target), 0)
    }

    fn failed(&self, context: &Context, finding: Option<FindingId>) {
        allocation_failed(context, Bound(self.target), self.level, finding);
    }

    fn in_list(&self) -> Option<Stale> {
        Some(Stale::Objects)
    }
}

impl Effect for GenerateMipmap {
    fn track(&self, context: &Context, _: Call, _: u64) {
        reallocated_texture(context, self.0).inspect(|(target, texture)| texture.state.generate_mipmaps(target.kind));
    }

    fn lifetime(&self) -> Option<Lifetime> {
        Some(Lifetime::Allocates)
    }

    fn allocated(&self, context: &Context) -> Option<(Object, u64)> {
        size_of_texture(context, self.0, 0)
    }

    fn failed(&self, context: &Context, finding: Option<FindingId>) {
        // If the base level's own allocation failed, that is the call to point to.
        if changed_texture(context, self.0).is_some_and(|(_, texture)| texture.failure().is_none()) {
            allocation_failed(context, self.0, 1, finding);
        }
    }
}

impl Effect for View {
    fn track(&self, context: &Context, call: Call, _: u64) {
        Touch::Release(Holder::Texture(Named(self.original))).track(context, call, 0);
        let Some(kind) = TextureKind::of(self.target) else { return };
        let view = create_texture(context, self.name, kind);
        let shape = changed_texture(context, Named(self.original)).and_then(|(target, original)| {
            let level = |level: usize| original.state.image(0, level as i32);
            let mut base = level(self.first_level as usize)?;
            if kind != TextureKind::D3 {
                base.size.0[kind.axes()..].fill(1);
            }
            if kind.is_array() {
                base.size.0[kind.axes()] = self.clamped_layers(target.kind, level(0)?) as i32;
            }
            let levels = (self.first_level as usize..LEVELS).map(|l| Some(u32::from(level(l)?.is_defined())));
            Some((Image { format: self.format, ..base }, levels.sum::<Option<u32>>()?.min(self.levels)))
        });
        match shape {
            Some((base, levels)) => view.state.set_storage(kind, base, levels as i32),
            None => view.state.forget(),
        }
        view.allocated(None);
    }

    fn failed(&self, context: &Context, finding: Option<FindingId>) {
        context
            .textures
            .get(self.name)
            .filter(|view| !view.exists())
            .inspect(|view| view.allocation_failed(0, finding.map(FindingId::number)));
    }
}
