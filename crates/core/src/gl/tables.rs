//! The rows that `build.rs` generates from the registry.

use super::feature::Gate;
use super::{Api, Version};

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

/// The numbers that a command reads through its last argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Values {
    Bytes(u8),
    BytesTimesCount(u8),
    /// There are none, or the registry does not give their size.
    Other,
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

    #[inline]
    pub fn is(self, text: &str) -> bool {
        usize::from(self.1) == text.len() && self.get() == text
    }

    pub fn with_nul(self) -> &'static [u8] {
        &POOL.as_bytes()[self.0 as usize..][..=self.1.into()]
    }
}

/// The first compatibility, core and ES version that has a name (46 is 4.6, and 0 none), and the
/// desktop and ES extensions that add it.
#[derive(Clone, Copy)]
pub struct Origin([u8; 3], [Text; 2]);

impl Origin {
    pub fn gate(self, api: Api) -> Gate {
        let Self([compatibility, core, es], [desktop_extensions, es_extensions]) = self;
        let (digits, extensions) = match api {
            Api::Compatibility => (compatibility, desktop_extensions),
            Api::Core => (core, desktop_extensions),
            Api::Es => (es, es_extensions),
        };
        let removed = api == Api::Core && core == 0 && compatibility != 0;
        Gate { since: (digits > 0).then(|| Version::from_digits(digits)), extensions: extensions.get(), removed }
    }

    /// Whether some version of OpenGL or OpenGL ES has it, and not only extensions.
    pub fn is_standard(self) -> bool {
        self.0 != [0; 3]
    }

    pub fn extensions(self) -> impl Iterator<Item = &'static str> {
        [Api::Compatibility, Api::Es].into_iter().flat_map(move |api| self.gate(api).extensions())
    }
}

/// `ENUMS` is sorted by value, and each value's best name comes first.
pub struct EnumRow {
    pub value: u32,
    pub name: Text,
    pub is_bit: bool,
    pub origin: Origin,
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
    pub values: Values,
    pub origin: Origin,
}

include!(concat!(env!("OUT_DIR"), "/tables.rs"));
