//! What a profile says of a device.

use crate::gl::{Api, Version};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Profile {
    /// As the user gave it.
    pub name: String,
    pub description: String,
    /// What holds for a context of any kind that has no section.
    pub common: Section,
    pub sections: BTreeMap<Api, Section>,
}

/// What is left out stays as the driver has it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Section {
    pub version: Option<Version>,
    pub extensions: Option<BTreeSet<String>>,
    /// What to take from the driver's list, where `extensions` is not given.
    pub removed_extensions: BTreeSet<String>,
    pub limits: BTreeMap<u32, Vec<f64>>,
    /// The sample counts of single formats, highest first.
    pub samples: BTreeMap<u32, Vec<i32>>,
}

impl Profile {
    /// The section for a context, with the limits that it omits taken from the others. Core and
    /// compatibility stand in for each other; `false` means that the profile has only the other API.
    pub fn section_for(&self, api: Api) -> (Section, bool) {
        let mut nearest_first: Vec<_> = self.sections.iter().collect();
        nearest_first.sort_by_key(|(other, _)| (**other != api, (**other == Api::Es) != (api == Api::Es)));
        let own = nearest_first.first().filter(|(other, _)| (**other == Api::Es) == (api == Api::Es));
        let mut section = own.map_or(&self.common, |(_, section)| section).clone();
        for (limit, values) in nearest_first.iter().flat_map(|(_, other)| &other.limits) {
            section.limits.entry(*limit).or_insert_with(|| values.clone());
        }
        (section, own.is_some() || self.sections.is_empty())
    }
}
