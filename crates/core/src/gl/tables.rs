//! The rows that `build.rs` generates from the registry.

/// How a parameter's value is read and shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Signed,
    Unsigned,
    Float,
    Double,
    Boolean,
    Enum,
    Mask,
    Pointer,
    String,
}

#[derive(Debug)]
pub struct Parameter {
    pub(super) name: Text,
    pub kind: Kind,
    pub(super) group: Text,
}

/// A stretch of the one string that holds every name: its start and length.
#[derive(Clone, Copy, Debug)]
pub struct Text(u32, u16);

impl Text {
    pub fn get(self) -> &'static str {
        &POOL[self.0 as usize..][..self.1.into()]
    }

    pub fn with_nul(self) -> &'static [u8] {
        &POOL.as_bytes()[self.0 as usize..][..=self.1.into()]
    }
}

/// `ENUMS` is sorted by value, and each value's best name comes first.
pub struct EnumRow {
    pub value: u32,
    pub name: Text,
    pub is_bit: bool,
    /// Some version of OpenGL or OpenGL ES has it, not only extensions.
    pub standard: bool,
    /// Those that define a value which is not standard.
    pub extensions: Text,
}

/// `COMMANDS` is sorted by name.
pub struct CommandRow {
    pub name: Text,
    pub first_parameter: u16,
    pub parameters: u8,
    /// The names of one operation form a ring.
    pub next_alias: u16,
    /// The one of those that the others stand for.
    pub canonical: u16,
    pub in_primitive: bool,
    pub compatibility: Option<u8>,
    pub core: Option<u8>,
    pub es: Option<u8>,
    pub desktop_extensions: Text,
    pub es_extensions: Text,
}

include!(concat!(env!("OUT_DIR"), "/tables.rs"));
