//! Hashes that stand in for what would be too large to keep.

use std::hash::{DefaultHasher, Hash, Hasher};

/// Wide enough that two different values never share one in practice.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Key(u64, u64);

impl Key {
    pub fn of(value: impl Hash) -> Self {
        let mut hasher = DefaultHasher::new();
        value.hash(&mut hasher);
        let first_half = hasher.finish();
        hasher.write_u8(1);
        Self(first_half, hasher.finish())
    }
}
