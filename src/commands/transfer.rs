//! The commands that change part of an image, and the state that they read by.

use super::arguments::extent;
use crate::context::Context;
use crate::course::{Call, Effect, both, checked};
use glvet_core::gl::Region;
use glvet_core::rules::texture::TextureArgument::{self, Bound, Named};
use glvet_core::rules::transfer::new_image::Source::{self, Compressed, Framebuffer, Pixels};
use glvet_core::rules::transfer::pixel_store::PixelStore;
use glvet_core::rules::transfer::texture_region::SubImage;

commands! {
    glTexSubImage1D (target, level, x, w, format, kind, pointer)
        => checked(region(Bound(target), level, [x], [w], Pixels { format, kind, pointer }));
    glTexSubImage2D (target, level, x, y, w, h, format, kind, pointer)
        => checked(region(Bound(target), level, [x, y], [w, h], Pixels { format, kind, pointer }));
    glTexSubImage3D | glTexSubImage3DOES (target, level, x, y, z, w, h, d, format, kind, pointer)
        => checked(region(Bound(target), level, [x, y, z], [w, h, d], Pixels { format, kind, pointer }));
    glTextureSubImage1D (name, level, x, w, format, kind, pointer)
        => checked(region(Named(name), level, [x], [w], Pixels { format, kind, pointer }));
    glTextureSubImage2D (name, level, x, y, w, h, format, kind, pointer)
        => checked(region(Named(name), level, [x, y], [w, h], Pixels { format, kind, pointer }));
    glTextureSubImage3D (name, level, x, y, z, w, h, d, format, kind, pointer)
        => checked(region(Named(name), level, [x, y, z], [w, h, d], Pixels { format, kind, pointer }));

    glCompressedTexSubImage1D (target, level, x, w, format, bytes, pointer)
        => checked(region(Bound(target), level, [x], [w], Compressed { format, bytes, pointer }));
    glCompressedTexSubImage2D (target, level, x, y, w, h, format, bytes, pointer)
        => checked(region(Bound(target), level, [x, y], [w, h], Compressed { format, bytes, pointer }));
    glCompressedTexSubImage3D | glCompressedTexSubImage3DOES
        (target, level, x, y, z, w, h, d, format, bytes, pointer)
        => checked(region(Bound(target), level, [x, y, z], [w, h, d], Compressed { format, bytes, pointer }));
    glCompressedTextureSubImage1D (name, level, x, w, format, bytes, pointer)
        => checked(region(Named(name), level, [x], [w], Compressed { format, bytes, pointer }));
    glCompressedTextureSubImage2D (name, level, x, y, w, h, format, bytes, pointer)
        => checked(region(Named(name), level, [x, y], [w, h], Compressed { format, bytes, pointer }));
    glCompressedTextureSubImage3D (name, level, x, y, z, w, h, d, format, bytes, pointer)
        => checked(region(Named(name), level, [x, y, z], [w, h, d], Compressed { format, bytes, pointer }));

    glCopyTexSubImage1D (target, level, x, _, _, w)
        => checked(region(Bound(target), level, [x], [w], Framebuffer));
    glCopyTexSubImage2D (target, level, x, y, _, _, w, h)
        => checked(region(Bound(target), level, [x, y], [w, h], Framebuffer));
    glCopyTexSubImage3D | glCopyTexSubImage3DOES (target, level, x, y, z, _, _, w, h)
        => checked(region(Bound(target), level, [x, y, z], [w, h, 1], Framebuffer));
    glCopyTextureSubImage1D (name, level, x, _, _, w) => checked(region(Named(name), level, [x], [w], Framebuffer));
    glCopyTextureSubImage2D (name, level, x, y, _, _, w, h) => checked(region(Named(name), level, [x, y], [w, h], Framebuffer));
    glCopyTextureSubImage3D (name, level, x, y, z, _, _, w, h)
        => checked(region(Named(name), level, [x, y, z], [w, h, 1], Framebuffer));

    glPixelStorei (parameter, value) => both(PixelStore { parameter, value });
    glPixelStoref (parameter, value) => both(PixelStore { parameter, value: f32::round(value) as i32 });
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

impl Effect for PixelStore {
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
