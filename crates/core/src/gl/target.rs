//! Kinds of texture, and the targets that name them.

use super::enums::*;
use super::{Device, Enum, Feature, Limit, Needs};
use std::fmt;

macro_rules! texture_kinds {
    ($($name:ident: $target:ident, $binding:ident, $($proxy:ident)?, $axes:literal + $layers:literal, $limit:ident,
       [$($feature:ident),*];)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum TextureKind { $($name),* }

        impl TextureKind {
            pub const ALL: [Self; [$($target),*].len()] = [$(Self::$name),*];

            /// The kind that `glBindTexture` means by `target`.
            #[inline]
            pub fn of(target: u32) -> Option<Self> {
                // A match would be a tree of jumps. With this length, no two targets share a slot.
                const LENGTH: u32 = 64;
                const BY_REMAINDER: [Option<(u32, TextureKind)>; LENGTH as usize] = {
                    let mut table = [None; _];
                    $(assert!(table[($target % LENGTH) as usize].replace(($target, TextureKind::$name)).is_none());)*
                    table
                };
                BY_REMAINDER[(target % LENGTH) as usize].filter(|(own, _)| *own == target).map(|(_, kind)| kind)
            }

            fn of_proxy(target: u32) -> Option<Self> {
                match target { $($($proxy => Some(Self::$name),)?)* _ => None }
            }

            pub fn target(self) -> u32 {
                match self { $(Self::$name => $target),* }
            }

            /// The query for the texture of this kind on the active unit.
            pub fn binding(self) -> u32 {
                match self { $(Self::$name => $binding),* }
            }

            /// How many axes are measured in texels, and shrink along a mipmap chain.
            #[inline]
            pub fn axes(self) -> usize {
                match self { $(Self::$name => $axes),* }
            }

            /// Whether the axis after those counts layers.
            #[inline]
            pub fn is_array(self) -> bool {
                match self { $(Self::$name => $layers == 1),* }
            }

            #[inline]
            pub fn size_limit(self) -> Limit {
                match self { $(Self::$name => Limit::$limit),* }
            }

            #[inline]
            pub fn needs(self) -> Needs {
                match self { $(Self::$name => const { Needs::all(&[$(Feature::$feature),*]) }),* }
            }
        }
    };
}

texture_kinds! {
    D1: GL_TEXTURE_1D, GL_TEXTURE_BINDING_1D, GL_PROXY_TEXTURE_1D, 1 + 0, TextureSize, [Desktop];
    D2: GL_TEXTURE_2D, GL_TEXTURE_BINDING_2D, GL_PROXY_TEXTURE_2D, 2 + 0, TextureSize, [];
    D3: GL_TEXTURE_3D, GL_TEXTURE_BINDING_3D, GL_PROXY_TEXTURE_3D, 3 + 0, Texture3DSize, [Texture3D];
    D1Array: GL_TEXTURE_1D_ARRAY, GL_TEXTURE_BINDING_1D_ARRAY, GL_PROXY_TEXTURE_1D_ARRAY,
        1 + 1, TextureSize, [Desktop, ArrayTexture];
    D2Array: GL_TEXTURE_2D_ARRAY, GL_TEXTURE_BINDING_2D_ARRAY, GL_PROXY_TEXTURE_2D_ARRAY,
        2 + 1, TextureSize, [ArrayTexture];
    Rectangle: GL_TEXTURE_RECTANGLE, GL_TEXTURE_BINDING_RECTANGLE, GL_PROXY_TEXTURE_RECTANGLE,
        2 + 0, RectangleSize, [RectangleTexture];
    Cube: GL_TEXTURE_CUBE_MAP, GL_TEXTURE_BINDING_CUBE_MAP, GL_PROXY_TEXTURE_CUBE_MAP, 2 + 0, CubeSize, [];
    CubeArray: GL_TEXTURE_CUBE_MAP_ARRAY, GL_TEXTURE_BINDING_CUBE_MAP_ARRAY, GL_PROXY_TEXTURE_CUBE_MAP_ARRAY,
        2 + 1, CubeSize, [CubeArrayTexture];
    Multisample: GL_TEXTURE_2D_MULTISAMPLE, GL_TEXTURE_BINDING_2D_MULTISAMPLE, GL_PROXY_TEXTURE_2D_MULTISAMPLE,
        2 + 0, TextureSize, [MultisampleTexture];
    MultisampleArray: GL_TEXTURE_2D_MULTISAMPLE_ARRAY, GL_TEXTURE_BINDING_2D_MULTISAMPLE_ARRAY,
        GL_PROXY_TEXTURE_2D_MULTISAMPLE_ARRAY, 2 + 1, TextureSize, [MultisampleArrayTexture];
    Buffer: GL_TEXTURE_BUFFER, GL_TEXTURE_BINDING_BUFFER, , 1 + 0, TextureSize, [BufferTexture];
    External: GL_TEXTURE_EXTERNAL_OES, GL_TEXTURE_BINDING_EXTERNAL_OES, , 2 + 0, TextureSize, [ExternalTexture];
}

impl TextureKind {
    /// How many sizes the commands that make such an image take.
    #[inline]
    pub fn dimensions(self) -> usize {
        self.axes() + usize::from(self.is_array())
    }

    #[inline]
    pub fn is_multisample(self) -> bool {
        matches!(self, Self::Multisample | Self::MultisampleArray)
    }

    /// Whether the program can upload images to it.
    #[inline]
    pub fn takes_pixels(self) -> bool {
        !self.is_multisample() && !matches!(self, Self::Buffer | Self::External)
    }

    #[inline]
    pub fn has_mipmaps(self) -> bool {
        self.takes_pixels() && self != Self::Rectangle
    }

    #[inline]
    pub fn faces(self) -> usize {
        if self == Self::Cube { 6 } else { 1 }
    }

    /// The highest level that the largest such texture has.
    #[inline]
    pub fn last_level(self, device: &Device) -> i32 {
        if self.has_mipmaps() { device.limit(self.size_limit()).max(1).ilog2() as i32 } else { 0 }
    }

    /// The target that names the images of `face`.
    pub fn image_target(self, face: usize) -> u32 {
        if self == Self::Cube { GL_TEXTURE_CUBE_MAP_POSITIVE_X + face as u32 } else { self.target() }
    }
}

impl fmt::Display for TextureKind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        Enum(self.target()).fmt(f)
    }
}

/// A texture target: a kind of texture, one face of a cube map, or a proxy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Target {
    pub kind: TextureKind,
    pub face: Option<u8>,
    pub proxy: bool,
}

impl Target {
    #[inline(always)]
    pub fn of(value: u32) -> Option<Self> {
        TextureKind::of(value).map_or_else(|| Self::of_face_or_proxy(value), |kind| Some(kind.into()))
    }

    fn of_face_or_proxy(value: u32) -> Option<Self> {
        match value.wrapping_sub(GL_TEXTURE_CUBE_MAP_POSITIVE_X) {
            face @ 0..6 => Some(Self { face: Some(face as u8), ..TextureKind::Cube.into() }),
            _ => TextureKind::of_proxy(value).map(|kind| Self { proxy: true, ..kind.into() }),
        }
    }

    #[inline]
    pub fn face_index(self) -> usize {
        self.face.unwrap_or(0).into()
    }

    /// Whether it names a kind of texture as `glBindTexture` does: no face and no proxy.
    #[inline]
    pub fn is_bindable(self) -> bool {
        self.face.is_none() && !self.proxy
    }
}

impl From<TextureKind> for Target {
    #[inline]
    fn from(kind: TextureKind) -> Self {
        Self { kind, face: None, proxy: false }
    }
}
