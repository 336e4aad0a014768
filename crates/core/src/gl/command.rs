//! The commands of the registry and their parameters.

use super::feature::Gate;
use super::tables::{COMMAND_COUNT, COMMANDS, CommandRow, PARAMETERS, Parameter, Values};
use super::{Api, Enum};
use std::ffi::CStr;

/// A GL command. Each has a constant under its C name, such as `Command::glClear`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Command(u16);

include!(concat!(env!("OUT_DIR"), "/commands.rs"));

/// A pattern for any of these commands.
#[macro_export]
macro_rules! any_of {
    ($($name:ident)*) => { $($crate::gl::Command::$name)|* };
}

impl Parameter {
    pub fn name(&self) -> &'static str {
        self.name.get()
    }

    #[inline]
    pub fn is_named(&self, name: &str) -> bool {
        self.name.is(name)
    }

    /// The names that fit this parameter among those for bits and small values, which have many each.
    pub fn own_names(&self) -> impl Iterator<Item = (u32, &'static str)> {
        self.group.get().split_whitespace().filter_map(|name| Some((Enum::named(name)?.0, name)))
    }
}

impl Command {
    pub const COUNT: usize = COMMAND_COUNT;

    pub fn all() -> impl Iterator<Item = Self> {
        (0..Self::COUNT as u16).map(Self)
    }

    /// The reverse of [`Self::index`].
    pub const fn at(index: usize) -> Self {
        assert!(index < Self::COUNT);
        Self(index as u16)
    }

    pub fn named(name: &[u8]) -> Option<Self> {
        COMMANDS.binary_search_by(|row| row.name.get().as_bytes().cmp(name)).ok().map(|index| Self(index as u16))
    }

    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    pub fn name(self) -> &'static str {
        self.row().name.get()
    }

    pub fn c_name(self) -> &'static CStr {
        CStr::from_bytes_with_nul(self.row().name.with_nul()).expect("names end with their only NUL")
    }

    pub const fn parameter_count(self) -> usize {
        self.row().parameters as usize
    }

    pub fn parameters(self) -> &'static [Parameter] {
        &PARAMETERS[self.row().first_parameter.into()..][..self.parameter_count()]
    }

    /// Whether the command may stand between `glBegin` and `glEnd`.
    #[inline]
    pub fn allowed_in_primitive(self) -> bool {
        self.row().in_primitive
    }

    pub fn values(self) -> Values {
        self.row().values
    }

    /// Whether some version of OpenGL or OpenGL ES has it, and not only extensions.
    pub fn is_standard(self) -> bool {
        self.row().origin.is_standard()
    }

    pub fn extensions(self) -> impl Iterator<Item = &'static str> {
        self.row().origin.extensions()
    }

    pub fn has_parameter(self, name: &str) -> bool {
        self.parameters().iter().any(|parameter| parameter.is_named(name))
    }

    /// The other names of the same operation.
    pub fn aliases(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |command| Some(Self(command.row().next_alias)))
            .skip(1)
            .take_while(move |other| *other != self)
    }

    /// The name that this one is an alias of, which is the core command's where there is one.
    pub const fn canonical(self) -> Self {
        Self(self.row().canonical)
    }

    pub(super) fn gate(self, api: Api) -> Gate {
        self.row().origin.gate(api)
    }

    /// The version and extensions that bring the command to `api`, in words.
    pub fn requirement(self, api: Api) -> String {
        self.gate(api).describe(api)
    }

    const fn row(self) -> &'static CommandRow {
        &COMMANDS[self.index()]
    }
}
