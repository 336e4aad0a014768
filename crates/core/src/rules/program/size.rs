//! How much room variables take.

use glvet_glsl::syntax::{Tree, Type};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Size {
    /// Of 32 bits each.
    pub components: u32,
    /// The vectors of three or four components among them, no two of which fit in one row of four.
    pub wide_vectors: u32,
}

impl Size {
    pub fn of_numbers(columns: u32, rows: u32) -> Self {
        Self { components: columns * rows, wide_vectors: if rows >= 3 { columns } else { 0 } }
    }

    pub fn times(self, count: u32) -> Self {
        Self {
            components: self.components.saturating_mul(count),
            wide_vectors: self.wide_vectors.saturating_mul(count),
        }
    }

    /// A length that is not known counts as 1.
    pub fn in_array(self, lengths: &[Option<u32>]) -> Self {
        lengths.iter().flatten().fold(self, |size, length| size.times(*length))
    }

    /// The fewest rows of four components that it can be packed into.
    pub fn rows(self) -> u32 {
        self.wide_vectors.max(self.components.div_ceil(4))
    }

    fn of_built_in(name: &str) -> Self {
        let side = |digit: u8| u32::from(digit - b'0');
        let (columns, rows) = match name.as_bytes() {
            b"float" | b"int" | b"uint" | b"bool" | b"double" => (1, 1),
            [b'b' | b'd' | b'i' | b'u', b'v', b'e', b'c', rows @ b'2'..=b'4']
            | [b'v', b'e', b'c', rows @ b'2'..=b'4'] => (1, side(*rows)),
            _ => match name.strip_prefix("mat").or_else(|| name.strip_prefix("dmat")).map(str::as_bytes) {
                Some([both @ b'2'..=b'4']) => (side(*both), side(*both)),
                Some([columns @ b'2'..=b'4', b'x', rows @ b'2'..=b'4']) => (side(*columns), side(*rows)),
                _ => return Self::default(),
            },
        };
        Self::of_numbers(columns, rows).times(if name.starts_with('d') { 2 } else { 1 })
    }
}

impl std::iter::Sum for Size {
    fn sum<I: Iterator<Item = Self>>(sizes: I) -> Self {
        sizes.fold(Self::default(), |sum, size| Self {
            components: sum.components.saturating_add(size.components),
            wide_vectors: sum.wide_vectors.saturating_add(size.wide_vectors),
        })
    }
}

/// The size of each struct of a tree.
pub struct Sizes(Vec<Size>);

impl Sizes {
    pub fn of(tree: &Tree) -> Self {
        let mut sizes = Self(Vec::new());
        for structure in &tree.structures {
            let members = structure.members.iter().map(|&member| &tree[member].of_type);
            let size = members.map(|of_type| sizes.element(of_type).in_array(&of_type.lengths)).sum();
            sizes.0.push(size);
        }
        sizes
    }

    /// Of one element, if it is an array. A type that is not known has no size.
    pub fn element(&self, of_type: &Type) -> Size {
        match of_type.structure {
            Some(structure) => self.0.get(structure.0).copied().unwrap_or_default(),
            None => Size::of_built_in(&of_type.name),
        }
    }
}
