//! What a copy is asked. `runtime.glsl` is the other end of this.

use super::site::Role;
use std::ops::Range;

/// The side of the square of pixels over which vertices spread their answers.
pub const VERTEX_GRID: i32 = 128;
/// It holds a count, a sum of digests and two unused words, then the invocation that has each slot, then each slot's answer.
pub const LOG_BLOCK: &str = "glvet_Log";
pub const LOG_SLOTS: usize = 1024;

/// In GLSL ES 1.00 a colour is `mediump`, so a word must come in so many parts to keep its digits.
pub const PARTS: u32 = 4;

/// One component, from its rough value, its exponent, and three groups of its bits.
pub fn joined([rough, exponent, first, second, third]: [f32; PARTS as usize + 1]) -> f32 {
    let mantissa = (f64::from(first) + (f64::from(second) + f64::from(third) / 2048.0) / 2048.0) / 256.0;
    let value = (mantissa * f64::from(exponent).exp2()) as f32;
    if value.is_finite() && !rough.is_nan() { value } else { rough }
}

#[derive(Clone)]
pub struct Query {
    pub role: Role,
    pub wanted: Wanted,
    pub word: Word,
    /// Zero for the word itself, or one of the [`PARTS`] that [`joined`] puts together.
    pub part: u32,
    /// The sites that make NaN or an infinity when they go wrong.
    pub poisoned: Range<u32>,
    /// The sites whose going wrong is a hit.
    pub watched: Range<u32>,
    /// Which of an invocation's hits counts, from 1.
    pub turn: u32,
    /// What a watched site gives in place of a result that is not defined.
    pub other: f32,
    /// Floats that are not set, and not watched, start as NaN and not as zero.
    pub poisons_unset: bool,
    /// `min`, `max` and their kind hand on a NaN, which most drivers drop there.
    pub keeps_nan: bool,
    /// An output beyond its [`Limit`] is bad, as NaN is.
    pub checks_limits: bool,
    /// A colour does not count where its alpha is zero.
    pub weighs_by_alpha: bool,
    /// A fragment's depth is an output.
    pub tests_depth: bool,
}

/// The invocations that answer.
#[derive(Clone, Copy)]
pub enum Wanted {
    All,
    Bad,
    Hit,
    NotHit,
    BadOrHit,
    BadAndHit,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Word {
    /// Only whether an invocation answers is of interest. A fragment keeps its own colour, for the alpha test.
    None,
    Identity,
    /// The hit site's place among the watched ones, and the first bad output's place among the sites of its class.
    Places,
    BadValue,
    /// Changes when an output does.
    Digest,
    /// An operand of floats has one word, and one of integers two: the upper and the lower 16 bits.
    Operands(u32),
}

/// What one component of an output can hold.
#[derive(Clone, Copy, PartialEq)]
pub enum Limit {
    Unused,
    /// It is clamped.
    Fraction,
    Magnitude(f32),
}

impl Limit {
    pub fn encoded(self) -> f32 {
        match self {
            Self::Unused => 0.0,
            Self::Fraction => -1.0,
            Self::Magnitude(most) => most,
        }
    }
}

impl Query {
    /// All sites are poisoned, and none is watched.
    pub fn new(role: Role, wanted: Wanted) -> Self {
        Self {
            role,
            wanted,
            word: Word::None,
            part: 0,
            poisoned: 0..u32::MAX,
            watched: 0..0,
            turn: 1,
            other: 0.0,
            poisons_unset: false,
            keeps_nan: false,
            checks_limits: false,
            weighs_by_alpha: false,
            tests_depth: false,
        }
    }

    /// The copy's uniforms with their values.
    pub fn uniforms(&self) -> [(&'static str, [f32; 4]); 6] {
        let wanted: [u8; 4] = match self.wanted {
            Wanted::All => [1, 1, 1, 1],
            Wanted::Bad => [0, 1, 0, 1],
            Wanted::Hit => [0, 0, 1, 1],
            Wanted::NotHit => [1, 1, 0, 0],
            Wanted::BadOrHit => [0, 1, 1, 1],
            Wanted::BadAndHit => [0, 0, 0, 1],
        };
        let word = match self.word {
            Word::None => -5.0,
            Word::Identity => -4.0,
            Word::Places => -3.0,
            Word::BadValue => -2.0,
            Word::Digest => -1.0,
            Word::Operands(index) => index as f32,
        };
        let (poisoned, watched) = (&self.poisoned, &self.watched);
        [
            ("glvet_ranges", [poisoned.start, poisoned.end, watched.start, watched.end].map(|id| id as f32)),
            ("glvet_wanted", wanted.map(f32::from)),
            ("glvet_asked", [f32::from(self.role as u8), word, self.turn as f32, self.other]),
            ("glvet_part", [self.part as f32; 4]),
            ("glvet_numbers", [f32::NAN, 1.0, 1.0, if self.poisons_unset { f32::NAN } else { 0.0 }]),
            (
                "glvet_switches",
                [self.keeps_nan, self.checks_limits, self.weighs_by_alpha, self.tests_depth].map(f32::from),
            ),
        ]
    }
}
