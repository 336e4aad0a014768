//! The parameters of textures and samplers that rules depend on.

use super::enums::*;
use super::{Feature, Needs, TextureKind};

macro_rules! settings {
    ($($name:ident: $parameter:ident = $initial:expr, [$($feature:ident)?];)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Setting { $($name),* }

        impl Setting {
            pub const ALL: [Self; [$($parameter),*].len()] = [$(Self::$name),*];

            #[inline]
            pub fn of(parameter: u32) -> Option<Self> {
                match parameter { $($parameter => Some(Self::$name),)* _ => None }
            }

            pub fn parameter(self) -> u32 {
                match self { $(Self::$name => $parameter),* }
            }

            /// Without these, it cannot be set or read, and keeps its initial value.
            pub fn needs(self) -> Needs {
                match self { $(Self::$name => Needs::all(&[$(Feature::$feature)?])),* }
            }

            /// A sampler starts like a two-dimensional texture.
            #[inline]
            pub fn initial(self, kind: TextureKind) -> i32 {
                let is_restricted = matches!(kind, TextureKind::Rectangle | TextureKind::External);
                (match self {
                    Self::MinFilter if is_restricted => GL_LINEAR,
                    Self::WrapS | Self::WrapT if is_restricted => GL_CLAMP_TO_EDGE,
                    $(Self::$name => $initial),*
                }) as i32
            }
        }
    };
}

settings! {
    MinFilter: GL_TEXTURE_MIN_FILTER = GL_NEAREST_MIPMAP_LINEAR, [];
    MagFilter: GL_TEXTURE_MAG_FILTER = GL_LINEAR, [];
    WrapS: GL_TEXTURE_WRAP_S = GL_REPEAT, [];
    WrapT: GL_TEXTURE_WRAP_T = GL_REPEAT, [];
    CompareMode: GL_TEXTURE_COMPARE_MODE = GL_NONE, [ShadowSampling];
    BaseLevel: GL_TEXTURE_BASE_LEVEL = 0, [LevelRange];
    MaxLevel: GL_TEXTURE_MAX_LEVEL = 1000, [MaxLevel];
    DepthStencilMode: GL_DEPTH_STENCIL_TEXTURE_MODE = GL_DEPTH_COMPONENT, [StencilSampling];
    GenerateMipmap: GL_GENERATE_MIPMAP = 0, [Legacy];
}
