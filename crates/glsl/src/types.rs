//! The types of values.

use crate::syntax::{Name, StructureId, Type};
use std::fmt;

/// Each converts to those after it, apart from `Bool`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scalar {
    Bool,
    Int,
    Uint,
    Float,
    Double,
}

/// A scalar, a vector or a matrix. Only a matrix has more than one column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Numbers {
    pub scalar: Scalar,
    pub columns: u8,
    pub rows: u8,
}

/// Each scalar with its name, and the letter that its vectors start with.
const SCALARS: [(Scalar, &str, &str); 5] = [
    (Scalar::Bool, "bool", "b"),
    (Scalar::Int, "int", "i"),
    (Scalar::Uint, "uint", "u"),
    (Scalar::Double, "double", "d"),
    (Scalar::Float, "float", ""),
];

impl Scalar {
    pub fn is_whole(self) -> bool {
        matches!(self, Self::Int | Self::Uint)
    }

    pub const fn vector(self, rows: u8) -> Numbers {
        Numbers { scalar: self, columns: 1, rows }
    }
}

impl Numbers {
    pub fn named(name: &str) -> Option<Self> {
        if let Some((scalar, ..)) = SCALARS.iter().find(|(_, own, _)| *own == name) {
            return Some(scalar.vector(1));
        }
        let (scalar, rest) =
            SCALARS.iter().find_map(|(scalar, _, start)| Some((*scalar, name.strip_prefix(start)?)))?;
        let (columns, rows) = match *rest.as_bytes() {
            [b'v', b'e', b'c', rows @ b'2'..=b'4'] => (b'1', rows),
            [b'm', b'a', b't', side @ b'2'..=b'4'] => (side, side),
            [b'm', b'a', b't', columns @ b'2'..=b'4', b'x', rows @ b'2'..=b'4'] => (columns, rows),
            _ => return None,
        };
        Some(Self { scalar, columns: columns - b'0', rows: rows - b'0' })
    }

    pub fn count(self) -> u8 {
        self.columns * self.rows
    }

    pub fn of(self, scalar: Scalar) -> Self {
        Self { scalar, ..self }
    }

    /// What selects each component, such as `[1]`.
    pub(crate) fn selectors(self) -> Vec<String> {
        let select = |index: u8| match (self.columns, self.rows) {
            (1, 1) => String::new(),
            (1, _) => format!("[{index}]"),
            (_, rows) => format!("[{}][{}]", index / rows, index % rows),
        };
        (0..self.count()).map(select).collect()
    }

    /// An expression of this type, with `scalar` in each component. A boolean is true for a positive one.
    pub(crate) fn filled(self, scalar: &str) -> String {
        match self.columns {
            1 if self.scalar == Scalar::Bool => format!("{self}({scalar} > 0.0)"),
            1 => format!("{self}({scalar})"),
            columns => {
                format!("{self}({})", vec![self.scalar.vector(self.rows).filled(scalar); columns.into()].join(", "))
            }
        }
    }

    /// A `vec4` that starts with `value`, which is a scalar or a vector of this type.
    pub(crate) fn widened(self, value: &str) -> String {
        format!("vec4({value}{})", ", 0.0".repeat(4 - usize::from(self.rows)))
    }
}

impl fmt::Display for Numbers {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (_, name, start) = SCALARS.iter().find(|(scalar, ..)| *scalar == self.scalar).ok_or(fmt::Error)?;
        match (self.columns, self.rows) {
            (1, 1) => f.write_str(name),
            (1, rows) => write!(f, "{start}vec{rows}"),
            (columns, rows) if columns == rows => write!(f, "{start}mat{rows}"),
            (columns, rows) => write!(f, "{start}mat{columns}x{rows}"),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Base {
    Numbers(Numbers),
    Structure(StructureId),
    /// A sampler, an image, or a type of an extension.
    Other(Name),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ValueType {
    pub base: Base,
    /// As [`Type::lengths`].
    pub lengths: Vec<Option<u32>>,
}

impl ValueType {
    pub fn declared(Type { name, structure, lengths, .. }: &Type) -> Self {
        let base = structure.map(Base::Structure).or(Numbers::named(name).map(Base::Numbers));
        Self { base: base.unwrap_or_else(|| Base::Other(name.clone())), lengths: lengths.clone() }
    }

    /// `None` for an array too.
    pub fn numbers(&self) -> Option<Numbers> {
        match self.base {
            Base::Numbers(numbers) if self.lengths.is_empty() => Some(numbers),
            _ => None,
        }
    }

    pub fn other(&self) -> Option<&str> {
        if let Base::Other(name) = &self.base { Some(name) } else { None }
    }

    /// What an index selects.
    pub fn element(&self) -> Option<Self> {
        match (&self.base, &self.lengths[..]) {
            (base, [_, inner @ ..]) => Some(Self { base: base.clone(), lengths: inner.to_vec() }),
            (Base::Numbers(Numbers { scalar, columns: 1, .. }), []) => Some(scalar.vector(1).into()),
            (Base::Numbers(Numbers { scalar, rows, .. }), []) => Some(scalar.vector(*rows).into()),
            _ => None,
        }
    }

    /// How many of those there are.
    pub fn length(&self) -> Option<u32> {
        match self.numbers() {
            Some(Numbers { columns: 1, rows, .. }) => Some(rows.into()),
            Some(matrix) => Some(matrix.columns.into()),
            None => *self.lengths.first()?,
        }
    }
}

impl From<Numbers> for ValueType {
    fn from(numbers: Numbers) -> Self {
        Self { base: Base::Numbers(numbers), lengths: Vec::new() }
    }
}
