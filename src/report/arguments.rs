//! A call's arguments as a person would have written them.

use crate::system::cpu::PAGE;
use glvet_core::any_of;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Command, Enum, Kind, Parameter};
use glvet_core::gl::{Object, ObjectKind};
use glvet_core::text;
use serde_json::{Map, Value};
use std::os::fd::AsRawFd;

#[derive(Default)]
pub struct Arguments {
    /// Such as `glBindTexture(target=GL_TEXTURE_2D, texture=1 "fog")`.
    pub call: String,
    pub values: Map<String, Value>,
}

impl Arguments {
    /// `label` gives an object's label. Strings are read only if `read_strings`.
    pub fn decode(
        command: Command,
        words: &[u64],
        read_strings: bool,
        label: impl Fn(Object) -> Option<String>,
    ) -> Self {
        let call = Words { command, words };
        let (mut shown, mut values) = (Vec::new(), Map::new());
        for (parameter, &word) in command.parameters().iter().zip(words) {
            let string =
                (parameter.kind == Kind::String && read_strings).then(|| call.string(parameter, word)).flatten();
            let value = string.clone().map_or_else(|| call.value(parameter, word), Value::from);
            let text = match &value {
                Value::String(text) if string.is_none() => text.clone(),
                Value::String(text) => format!("\"{text}\""),
                number => number.to_string(),
            };
            let label = call.object_kind(parameter).and_then(|kind| label(kind.named(word as u32)));
            let label = label.map(|label| format!(" \"{label}\"")).unwrap_or_default();
            shown.push(format!("{}={text}{label}", parameter.name()));
            values.insert(parameter.name().into(), value);
        }
        Self { call: format!("{}({})", command.name(), shown.join(", ")), values }
    }
}

/// The names and values of a call's enums. The faces of a cube map count as one.
pub fn enums(command: Command, words: &[u64]) -> impl Iterator<Item = (&'static str, u32)> {
    let call = Words { command, words };
    let is_face = |value: u32| (GL_TEXTURE_CUBE_MAP_POSITIVE_X..=GL_TEXTURE_CUBE_MAP_NEGATIVE_Z).contains(&value);
    let enums = command
        .parameters()
        .iter()
        .zip(words)
        .filter(move |(parameter, _)| parameter.kind == Kind::Enum || call.holds_enum(parameter));
    enums.map(|(parameter, &word)| (parameter.name(), word as u32)).filter(move |(_, value)| !is_face(*value))
}

/// Whether a parameter is the name of an object, which another run may give otherwise.
pub fn names_object(command: Command, words: &[u64], parameter: &Parameter) -> bool {
    Words { command, words }.object_kind(parameter).is_some()
}

struct Words<'a> {
    command: Command,
    words: &'a [u64],
}

impl Words<'_> {
    fn get(&self, name: &str) -> Option<u64> {
        self.command.parameters().iter().zip(self.words).find(|(p, _)| p.name() == name).map(|(_, &word)| word)
    }

    fn holds_enum(&self, parameter: &Parameter) -> bool {
        parameter.name() == "param" && self.get("pname").is_some_and(|pname| takes_enum(pname as u32))
    }

    fn value(&self, parameter: &Parameter, word: u64) -> Value {
        if let Some(value) = as_enum(parameter.kind, word).filter(|_| self.holds_enum(parameter)) {
            return enum_name(parameter, value).into();
        }
        match parameter.kind {
            Kind::Signed => (word as i64).into(),
            Kind::Unsigned => word.into(),
            // By way of text, or 0.1 would come out as 0.10000000149.
            Kind::Float => real(f32::from_bits(word as u32).to_string().parse().unwrap_or(f64::NAN)),
            Kind::Double => real(f64::from_bits(word)),
            Kind::Boolean if word <= 1 => ["GL_FALSE", "GL_TRUE"][word as usize].into(),
            Kind::Boolean => word.into(),
            Kind::Enum => enum_name(parameter, word as u32).into(),
            Kind::Mask => mask_names(parameter, word as u32).into(),
            Kind::Pointer | Kind::String if word == 0 => "NULL".into(),
            Kind::Pointer | Kind::String => format!("{word:#x}").into(),
        }
    }

    fn object_kind(&self, parameter: &Parameter) -> Option<ObjectKind> {
        Some(match (parameter.kind == Kind::Unsigned).then(|| parameter.name())? {
            "texture" | "origtexture" => ObjectKind::Texture,
            "renderbuffer" => ObjectKind::Renderbuffer,
            "framebuffer" | "readFramebuffer" | "drawFramebuffer" => ObjectKind::Framebuffer,
            "buffer" | "readBuffer" | "writeBuffer" => ObjectKind::Buffer,
            "sampler" => ObjectKind::Sampler,
            "shader" | "shaderObj" => ObjectKind::Shader,
            // Assembly programs have names of their own, and come with a target.
            "program" | "programObj" if self.get("target").is_none() => ObjectKind::Program,
            "pipeline" => ObjectKind::Pipeline,
            "vaobj" => ObjectKind::VertexArray,
            "xfb" => ObjectKind::TransformFeedback,
            "id" | "array" => kind_of_id(self.command)?,
            name @ ("srcName" | "dstName") => match self.get(&name.replace("Name", "Target"))? as u32 {
                GL_RENDERBUFFER => ObjectKind::Renderbuffer,
                _ => ObjectKind::Texture,
            },
            _ => return None,
        })
    }

    /// A string is read up to the length that the call gives for it, or else up to its NUL.
    fn string(&self, parameter: &Parameter, address: u64) -> Option<String> {
        const MAX_SHOWN: usize = 200;
        let length = self.get(&format!("{}len", parameter.name())).or_else(|| self.get("length"));
        let length = length.and_then(|length| usize::try_from(length as i64).ok());
        let bytes = read_string(address as usize, length.unwrap_or(usize::MAX).min(MAX_SHOWN))?;
        Some(text::from_bytes(&bytes) + if bytes.len() == MAX_SHOWN { "..." } else { "" })
    }
}

/// The registry calls the names of several kinds of object `id` or `array`.
fn kind_of_id(command: Command) -> Option<ObjectKind> {
    match command.canonical() {
        any_of!(glBindVertexArray glBindVertexArrayAPPLE glIsVertexArray) => Some(ObjectKind::VertexArray),
        any_of!(glBeginQuery glBeginQueryEXT glBeginQueryIndexed glQueryCounter glIsQuery glIsQueryEXT
            glBeginConditionalRender glGetQueryObjectiv glGetQueryObjectuiv glGetQueryObjectuivEXT glGetQueryObjecti64v
            glGetQueryObjectui64v glGetQueryBufferObjectiv glGetQueryBufferObjectuiv glGetQueryBufferObjecti64v
            glGetQueryBufferObjectui64v) => Some(ObjectKind::Query),
        any_of!(glBindTransformFeedback glBindTransformFeedbackNV glIsTransformFeedback glDrawTransformFeedback
            glDrawTransformFeedbackInstanced glDrawTransformFeedbackStream glDrawTransformFeedbackStreamInstanced
        ) => Some(ObjectKind::TransformFeedback),
        _ => None,
    }
}

/// Whether the `param` that goes with `pname` is an enum in an integer's clothes.
fn takes_enum(pname: u32) -> bool {
    matches!(
        pname,
        GL_TEXTURE_MAG_FILTER..=GL_TEXTURE_WRAP_T
            | GL_TEXTURE_WRAP_R
            | GL_TEXTURE_SWIZZLE_R..=GL_TEXTURE_SWIZZLE_A
            | GL_DEPTH_TEXTURE_MODE..=GL_TEXTURE_COMPARE_FUNC
            | GL_DEPTH_STENCIL_TEXTURE_MODE
            | GL_TEXTURE_SRGB_DECODE_EXT
            | GL_TEXTURE_ENV_MODE
            | GL_TEXTURE_GEN_MODE
            | GL_COMBINE_RGB
            | GL_COMBINE_ALPHA
            | GL_FOG_MODE
            | GL_POINT_SPRITE_COORD_ORIGIN
    )
}

/// `None` for a negative number or a fraction, which is no enum.
fn as_enum(kind: Kind, word: u64) -> Option<u32> {
    let number = match kind {
        Kind::Signed => word as i64 as f64,
        Kind::Float => f32::from_bits(word as u32).into(),
        Kind::Double => f64::from_bits(word),
        _ => return None,
    };
    Some(number as u32).filter(|whole| f64::from(*whole) == number)
}

fn enum_name(parameter: &Parameter, value: u32) -> String {
    let own = parameter.own_names().find(|(own, _)| *own == value);
    own.map_or_else(|| Enum(value).to_string(), |(_, name)| name.into())
}

fn mask_names(parameter: &Parameter, mask: u32) -> String {
    if let Some((_, name)) = parameter.own_names().find(|(value, _)| *value == mask) {
        return name.into();
    }
    let bits: Vec<_> = parameter.own_names().filter(|(bit, _)| bit.is_power_of_two() && mask & bit != 0).collect();
    let unnamed = bits.iter().fold(mask, |rest, (bit, _)| rest & !bit);
    let rest = (unnamed != 0 || bits.is_empty()).then(|| format!("{unnamed:#x}"));
    bits.into_iter().map(|(_, name)| name.into()).chain(rest).collect::<Vec<String>>().join(" | ")
}

/// JSON has no infinity and no NaN.
fn real(value: f64) -> Value {
    if value.is_finite() { value.into() } else { value.to_string().into() }
}

/// The driver may have failed the call without following the pointer, so it may lead nowhere.
/// Writing a byte of each page to a pipe lets the kernel find that out without a crash. That works in
/// sandboxes that forbid `process_vm_readv` too.
fn read_string(start: usize, limit: usize) -> Option<Vec<u8>> {
    let (_reader, writer) = std::io::pipe().ok()?;
    // SAFETY: the kernel checks the address. The raw call keeps sanitizers from checking it first.
    let is_readable = |address: usize| unsafe { libc::syscall(libc::SYS_write, writer.as_raw_fd(), address, 1) } == 1;
    let mut bytes = Vec::new();
    for address in (start..).take(limit) {
        if (address == start || address % PAGE as usize == 0) && (address == 0 || !is_readable(address)) {
            return None;
        }
        // SAFETY: the page is readable.
        match unsafe { (address as *const u8).read_volatile() } {
            0 => break,
            byte => bytes.push(byte),
        }
    }
    (limit > 0).then_some(bytes)
}
