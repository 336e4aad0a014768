//! The commands that change, read or copy parts of images, and the state that lays their pixels out.

use super::arguments::{extent, region};
use super::contents::{Holder, RENDERS, Touch};
use super::draw::sampling;
use crate::context::Context;
use crate::dispatch::{Call, Effect, both};
use crate::facts::Cached;
use crate::report::FindingId;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Binding, Region};
use glvet_core::rules::Check;
use glvet_core::rules::texture::TextureArgument::{self, Bound, Named};
use glvet_core::rules::texture::TextureFacts;
use glvet_core::rules::transfer::clear_texture::ClearTexture;
use glvet_core::rules::transfer::copy_image::{CopyImage, End};
use glvet_core::rules::transfer::new_image::Source::{self, Compressed, Framebuffer, Pixels};
use glvet_core::rules::transfer::pack::Destination;
use glvet_core::rules::transfer::pixel_store::PixelStore;
use glvet_core::rules::transfer::read_pixels::{PixelCall, ReadPixels};
use glvet_core::rules::transfer::read_texture::ReadTexture;
use glvet_core::rules::transfer::texture_region::SubImage;

commands! {
    glTexSubImage1D (target, level, x, w, format, kind, pointer)
        => both(part(Bound(target), level, [x], [w], Pixels { format, kind, pointer }));
    glTexSubImage2D (target, level, x, y, w, h, format, kind, pointer)
        => both(part(Bound(target), level, [x, y], [w, h], Pixels { format, kind, pointer }));
    glTexSubImage3D | glTexSubImage3DOES (target, level, x, y, z, w, h, d, format, kind, pointer)
        => both(part(Bound(target), level, [x, y, z], [w, h, d], Pixels { format, kind, pointer }));
    glTextureSubImage1D (name, level, x, w, format, kind, pointer)
        => both(part(Named(name), level, [x], [w], Pixels { format, kind, pointer }));
    glTextureSubImage2D (name, level, x, y, w, h, format, kind, pointer)
        => both(part(Named(name), level, [x, y], [w, h], Pixels { format, kind, pointer }));
    glTextureSubImage3D (name, level, x, y, z, w, h, d, format, kind, pointer)
        => both(part(Named(name), level, [x, y, z], [w, h, d], Pixels { format, kind, pointer }));

    glCompressedTexSubImage1D (target, level, x, w, format, bytes, pointer)
        => both(part(Bound(target), level, [x], [w], Compressed { format, bytes, pointer }));
    glCompressedTexSubImage2D (target, level, x, y, w, h, format, bytes, pointer)
        => both(part(Bound(target), level, [x, y], [w, h], Compressed { format, bytes, pointer }));
    glCompressedTexSubImage3D | glCompressedTexSubImage3DOES
        (target, level, x, y, z, w, h, d, format, bytes, pointer)
        => both(part(Bound(target), level, [x, y, z], [w, h, d], Compressed { format, bytes, pointer }));
    glCompressedTextureSubImage1D (name, level, x, w, format, bytes, pointer)
        => both(part(Named(name), level, [x], [w], Compressed { format, bytes, pointer }));
    glCompressedTextureSubImage2D (name, level, x, y, w, h, format, bytes, pointer)
        => both(part(Named(name), level, [x, y], [w, h], Compressed { format, bytes, pointer }));
    glCompressedTextureSubImage3D (name, level, x, y, z, w, h, d, format, bytes, pointer)
        => both(part(Named(name), level, [x, y, z], [w, h, d], Compressed { format, bytes, pointer }));

    glCopyTexSubImage1D (target, level, x, _, _, w)
        => both(part(Bound(target), level, [x], [w], Framebuffer));
    glCopyTexSubImage2D (target, level, x, y, _, _, w, h)
        => both(part(Bound(target), level, [x, y], [w, h], Framebuffer));
    glCopyTexSubImage3D | glCopyTexSubImage3DOES (target, level, x, y, z, _, _, w, h)
        => both(part(Bound(target), level, [x, y, z], [w, h, 1], Framebuffer));
    glCopyTextureSubImage1D (name, level, x, _, _, w) => both(part(Named(name), level, [x], [w], Framebuffer));
    glCopyTextureSubImage2D (name, level, x, y, _, _, w, h) => both(part(Named(name), level, [x, y], [w, h], Framebuffer));
    glCopyTextureSubImage3D (name, level, x, y, z, _, _, w, h)
        => both(part(Named(name), level, [x, y, z], [w, h, 1], Framebuffer));

    glPixelStorei (parameter, value) => both(PixelStore { parameter, value });
    glPixelStoref (parameter, value) => both(PixelStore { parameter, value: f32::round(value) as i32 });

    glReadPixels (x, y, w, h, format, kind, pointer)
        => both(ReadPixels { origin: [x, y], size: extent([w, h]), format, kind, destination: to(pointer, None) });
    glReadnPixels (x, y, w, h, format, kind, room, pointer)
        => both(ReadPixels { origin: [x, y], size: extent([w, h]), format, kind, destination: to(pointer, Some(room)) });
    glDrawPixels (w, h, format, kind, pointer) => both(PixelCall::Draw { size: extent([w, h]), format, kind, pointer });
    glCopyPixels (_, _, w, h, buffer) => both(PixelCall::Copy { size: extent([w, h]), buffer });
    glBitmap (w, h, ..) => both(PixelCall::Bitmap(extent([w, h])));

    glGetTexImage (target, level, format, kind, pointer) => both(read(Bound(target), level, None, Some([format, kind]), to(pointer, None)));
    glGetnTexImage | glGetnTexImageARB (target, level, format, kind, room, pointer)
        => both(read(Bound(target), level, None, Some([format, kind]), to(pointer, Some(room))));
    glGetTextureImage (name, level, format, kind, room, pointer)
        => both(read(Named(name), level, None, Some([format, kind]), to(pointer, Some(room))));
    glGetTextureSubImage (name, level, x, y, z, w, h, d, format, kind, room, pointer)
        => both(read(Named(name), level, region([x, y, z], [w, h, d]), Some([format, kind]), to(pointer, Some(room))));
    glGetCompressedTexImage (target, level, pointer) => both(read(Bound(target), level, None, None, to(pointer, None)));
    glGetnCompressedTexImage | glGetnCompressedTexImageARB (target, level, room, pointer)
        => both(read(Bound(target), level, None, None, to(pointer, Some(room))));
    glGetCompressedTextureImage (name, level, room, pointer) => both(read(Named(name), level, None, None, to(pointer, Some(room))));
    glGetCompressedTextureSubImage (name, level, x, y, z, w, h, d, room, pointer)
        => both(read(Named(name), level, region([x, y, z], [w, h, d]), None, to(pointer, Some(room))));

    glClearTexImage (name, level, format, kind, _) => both(ClearTexture { name, level, region: None, pixel: Some([format, kind]) });
    glClearTexSubImage (name, level, x, y, z, w, h, d, format, kind, _)
        => both(ClearTexture { name, level, region: region([x, y, z], [w, h, d]), pixel: Some([format, kind]) });
    glInvalidateTexImage (name, level) => both(ClearTexture { name, level, region: None, pixel: None });
    glInvalidateTexSubImage (name, level, x, y, z, w, h, d)
        => both(ClearTexture { name, level, region: region([x, y, z], [w, h, d]), pixel: None });
    glCopyImageSubData | glCopyImageSubDataNV (name, target, level, x, y, z, to_name, to_target, to_level, to_x, to_y, to_z, w, h, d)
        => both(CopyImage {
            from: End { name, target, level, offset: [x, y, z] },
            to: End { name: to_name, target: to_target, level: to_level, offset: [to_x, to_y, to_z] },
            size: extent([w, h, d]),
        });
}

#[inline(always)]
fn part<const N: usize>(
    texture: TextureArgument,
    level: i32,
    at: [i32; N],
    size: [i32; N],
    source: Source,
) -> SubImage {
    let offset = std::array::from_fn(|axis| at.get(axis).copied().unwrap_or(0));
    SubImage { dimensions: N, texture, level, region: Region { offset, size: extent(size) }, source }
}

#[inline(always)]
fn to(pointer: usize, room: Option<i32>) -> Destination {
    Destination { pointer, room }
}

#[inline(always)]
fn read(
    texture: TextureArgument,
    level: i32,
    region: Option<Region>,
    pixels: Option<[u32; 2]>,
    destination: Destination,
) -> ReadTexture {
    ReadTexture { texture, level, region, pixels, destination }
}

impl Effect for PixelStore {
    #[inline]
    fn prepare(&self, context: &Context) {
        context.group.switches.insert(self.parameter);
    }

    #[inline]
    fn track(&self, context: &Context, _: Call, _: u64) {
        context.bindings.unpack.update(|mut unpack| {
            if let Some(field) = unpack.as_mut().and_then(|unpack| unpack.field(self.parameter)) {
                *field = self.value;
            }
            unpack
        });
    }
}

impl Effect for SubImage {
    #[inline(always)]
    fn track_if_certain(&self, context: &Context) -> bool {
        let (bindings, Some(precedent)) = (&context.bindings, context.bindings.last_upload.get()) else { return false };
        if !precedent.is_conclusive || !context.trusts_cache || context.group.is_partly_seen() {
            return false;
        }
        if let Named(_) = self.texture {
            return self.passes_quick_test(&Cached::of(context));
        }
        self.is_like(precedent)
            && matches!(bindings.unpack_buffer.try_borrow().as_deref(), Ok(Some(Binding::Empty)))
            && self.fits(precedent, bindings.bound_image(precedent.target, self.level, context.epoch()))
    }

    /// The driver knows of something that the rules do not.
    fn failed(&self, context: &Context, _: Option<FindingId>) {
        context.bindings.last_upload.take();
    }

    #[inline(always)]
    fn track(&self, context: &Context, call: Call, _: u64) {
        sampling::upload(context);
        if context.checks.review {
            let touch = if covers_image(context, self) == Some(true) { Touch::Replace } else { Touch::Write };
            touch(Holder::Texture(self.texture)).track(context, call, 0);
        }
    }
}

/// Arrays are filled a layer at a time, so one whole layer counts.
#[cold]
fn covers_image(context: &Context, upload: &SubImage) -> Option<bool> {
    let gl = Cached::of(context);
    let (target, texture) = upload.texture.locate(&gl)?;
    let image = gl.image(texture, target.face_index(), upload.level)?;
    Some((0..target.kind.axes()).all(|axis| upload.region.size.0[axis] >= image.size.0[axis]))
}

impl Effect for ReadTexture {
    fn track(&self, context: &Context, call: Call, _: u64) {
        Touch::Read(Holder::Texture(self.texture)).track(context, call, 0);
    }
}

impl Effect for ClearTexture {
    fn track(&self, context: &Context, call: Call, _: u64) {
        sampling::upload(context);
        let texture = Holder::Texture(Named(self.name));
        let touch = match (self.pixel, self.region, self.level) {
            (Some(_), None, _) => Touch::Replace(texture),
            (Some(_), ..) => Touch::Write(texture),
            (None, None, 0) => Touch::Invalidate(texture),
            (None, ..) => Touch::Nothing,
        };
        touch.track(context, call, 0);
    }
}

impl Effect for CopyImage {
    fn track(&self, context: &Context, call: Call, _: u64) {
        if self.to.target != GL_RENDERBUFFER {
            sampling::upload(context);
            Touch::Write(Holder::Texture(Named(self.to.name))).track(context, call, 0);
        }
    }
}

impl Effect for ReadPixels {
    fn prepare(&self, context: &Context) {
        sampling::end_pass(context);
    }

    fn track(&self, context: &Context, call: Call, _: u64) {
        if !matches!(self.format, GL_DEPTH_COMPONENT | GL_STENCIL_INDEX | GL_DEPTH_STENCIL) {
            Touch::ReadPixels.track(context, call, 0);
        }
    }
}

impl Effect for PixelCall {
    fn track(&self, context: &Context, call: Call, _: u64) {
        RENDERS.track(context, call, 0);
    }
}
