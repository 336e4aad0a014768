//! One input of a step, as it is read.

use super::setters::{Key, Stamp};
use glvet_core::gl::Footprint;
use glvet_core::recorded::{Input, Kind, checksum};

/// Its input lacks the calls, which get their places only if it is new to the frame.
pub struct Item {
    pub input: Input,
    pub key: Option<Key>,
    pub set_by: Option<Stamp>,
    pub written_by: Option<Footprint>,
}

impl Item {
    pub fn words(kind: Kind, name: impl Into<String>, words: impl Into<String>) -> Self {
        let words = words.into();
        let input = Input { name: name.into(), kind, digest: checksum([words.as_bytes()]), words, ..Input::default() };
        Self { input, key: None, set_by: None, written_by: None }
    }

    pub fn switch(name: impl Into<String>, is_on: bool) -> Self {
        Self::words(Kind::Switch, name, if is_on { "on" } else { "off" })
    }

    /// Of many, only the first are kept, besides the digest.
    pub fn numbers(kind: Kind, name: impl Into<String>, numbers: &[f32]) -> Self {
        const MAX_KEPT: usize = 16;
        // JSON has no NaN.
        if numbers.len() > MAX_KEPT || numbers.iter().any(|number| !number.is_finite()) {
            let shown = glvet_core::text::numbers(&numbers[..numbers.len().min(MAX_KEPT / 2)], ", ");
            return Self::words(
                kind,
                name,
                format!("({shown}{})", if numbers.len() > MAX_KEPT / 2 { ", ..." } else { "" }),
            )
            .with_digest(digest_of(numbers));
        }
        let mut item = Self::words(kind, name, "").with_digest(digest_of(numbers));
        item.input.numbers = numbers.into();
        item
    }

    pub fn with_digest(mut self, digest: u32) -> Self {
        self.input.digest = digest;
        self
    }

    pub fn written_by(self, written_by: Option<Footprint>) -> Self {
        Self { written_by, ..self }
    }

    /// For a setter whose frame is not known.
    pub fn set_by(self, call: Footprint) -> Self {
        Self { set_by: (call.0 != 0).then_some(Stamp { call, frame: 0 }), ..self }
    }
}

fn digest_of(numbers: &[f32]) -> u32 {
    // Adding zero takes the sign off a negative zero.
    checksum([&numbers.iter().flat_map(|number| (number + 0.0).to_le_bytes()).collect::<Vec<_>>()[..]])
}
