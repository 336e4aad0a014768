//! Whether one of the context's extensions could make valid a call that a rule objects to.
//!
//! Doubt belongs to a pair of an extension and a violation. A rule that meets an enum which it does not know asks
//! [`Device::has_extension_for`] itself. The other grounds are here.

use super::context::argument::BadBits;
use super::relaxations::{self, Relaxation};
use super::violation::Violation;
use crate::gl::{Command, Device, Enum, Kind};
use crate::record::Severity;

/// The call in which a violation was found.
pub struct Circumstances<'a> {
    pub device: &'a Device,
    pub command: Command,
    pub words: &'a [u64],
    /// Whether the program has ever set this switch or parameter.
    pub has_set: &'a dyn Fn(Enum) -> bool,
}

impl Circumstances<'_> {
    pub fn may_excuse(&self, violation: &Violation) -> bool {
        let relaxations = relaxations::of(self.device, violation.rule(), self.command);
        if let Some(bits) = violation.problem::<BadBits>() {
            return self.may_define_bits(bits.stray, &relaxations);
        }
        let mut enums = violation.enums();
        enums.extend(self.enum_arguments());
        let rests_on_tables = violation.severity() == Severity::Error && !violation.rule().is_absolute;
        (rests_on_tables && enums.iter().any(|&value| self.device.has_unmodelled_enum(value)))
            || relaxations.iter().any(|relaxation| self.meets(relaxation, violation, &enums))
    }

    fn enum_arguments(&self) -> impl Iterator<Item = Enum> {
        let arguments = self.command.parameters().iter().zip(self.words);
        arguments.filter(|(parameter, _)| parameter.kind == Kind::Enum).map(|(_, &word)| Enum(word as u32))
    }

    fn meets(&self, relaxation: &Relaxation, violation: &Violation, enums: &[Enum]) -> bool {
        let Relaxation { enums: wanted, word, switches, .. } = relaxation;
        (wanted.is_empty() || wanted.iter().any(|value| enums.contains(value)))
            && word.is_none_or(|word| violation.message().contains(word))
            && (switches.is_empty() || switches.iter().any(|&switch| (self.has_set)(switch)))
    }

    fn may_define_bits(&self, stray: u32, relaxations: &[&Relaxation]) -> bool {
        /// An extension adds a bit or two to a mask. More are an enum that was mixed in.
        const MOST_NEW_BITS: u32 = 2;
        let added = relaxations.iter().flat_map(|relaxation| &relaxation.enums).fold(0, |bits, bit| bits | bit.0);
        let unknown = (stray & !added).count_ones();
        unknown == 0 || (unknown <= MOST_NEW_BITS && self.device.has_newer_extension())
    }
}
