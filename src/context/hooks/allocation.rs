//! The commands that give textures and renderbuffers their images.

use super::extent;
use crate::context::call::Call;
use crate::context::hook::{Hook, Stale};
use crate::context::leaks::Leaks;
use crate::context::objects::Held;
use crate::context::texture::{LEVELS, Texture};
use crate::context::{Context, profile};
use crate::report::FindingId;
use glvet_core::gl::{Extent, Format, Image, Object, ObjectKind, Setting, Target, TextureKind};
use glvet_core::rules::TextureArgument::{self, Bound, Named};
use glvet_core::rules::mipmap::GenerateMipmap;
use glvet_core::rules::multisample::MultisampleImage;
use glvet_core::rules::renderbuffer::{RenderbufferArgument as Renderbuffer, RenderbufferStorage};
use glvet_core::rules::texture_image::{NewImage, Source};
use glvet_core::rules::texture_size::would_fit;
use glvet_core::rules::texture_storage::Storage;
use glvet_core::rules::texture_view::View;
use glvet_core::rules::{Check, Violation, leak};

hooks! {
    glTexStorage1D | glTexStorage1DEXT (target, levels, format, w) => storage(Bound(target), levels, format, [w]);
    glTexStorage2D | glTexStorage2DEXT (target, levels, format, w, h) => storage(Bound(target), levels, format, [w, h]);
    glTexStorage3D | glTexStorage3DEXT (target, levels, format, w, h, d)
        => storage(Bound(target), levels, format, [w, h, d]);
    glTextureStorage1D (name, levels, format, w) => storage(Named(name), levels, format, [w]);
    glTextureStorage2D (name, levels, format, w, h) => storage(Named(name), levels, format, [w, h]);
    glTextureStorage3D (name, levels, format, w, h, d) => storage(Named(name), levels, format, [w, h, d]);

    glTexImage2DMultisample (target, samples, format, w, h, _) => multisample(Bound(target), samples, format, [w, h]);
    glTexImage3DMultisample (target, samples, format, w, h, d, _)
        => multisample(Bound(target), samples, format, [w, h, d]);
    glTexStorage2DMultisample (target, samples, format, w, h, _)
        => immutable(multisample(Bound(target), samples, format, [w, h]));
    glTexStorage3DMultisample | glTexStorage3DMultisampleOES (target, samples, format, w, h, d, _)
        => immutable(multisample(Bound(target), samples, format, [w, h, d]));
    glTextureStorage2DMultisample (name, samples, format, w, h, _)
        => immutable(multisample(Named(name), samples, format, [w, h]));
    glTextureStorage3DMultisample (name, samples, format, w, h, d, _)
        => immutable(multisample(Named(name), samples, format, [w, h, d]));

    glTexImage1D (target, level, internal, w, border, format, kind, pointer)
        => image(target, level, internal, [w], border, Source::Pixels { format, kind, pointer });
    glTexImage2D (target, level, internal, w, h, border, format, kind, pointer)
        => image(target, level, internal, [w, h], border, Source::Pixels { format, kind, pointer });
    glTexImage3D | glTexImage3DEXT | glTexImage3DOES (target, level, internal, w, h, d, border, format, kind, pointer)
        => image(target, level, internal, [w, h, d], border, Source::Pixels { format, kind, pointer });
    glCompressedTexImage1D | glCompressedTexImage1DARB (target, level, format, w, border, bytes, pointer)
        => image(target, level, format, [w], border, Source::Compressed { format, bytes, pointer });
    glCompressedTexImage2D | glCompressedTexImage2DARB (target, level, format, w, h, border, bytes, pointer)
        => image(target, level, format, [w, h], border, Source::Compressed { format, bytes, pointer });
    glCompressedTexImage3D | glCompressedTexImage3DARB | glCompressedTexImage3DOES
        (target, level, format, w, h, d, border, bytes, pointer)
        => image(target, level, format, [w, h, d], border, Source::Compressed { format, bytes, pointer });
    glCopyTexImage1D | glCopyTexImage1DEXT (target, level, format, _, _, w, border)
        => image(target, level, format, [w], border, Source::Framebuffer);
    glCopyTexImage2D | glCopyTexImage2DEXT (target, level, format, _, _, w, h, border)
        => image(target, level, format, [w, h], border, Source::Framebuffer);

    glGenerateMipmap | glGenerateMipmapEXT (target) => GenerateMipmap(Bound(target));
    glGenerateTextureMipmap (name) => GenerateMipmap(Named(name));
    glTextureView | glTextureViewEXT | glTextureViewOES
        (name, target, original, format, first_level, levels, first_layer, layers)
        => View { name, target, original, format, first_level, levels, first_layer, layers };

    glRenderbufferStorage | glRenderbufferStorageEXT (target, format, w, h)
        => renderbuffer(Renderbuffer::Bound(target), 0, format, [w, h]);
    glRenderbufferStorageMultisample (target, samples, format, w, h)
        => renderbuffer(Renderbuffer::Bound(target), samples, format, [w, h]);
    glRenderbufferStorageMultisampleEXT | glRenderbufferStorageMultisampleNV | glRenderbufferStorageMultisampleANGLE
        | glRenderbufferStorageMultisampleAPPLE | glRenderbufferStorageMultisampleIMG (target, samples, format, w, h)
        => AliasOnDesktop(renderbuffer(Renderbuffer::Bound(target), samples, format, [w, h]));
    glNamedRenderbufferStorage (name, format, w, h) => renderbuffer(Renderbuffer::Named(name), 0, format, [w, h]);
    glNamedRenderbufferStorageMultisample (name, samples, format, w, h)
        => renderbuffer(Renderbuffer::Named(name), samples, format, [w, h]);
}

#[inline(always)]
fn storage<const N: usize>(texture: TextureArgument, levels: i32, format: u32, size: [i32; N]) -> Storage {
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

#[inline(always)]
fn renderbuffer(renderbuffer: Renderbuffer, samples: i32, format: u32, size: [i32; 2]) -> RenderbufferStorage {
    RenderbufferStorage { renderbuffer, samples, format, size: extent(size) }
}

impl Context {
    /// The texture that a call changes; none for a proxy.
    #[inline]
    pub(super) fn changed_texture(&self, argument: TextureArgument) -> Option<(Target, Held<Texture>)> {
        let cached = self.cached();
        let (target, texture) = argument.locate(&cached).filter(|(target, _)| !target.proxy)?;
        Some((target, cached.texture(texture)?))
    }

    /// The texture that a call gives new images, which may be attached to a framebuffer.
    #[inline]
    fn reallocated_texture(&self, argument: TextureArgument) -> Option<(Target, Held<Texture>)> {
        self.forget_framebuffer_state();
        self.changed_texture(argument)
    }

    fn account_for_texture(&self, argument: TextureArgument, samples: i32, call: Call, leaks: &Leaks) {
        if let Some((_, texture)) = self.changed_texture(argument).filter(|(_, t)| t.name != 0 && !t.is_deleted()) {
            leaks.set(ObjectKind::Texture.named(texture.name), 0, texture.state.estimated_bytes(samples), call);
        }
    }

    fn texture_allocation_failed(&self, argument: TextureArgument, level: i32, finding: Option<FindingId>) {
        // A texture that has its storage already has lost nothing.
        let lacking = self.changed_texture(argument).filter(|(_, texture)| texture.state.is_immutable() != Some(true));
        lacking.inspect(|(_, texture)| texture.allocation_failed(level, finding));
    }

    #[inline]
    fn give_storage(&self, argument: TextureArgument, format: u32, size: Extent, levels: i32) {
        if let Some((target, texture)) = self.reallocated_texture(argument) {
            texture.state.set_storage(target.kind, Image { size, border: 0, format }, levels);
            texture.allocated(None);
        }
    }
}

fn simulate_proxy(
    context: &Context,
    call: Call,
    argument: TextureArgument,
    format: u32,
    fits: impl Fn(TextureKind) -> bool,
) {
    if let Bound(target) = argument
        && let Some(target) = Target::of(target).filter(|target| target.proxy && !fits(target.kind))
    {
        let block = Format::of(format).and_then(Format::block);
        profile::fail_proxy(context, call, target.kind, |size| {
            block.map_or(0, |block| block.image_bytes(Extent(size)))
        });
    }
}

impl Hook for Storage {
    checked!();

    fn simulate(&self, context: &Context, call: Call) {
        simulate_proxy(context, call, self.texture, self.format, |kind| {
            would_fit(&context.device, kind, 0, self.size, 0)
        });
    }

    fn account(&self, context: &Context, call: Call, leaks: &Leaks) {
        context.account_for_texture(self.texture, 0, call, leaks);
    }

    fn track(&self, context: &Context, _: u64) {
        context.give_storage(self.texture, self.format, self.size, self.levels);
    }

    fn failed(&self, context: &Context, finding: Option<FindingId>) {
        context.texture_allocation_failed(self.texture, 0, finding);
    }
}

impl Hook for MultisampleImage {
    checked!();

    fn simulate(&self, context: &Context, call: Call) {
        simulate_proxy(context, call, self.texture, self.format, |kind| self.would_fit(&context.cached(), kind));
    }

    fn account(&self, context: &Context, call: Call, leaks: &Leaks) {
        context.account_for_texture(self.texture, self.samples, call, leaks);
    }

    fn track(&self, context: &Context, _: u64) {
        if let Some((_, texture)) = context.reallocated_texture(self.texture) {
            texture.state.set_image(0, 0, Image { size: self.size, border: 0, format: self.format });
            texture.state.set_immutable(self.immutable);
            texture.allocated(None);
        }
    }

    fn failed(&self, context: &Context, finding: Option<FindingId>) {
        context.texture_allocation_failed(self.texture, 0, finding);
    }
}

impl Hook for NewImage {
    checked!();

    fn simulate(&self, context: &Context, call: Call) {
        let fits = |kind| would_fit(&context.device, kind, self.level, self.size, self.border);
        simulate_proxy(context, call, Bound(self.target), self.format, fits);
    }

    fn account(&self, context: &Context, call: Call, leaks: &Leaks) {
        context.account_for_texture(Bound(self.target), 0, call, leaks);
    }

    fn track(&self, context: &Context, _: u64) {
        let Some((target, texture)) = context.reallocated_texture(Bound(self.target)) else { return };
        let (state, image) = (&texture.state, Image { size: self.size, border: self.border, format: self.format });
        state.set_image(target.face_index(), self.level, image);
        let is_automatic = state.setting(Setting::GenerateMipmap) != Some(0);
        if is_automatic && state.setting(Setting::BaseLevel) == Some(self.level) {
            state.generate_mipmaps(target.kind);
        }
        texture.allocated(Some(self.level));
    }

    fn failed(&self, context: &Context, finding: Option<FindingId>) {
        context.texture_allocation_failed(Bound(self.target), self.level, finding);
    }

    fn in_list(&self) -> Option<Stale> {
        Some(Stale::Objects)
    }
}

impl Hook for GenerateMipmap {
    checked!();

    fn account(&self, context: &Context, call: Call, leaks: &Leaks) {
        context.account_for_texture(self.0, 0, call, leaks);
    }

    fn track(&self, context: &Context, _: u64) {
        context.reallocated_texture(self.0).inspect(|(target, texture)| texture.state.generate_mipmaps(target.kind));
    }

    fn failed(&self, context: &Context, finding: Option<FindingId>) {
        // If the base level's own allocation failed, that is the call to point to.
        if context.changed_texture(self.0).is_some_and(|(_, texture)| texture.failure().is_none()) {
            context.texture_allocation_failed(self.0, 1, finding);
        }
    }

    fn needs_images(&self) -> bool {
        true
    }
}

impl Hook for View {
    checked!();

    fn track(&self, context: &Context, _: u64) {
        let Some(kind) = TextureKind::of(self.target) else { return };
        let view = context.create_texture(self.name, kind);
        let shape = context.changed_texture(Named(self.original)).and_then(|(target, original)| {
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
            .inspect(|view| view.allocation_failed(0, finding));
    }

    fn needs_images(&self) -> bool {
        true
    }
}

fn changed_renderbuffer(call: &RenderbufferStorage, context: &Context) -> Option<Held<()>> {
    context.renderbuffers.get(Check::subject(call, &context.cached())?.name)
}

impl Hook for RenderbufferStorage {
    checked!();

    fn account(&self, context: &Context, call: Call, leaks: &Leaks) {
        let bytes = leak::estimated_bytes(Image { size: self.size, border: 0, format: self.format }, self.samples);
        Hook::subject(self, context)
            .filter(|object| object.name != 0)
            .inspect(|object| leaks.set(*object, 0, bytes, call));
    }

    fn track(&self, context: &Context, _: u64) {
        changed_renderbuffer(self, context).inspect(|renderbuffer| renderbuffer.allocated(None));
        context.forget_framebuffer_state();
    }

    fn failed(&self, context: &Context, finding: Option<FindingId>) {
        changed_renderbuffer(self, context).inspect(|renderbuffer| renderbuffer.allocation_failed(0, finding));
    }
}

/// On OpenGL ES these names belong to extensions with limits and errors of their own.
struct AliasOnDesktop(RenderbufferStorage);

impl Hook for AliasOnDesktop {
    fn check(&self, context: &Context, call: Call) -> Option<Violation> {
        if context.device.is_es() { None } else { Hook::check(&self.0, context, call) }
    }

    fn track(&self, context: &Context, result: u64) {
        self.0.track(context, result);
    }

    fn account(&self, context: &Context, call: Call, leaks: &Leaks) {
        self.0.account(context, call, leaks);
    }

    fn failed(&self, context: &Context, finding: Option<FindingId>) {
        self.0.failed(context, finding);
    }

    fn subject(&self, context: &Context) -> Option<Object> {
        Hook::subject(&self.0, context)
    }
}
