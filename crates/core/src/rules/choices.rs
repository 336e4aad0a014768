//! The enums or bits that a parameter takes, and how they are offered to someone who passed another.

use crate::gl::{Device, Enum};
use crate::text::either;
use std::fmt;

/// The values of all APIs and versions together, with the most usual first.
#[derive(Clone, Copy)]
pub struct Choices {
    pub values: &'static [u32],
    /// One for each value, since a value may have several.
    pub names: &'static str,
}

macro_rules! choices {
    ($($name:ident)*) => {
        $crate::rules::Choices { values: &[$($crate::gl::enums::$name),*], names: concat!($(stringify!($name), " "),*) }
    };
}

impl Choices {
    #[inline(always)]
    pub fn contains(self, value: u32) -> bool {
        self.values.contains(&value)
    }

    #[inline(always)]
    pub fn all_bits(self) -> u32 {
        self.values.iter().fold(0, |bits, bit| bits | bit)
    }

    pub fn without_first(self) -> Self {
        Self { values: &self.values[1..], names: self.names.split_once(' ').map_or("", |(_, rest)| rest) }
    }

    pub fn named(self) -> impl Iterator<Item = (u32, &'static str)> {
        self.values.iter().copied().zip(self.names.split(' '))
    }

    /// Small values have many names, and only the parameter tells which is meant.
    pub fn name_of(self, value: u32) -> String {
        self.named().find(|(own, _)| *own == value).map_or_else(|| Enum(value).to_string(), |(_, name)| name.into())
    }

    pub fn offered_by(self, device: &Device) -> Offer {
        self.those(|value| device.defines(value))
    }

    pub fn those(self, is_offered: impl Fn(u32) -> bool) -> Offer {
        let lacking =
            self.values.iter().enumerate().take(u128::BITS as usize).filter(|(_, value)| !is_offered(**value));
        Offer { choices: self, lacking: lacking.fold(0, |lacking, (index, _)| lacking | 1 << index) }
    }

    pub fn whole(self) -> Offer {
        Offer { choices: self, lacking: 0 }
    }
}

/// The choices that a device has, in words.
#[derive(Clone, Copy)]
pub struct Offer {
    choices: Choices,
    lacking: u128,
}

impl Offer {
    const MOST: usize = 12;

    fn names(self) -> impl Iterator<Item = &'static str> {
        let is_offered = move |index: usize| self.lacking.unbounded_shr(index as u32) & 1 == 0;
        self.choices.named().enumerate().filter(move |(index, _)| is_offered(*index)).map(|(_, (_, name))| name)
    }

    /// The choice whose name has the most words in common with the wrong value's.
    fn nearest(self, wrong: Enum) -> Option<&'static str> {
        let words = |name: &'static str| name.split('_').skip(1).filter(|word| !matches!(*word, "BIT" | "BUFFER"));
        let wrong = wrong.name()?;
        let likeness = |name: &&'static str| {
            let common = words(name).filter(|word| words(wrong).any(|other| other == *word)).count();
            common * 100 / (words(name).count() + words(wrong).count() - common).max(1)
        };
        // Of equally near ones the first wins.
        let near = self.names().filter(|name| likeness(name) >= 33);
        near.min_by_key(|name| std::cmp::Reverse(likeness(name)))
    }
}

impl fmt::Display for Offer {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let rest = self.names().nth(Self::MOST).map(|_| "one of the less usual");
        f.write_str(&either(self.names().take(Self::MOST).chain(rest)))
    }
}

/// "; did you mean ...?", or nothing. It is worked out only if someone reads it.
pub struct Likely(pub Offer, pub Enum);

impl fmt::Display for Likely {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.nearest(self.1).map_or(Ok(()), |name| write!(f, "; did you mean {name}?"))
    }
}

/// The same for a mask into which an enum was mixed that is no bit.
pub struct LikelyBit(pub Choices, pub u32);

impl fmt::Display for LikelyBit {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self(choices, mask) = *self;
        let stray = mask & !choices.all_bits();
        let is_mixed_in = |value: &Enum| value.0 & !mask == 0 && value.0 & stray == stray;
        let mixed_in = Enum::all().map(|(_, value)| value).filter(is_mixed_in);
        // The one that accounts for most of the mask.
        let candidates = mixed_in.filter_map(|wrong| Some((wrong, choices.whole().nearest(wrong)?)));
        match candidates.min_by_key(|(wrong, _)| wrong.0.count_zeros()) {
            Some((wrong, meant)) => write!(f, "; {wrong} is no bit: did you mean {meant}?"),
            None => Ok(()),
        }
    }
}
