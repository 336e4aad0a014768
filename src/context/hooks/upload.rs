//! The commands that change part of an image, and the state that they read by.

use super::extent;
use crate::context::Context;
use crate::context::call::Call;
use crate::context::hook::Hook;
use glvet_core::gl::{Object, Region};
use glvet_core::rules::TextureArgument::{self, Bound, Named};
use glvet_core::rules::pixel_store::PixelStore;
use glvet_core::rules::texture_image::Source::{self, Compressed, Framebuffer, Pixels};
use glvet_core::rules::texture_region::SubImage;
use glvet_core::rules::{Check, Stop, Violation};

hooks! {
    glTexSubImage1D | glTexSubImage1DEXT (target, level, x, w, format, kind, pointer)
        => region(Bound(target), level, [x], [w], Pixels { format, kind, pointer });
    glTexSubImage2D | glTexSubImage2DEXT (target, level, x, y, w, h, format, kind, pointer)
        => region(Bound(target), level, [x, y], [w, h], Pixels { format, kind, pointer });
    glTexSubImage3D | glTexSubImage3DEXT | glTexSubImage3DOES (target, level, x, y, z, w, h, d, format, kind, pointer)
        => region(Bound(target), level, [x, y, z], [w, h, d], Pixels { format, kind, pointer });
    glTextureSubImage1D (name, level, x, w, format, kind, pointer)
        => region(Named(name), level, [x], [w], Pixels { format, kind, pointer });
    glTextureSubImage2D (name, level, x, y, w, h, format, kind, pointer)
        => region(Named(name), level, [x, y], [w, h], Pixels { format, kind, pointer });
    glTextureSubImage3D (name, level, x, y, z, w, h, d, format, kind, pointer)
        => region(Named(name), level, [x, y, z], [w, h, d], Pixels { format, kind, pointer });

    glCompressedTexSubImage1D | glCompressedTexSubImage1DARB (target, level, x, w, format, bytes, pointer)
        => region(Bound(target), level, [x], [w], Compressed { format, bytes, pointer });
    glCompressedTexSubImage2D | glCompressedTexSubImage2DARB (target, level, x, y, w, h, format, bytes, pointer)
        => region(Bound(target), level, [x, y], [w, h], Compressed { format, bytes, pointer });
    glCompressedTexSubImage3D | glCompressedTexSubImage3DARB | glCompressedTexSubImage3DOES
        (target, level, x, y, z, w, h, d, format, bytes, pointer)
        => region(Bound(target), level, [x, y, z], [w, h, d], Compressed { format, bytes, pointer });
    glCompressedTextureSubImage1D (name, level, x, w, format, bytes, pointer)
        => region(Named(name), level, [x], [w], Compressed { format, bytes, pointer });
    glCompressedTextureSubImage2D (name, level, x, y, w, h, format, bytes, pointer)
        => region(Named(name), level, [x, y], [w, h], Compressed { format, bytes, pointer });
    glCompressedTextureSubImage3D (name, level, x, y, z, w, h, d, format, bytes, pointer)
        => region(Named(name), level, [x, y, z], [w, h, d], Compressed { format, bytes, pointer });

    glCopyTexSubImage1D | glCopyTexSubImage1DEXT (target, level, x, _, _, w)
        => region(Bound(target), level, [x], [w], Framebuffer);
    glCopyTexSubImage2D | glCopyTexSubImage2DEXT (target, level, x, y, _, _, w, h)
        => region(Bound(target), level, [x, y], [w, h], Framebuffer);
    glCopyTexSubImage3D | glCopyTexSubImage3DEXT | glCopyTexSubImage3DOES (target, level, x, y, z, _, _, w, h)
        => region(Bound(target), level, [x, y, z], [w, h, 1], Framebuffer);
    glCopyTextureSubImage1D (name, level, x, _, _, w) => region(Named(name), level, [x], [w], Framebuffer);
    glCopyTextureSubImage2D (name, level, x, y, _, _, w, h) => region(Named(name), level, [x, y], [w, h], Framebuffer);
    glCopyTextureSubImage3D (name, level, x, y, z, _, _, w, h)
        => region(Named(name), level, [x, y, z], [w, h, 1], Framebuffer);

    glPixelStorei (parameter, value) => PixelStore { parameter, value };
    glPixelStoref (parameter, value) => PixelStore { parameter, value: f32::round(value) as i32 };
}

#[inline(always)]
fn region<const N: usize>(
    texture: TextureArgument,
    level: i32,
    at: [i32; N],
    size: [i32; N],
    source: Source,
) -> SubImage {
    let offset = std::array::from_fn(|axis| at.get(axis).copied().unwrap_or(0));
    SubImage { dimensions: N, texture, level, region: Region { offset, size: extent(size) }, source }
}

impl Hook for SubImage {
    #[inline(always)]
    fn check(&self, context: &Context, _: Call) -> Option<Violation> {
        let follows = context.last_upload.get().is_some_and(|precedent| self.follows(&context.cached(), precedent));
        if follows { None } else { judge_upload(self, context) }
    }

    fn subject(&self, context: &Context) -> Option<Object> {
        Check::subject(self, &context.cached())
    }

    fn needs_images(&self) -> bool {
        true
    }
}

#[inline(never)]
fn judge_upload(upload: &SubImage, context: &Context) -> Option<Violation> {
    match Check::check(upload, &context.cached()) {
        Ok(()) => context.last_upload.set(upload.as_precedent(&context.cached())),
        Err(Stop::Unsure) => {}
        Err(Stop::Violation(_)) => return context.confirm(upload),
    }
    None
}

impl Hook for PixelStore {
    checked!();

    #[inline]
    fn track(&self, context: &Context, _: u64) {
        context.bindings.unpack.update(|mut unpack| {
            if let Some(field) = unpack.as_mut().and_then(|unpack| unpack.field(self.parameter)) {
                *field = self.value;
            }
            unpack
        });
    }
}
