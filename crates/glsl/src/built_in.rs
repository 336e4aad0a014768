//! The types of the language's own variables and functions. What is not listed has no known type.

use crate::types::Scalar::{self, Bool, Float, Int, Uint};
use crate::types::{Base, Numbers, ValueType};

/// Stands for each of the language's own structs, such as that of `gl_LightSource`.
pub(crate) const STRUCTURE: &str = "gl_";

/// Whether `list`, a text of words, has this one.
pub(crate) fn is_among(name: &str, list: &str) -> bool {
    list.split_ascii_whitespace().any(|own| own == name)
}

pub(crate) fn is_constant(name: &str) -> bool {
    name.starts_with("gl_Max") || name.starts_with("gl_Min") || name == "gl_WorkGroupSize"
}

pub(crate) fn variable(name: &str) -> Option<ValueType> {
    let name = name.strip_prefix("gl_")?;
    let is = |list| is_among(name, list);
    let matrix = |side| Numbers { scalar: Float, columns: side, rows: side };
    let array = |base| ValueType { base, lengths: vec![None] };
    let numbers = match name {
        "NormalMatrix" => matrix(3),
        _ if name.starts_with("TextureMatrix") => return Some(array(Base::Numbers(matrix(4)))),
        _ if name.contains("Matrix") => matrix(4),
        _ if is("TexCoord FragData ClipPlane") => return Some(array(Base::Numbers(Float.vector(4)))),
        _ if is("in out LightSource FrontLightProduct BackLightProduct") => {
            return Some(array(Base::Other(STRUCTURE.into())));
        }
        _ if is(
            "FrontMaterial BackMaterial LightModel FrontLightModelProduct BackLightModelProduct Fog DepthRange",
        ) =>
        {
            return Some(ValueType { base: Base::Other(STRUCTURE.into()), lengths: Vec::new() });
        }
        _ if is("Position FragCoord Vertex ClipVertex")
            || name.ends_with("Color")
            || name.starts_with("MultiTexCoord") =>
        {
            Float.vector(4)
        }
        _ if is("Normal TessCoord") => Float.vector(3),
        _ if is("PointCoord SamplePosition") => Float.vector(2),
        _ if is("PointSize FragDepth FragDepthEXT FogCoord FogFragCoord NormalScale") => Float.vector(1),
        _ if is("GlobalInvocationID LocalInvocationID WorkGroupID NumWorkGroups WorkGroupSize") => Uint.vector(3),
        "LocalInvocationIndex" => Uint.vector(1),
        _ if is(
            "VertexID InstanceID InstanceIDARB PrimitiveID PrimitiveIDIn InvocationID SampleID NumSamples Layer
            ViewportIndex PatchVerticesIn DrawID DrawIDARB BaseVertex BaseVertexARB BaseInstance BaseInstanceARB",
        ) =>
        {
            Int.vector(1)
        }
        _ if is("FrontFacing HelperInvocation") => Bool.vector(1),
        _ => return None,
    };
    Some(numbers.into())
}

/// Of one of the language's own structs.
pub(crate) fn field(name: &str) -> Option<ValueType> {
    let rows = match name {
        _ if is_among(name, "position halfVector ambient diffuse specular emission color sceneColor") => 4,
        "spotDirection" => 3,
        _ if name.starts_with("gl_") => return variable(name),
        _ => 1,
    };
    Some(Float.vector(rows).into())
}

/// `has_integers` is false before GLSL 1.30, where `max` and its kind take only floats.
pub(crate) fn result(name: &str, arguments: &[Option<&ValueType>], has_integers: bool) -> Option<Numbers> {
    let is = |list| is_among(name, list);
    if let Some(opaque) = arguments.first().copied().flatten().and_then(ValueType::other) {
        return of_opaque(name, opaque);
    }
    let all = arguments.iter().map(|argument| (*argument)?.numbers()).collect::<Option<Vec<_>>>()?;
    let Some(&first) = all.first() else { return (name == "ftransform").then_some(Float.vector(4)) };
    let widest = |all: &[Numbers], least: Scalar| {
        let scalar = all.iter().map(|numbers| numbers.scalar).fold(least, Scalar::max);
        all.iter().max_by_key(|numbers| numbers.count()).map(|numbers| numbers.of(scalar))
    };
    match name {
        _ if is(
            "radians degrees sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh pow exp log exp2 log2 sqrt
            inversesqrt floor trunc round roundEven ceil fract mod step smoothstep fma normalize faceforward reflect
            refract cross matrixCompMult inverse",
        ) =>
        {
            widest(&all, Float)
        }
        _ if is("abs sign min max clamp") => widest(&all, if has_integers { Int } else { Float }),
        "mix" => widest(all.get(..2)?, if all.last()?.scalar == Bool { Bool } else { Float }),
        _ if is("length distance dot determinant") => Some(widest(&all, Float)?.scalar.vector(1)),
        _ if is("lessThan lessThanEqual greaterThan greaterThanEqual equal notEqual isnan isinf not") => {
            Some(first.of(Bool))
        }
        "any" | "all" => Some(Bool.vector(1)),
        "transpose" => Some(Numbers { columns: first.rows, rows: first.columns, ..first }),
        "outerProduct" => Some(Numbers { columns: all.last()?.rows, ..widest(&all[..1], Float)? }),
        _ if is("floatBitsToInt bitCount findLSB findMSB") => Some(first.of(Int)),
        "floatBitsToUint" => Some(first.of(Uint)),
        "intBitsToFloat" | "uintBitsToFloat" => Some(first.of(Float)),
        _ if is("packUnorm2x16 packSnorm2x16 packHalf2x16 packUnorm4x8 packSnorm4x8") => Some(Uint.vector(1)),
        _ if is("unpackUnorm2x16 unpackSnorm2x16 unpackHalf2x16") => Some(Float.vector(2)),
        "unpackUnorm4x8" | "unpackSnorm4x8" => Some(Float.vector(4)),
        _ if is("modf frexp ldexp")
            || ["dFd", "fwidth", "interpolateAt"].iter().any(|start| name.starts_with(start)) =>
        {
            widest(&[first], Float)
        }
        _ if name.starts_with("bitfield") || name.starts_with("atomic") => Some(first),
        _ => None,
    }
}

/// For a function whose first argument is of the type `opaque`, such as `usampler2D`.
fn of_opaque(name: &str, opaque: &str) -> Option<Numbers> {
    let scalar = match opaque {
        "atomic_uint" => return Some(Uint.vector(1)),
        _ if opaque.starts_with("isampler") || opaque.starts_with("iimage") => Int,
        _ if opaque.starts_with("usampler") || opaque.starts_with("uimage") => Uint,
        _ if opaque.starts_with("sampler") || opaque.starts_with("image") => Float,
        _ => return None,
    };
    match name {
        "textureSize" | "imageSize" => Some(Int.vector(dimensions(opaque))),
        "textureQueryLevels" | "textureSamples" | "imageSamples" => Some(Int.vector(1)),
        _ if !reads_texels(name) => None,
        // Only the oldest functions give a comparison's result as a vector.
        _ if opaque.ends_with("Shadow")
            && (name.ends_with("EXT") || !(name.starts_with("shadow") || name.contains("Gather"))) =>
        {
            Some(Float.vector(1))
        }
        _ => Some(scalar.vector(4)),
    }
}

pub(crate) fn reads_texels(name: &str) -> bool {
    let is_query = ["Size", "Query", "Samples"].iter().any(|part| name.contains(part));
    !is_query && ["texture", "texelFetch", "shadow", "imageLoad"].iter().any(|start| name.starts_with(start))
}

/// How many numbers the size of a sampler or an image has.
pub(crate) fn dimensions(opaque: &str) -> u8 {
    let flat = match opaque {
        _ if opaque.contains("1D") || opaque.contains("Buffer") => 1,
        _ if opaque.contains("3D") => 3,
        _ => 2,
    };
    flat + u8::from(opaque.contains("Array"))
}
