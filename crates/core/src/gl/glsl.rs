//! The types and stages of the shading language, as GL's queries give them.

use super::enums::*;
use super::{Enum, TextureKind};
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scalar {
    Float,
    Double,
    Int,
    Uint,
    Bool,
    Int64,
    Uint64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// A scalar or a vector has one column.
    Numbers {
        columns: u8,
        rows: u8,
    },
    Sampler {
        kind: TextureKind,
        is_shadow: bool,
    },
    Image(TextureKind),
    Counter,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GlslType {
    pub scalar: Scalar,
    pub shape: Shape,
}

/// Each kind of texture, as the names of enums and of GLSL's types have it.
const DIMENSIONS: [(TextureKind, &str, &str); 12] = [
    (TextureKind::D1, "1D", "1D"),
    (TextureKind::D2, "2D", "2D"),
    (TextureKind::D3, "3D", "3D"),
    (TextureKind::D1Array, "1D_ARRAY", "1DArray"),
    (TextureKind::D2Array, "2D_ARRAY", "2DArray"),
    (TextureKind::Rectangle, "2D_RECT", "2DRect"),
    (TextureKind::Cube, "CUBE", "Cube"),
    (TextureKind::CubeArray, "CUBE_MAP_ARRAY", "CubeArray"),
    (TextureKind::Multisample, "2D_MULTISAMPLE", "2DMS"),
    (TextureKind::MultisampleArray, "2D_MULTISAMPLE_ARRAY", "2DMSArray"),
    (TextureKind::Buffer, "BUFFER", "Buffer"),
    (TextureKind::External, "EXTERNAL_OES", "ExternalOES"),
];

impl Scalar {
    pub fn bytes(self) -> u32 {
        if matches!(self, Self::Double | Self::Int64 | Self::Uint64) { 8 } else { 4 }
    }
}

impl GlslType {
    /// The enums' names spell the types out, as in `GL_UNSIGNED_INT_SAMPLER_2D` and `GL_FLOAT_MAT2x3`.
    pub fn of(value: u32) -> Option<Self> {
        use Scalar::*;
        const SCALARS: [(&str, Scalar); 8] = [
            ("UNSIGNED_INT64", Uint64),
            ("INT64", Int64),
            ("UNSIGNED_INT", Uint),
            ("INT", Int),
            ("DOUBLE", Double),
            ("BOOL", Bool),
            ("FLOAT", Float),
            ("", Float),
        ];
        let name = Enum(value).name()?.strip_prefix("GL_")?.trim_end_matches("_ARB").trim_end_matches("_NV");
        let (rest, scalar) = SCALARS.iter().find_map(|(start, scalar)| Some((name.strip_prefix(start)?, *scalar)))?;
        let kind = |name| DIMENSIONS.iter().find(|row| row.1 == name).map(|row| row.0);
        let numbers = |columns: u8, rows: u8| Shape::Numbers { columns: columns - b'0', rows: rows - b'0' };
        let rest = rest.trim_start_matches('_');
        let shape = match rest.as_bytes() {
            [] => numbers(b'1', b'1'),
            [b'V', b'E', b'C', rows] => numbers(b'1', *rows),
            [b'M', b'A', b'T', side] => numbers(*side, *side),
            [b'M', b'A', b'T', columns, b'x', rows] => numbers(*columns, *rows),
            b"ATOMIC_COUNTER" => Shape::Counter,
            _ => match rest.strip_prefix("SAMPLER_") {
                Some(name) => Shape::Sampler {
                    kind: kind(name.trim_end_matches("_SHADOW"))?,
                    is_shadow: name.ends_with("_SHADOW"),
                },
                None => Shape::Image(kind(rest.strip_prefix("IMAGE_")?)?),
            },
        };
        Some(Self { scalar, shape })
    }

    pub const fn numbers(scalar: Scalar, columns: u8, rows: u8) -> Self {
        Self { scalar, shape: Shape::Numbers { columns, rows } }
    }
}

impl fmt::Display for GlslType {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (alone, prefix) = match self.scalar {
            Scalar::Float => ("float", ""),
            Scalar::Double => ("double", "d"),
            Scalar::Int => ("int", "i"),
            Scalar::Uint => ("uint", "u"),
            Scalar::Bool => ("bool", "b"),
            Scalar::Int64 => ("int64_t", "i64"),
            Scalar::Uint64 => ("uint64_t", "u64"),
        };
        let dimensions = |kind| DIMENSIONS.iter().find(|row| row.0 == kind).map_or("", |row| row.2);
        match self.shape {
            Shape::Numbers { columns: 1, rows: 1 } => f.write_str(alone),
            Shape::Numbers { columns: 1, rows } => write!(f, "{prefix}vec{rows}"),
            Shape::Numbers { columns, rows } if columns == rows => write!(f, "{prefix}mat{rows}"),
            Shape::Numbers { columns, rows } => write!(f, "{prefix}mat{columns}x{rows}"),
            Shape::Sampler { kind, is_shadow } => {
                write!(f, "{prefix}sampler{}{}", dimensions(kind), if is_shadow { "Shadow" } else { "" })
            }
            Shape::Image(kind) => write!(f, "{prefix}image{}", dimensions(kind)),
            Shape::Counter => f.write_str("atomic_uint"),
        }
    }
}

/// The values are the bits of `glUseProgramStages`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u32)]
pub enum Stage {
    Vertex = GL_VERTEX_SHADER_BIT,
    Control = GL_TESS_CONTROL_SHADER_BIT,
    Evaluation = GL_TESS_EVALUATION_SHADER_BIT,
    Geometry = GL_GEOMETRY_SHADER_BIT,
    Fragment = GL_FRAGMENT_SHADER_BIT,
    Compute = GL_COMPUTE_SHADER_BIT,
}

impl Stage {
    /// In the order in which they run. Compute comes last.
    pub const ALL: [Self; 6] =
        [Self::Vertex, Self::Control, Self::Evaluation, Self::Geometry, Self::Fragment, Self::Compute];

    pub fn of(shader_type: u32) -> Option<Self> {
        Self::ALL.into_iter().find(|stage| stage.shader_type() == shader_type)
    }

    pub fn shader_type(self) -> u32 {
        match self {
            Self::Vertex => GL_VERTEX_SHADER,
            Self::Control => GL_TESS_CONTROL_SHADER,
            Self::Evaluation => GL_TESS_EVALUATION_SHADER,
            Self::Geometry => GL_GEOMETRY_SHADER,
            Self::Fragment => GL_FRAGMENT_SHADER,
            Self::Compute => GL_COMPUTE_SHADER,
        }
    }

    pub fn is_in(self, stages: u32) -> bool {
        stages & self as u32 != 0
    }
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Vertex => "vertex shader",
            Self::Control => "tessellation control shader",
            Self::Evaluation => "tessellation evaluation shader",
            Self::Geometry => "geometry shader",
            Self::Fragment => "fragment shader",
            Self::Compute => "compute shader",
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn types_have_the_names_that_shaders_use() {
        for (value, name) in [
            (GL_FLOAT, "float"),
            (GL_UNSIGNED_INT_VEC3, "uvec3"),
            (GL_BOOL_VEC2, "bvec2"),
            (GL_DOUBLE_MAT2x3, "dmat2x3"),
            (GL_FLOAT_MAT4, "mat4"),
            (GL_INT64_VEC4_ARB, "i64vec4"),
            (GL_SAMPLER_CUBE_MAP_ARRAY_SHADOW, "samplerCubeArrayShadow"),
            (GL_INT_SAMPLER_2D_MULTISAMPLE, "isampler2DMS"),
            (GL_SAMPLER_EXTERNAL_OES, "samplerExternalOES"),
            (GL_IMAGE_BUFFER, "imageBuffer"),
            (GL_UNSIGNED_INT_ATOMIC_COUNTER, "atomic_uint"),
        ] {
            assert_eq!(GlslType::of(value).unwrap().to_string(), name);
        }
        assert_eq!(GlslType::of(GL_INTENSITY), None);
    }
}
