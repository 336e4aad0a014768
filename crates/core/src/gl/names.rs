//! Enum values and their names.

use super::Api;
use super::feature::Gate;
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

    /// Small values have none here, since their name depends on the parameter. Nor has -1, which is no enum.
    pub fn name(self) -> Option<&'static str> {
        self.best_row().filter(|_| (0x100..u32::MAX).contains(&self.0)).map(|row| row.name.get())
    }

    /// Whether an extension that glvet has no rules for could give this value a meaning.
    pub fn may_come_from_extension(self) -> bool {
        // The blocks from which Khronos assigns values to extensions, with room to grow.
        let assignable = matches!(self.0, 0x6000..0xA000);
        self.best_row()
            .filter(|_| self.0 != u32::MAX)
            .map_or(assignable, |row| !row.origin.is_standard() && self.0 >= 0x6000)
    }

    /// Whether no version has it, but an extension that was written for desktop OpenGL does.
    pub fn is_of_desktop_extension(self) -> bool {
        self.may_come_from_extension()
            && self.gates(Api::Compatibility).any(|gate| gate.own_extensions().next().is_some())
    }

    /// The extensions that define this value, unless a version has it.
    pub fn extensions(self) -> impl Iterator<Item = &'static str> {
        self.rows().filter(|row| !row.origin.is_standard()).flat_map(|row| row.origin.extensions())
    }

    /// What brings the value to `api`, under each of its names. The usual name's comes first.
    pub(super) fn gates(self, api: Api) -> impl Iterator<Item = Gate> {
        self.rows().filter(|row| !row.is_bit).map(move |row| row.origin.gate(api))
    }

    /// The version and extensions that bring the value to `api`, in words.
    pub fn requirement(self, api: Api) -> String {
        Gate::describe_any(&self.gates(api).collect::<Vec<_>>(), api)
    }

    fn best_row(self) -> Option<&'static EnumRow> {
        self.rows().next().filter(|row| !row.is_bit)
    }

    fn rows(self) -> impl Iterator<Item = &'static EnumRow> {
        let first = ENUMS.partition_point(|row| row.value < self.0);
        ENUMS[first..].iter().take_while(move |row| row.value == self.0)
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
