//! Enum values and their names.

use super::tables::{ENUMS, EnumRow};
use std::fmt;

/// A `GLenum` that shows itself by name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Enum(pub u32);

impl Enum {
    /// Every name of the registry with its value.
    pub fn all() -> impl Iterator<Item = (&'static str, Self)> {
        ENUMS.iter().map(|row| (row.name.get(), Self(row.value)))
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|(candidate, _)| *candidate == name).map(|(_, value)| value)
    }

    /// Small values have none here, since their name depends on the parameter.
    pub fn name(self) -> Option<&'static str> {
        self.best_row().filter(|_| self.0 >= 0x100).map(|row| row.name.get())
    }

    /// Whether an extension that glvet has no rules for could give this value a meaning.
    pub fn may_come_from_extension(self) -> bool {
        // The blocks from which Khronos assigns values to extensions, with room to grow.
        let assignable = matches!(self.0, 0x6000..0xA000);
        self.best_row().map_or(assignable, |row| !row.standard && self.0 >= 0x6000)
    }

    /// The same, for a value that would be of use only by an extension that `device` has.
    pub fn may_be_offered_by(self, device: &super::Device) -> bool {
        let first = ENUMS.partition_point(|row| row.value < self.0);
        let rows = ENUMS[first..].iter().take_while(|row| row.value == self.0);
        let mut extensions = rows.flat_map(|row| row.extensions.get().split_whitespace()).peekable();
        self.may_come_from_extension()
            && (extensions.peek().is_none() || extensions.any(|name| device.has_extension(name)))
    }

    fn best_row(self) -> Option<&'static EnumRow> {
        let first = ENUMS.partition_point(|row| row.value < self.0);
        ENUMS.get(first).filter(|row| row.value == self.0 && !row.is_bit)
    }
}

impl fmt::Display for Enum {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.name() {
            Some(name) => f.write_str(name),
            None if self.0 < 0x100 => write!(f, "{}", self.0),
            None => write!(f, "{:#06X}", self.0),
        }
    }
}
