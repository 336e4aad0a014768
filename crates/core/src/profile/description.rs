//! What a profile says of a device.

use super::limits;
use crate::gl::{Api, Enum, Need, Version};
use crate::text::counted;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Profile {
    /// As the user gave it.
    pub name: String,
    pub description: String,
    pub is_paste: bool,
    /// What is odd about its file, but does not keep it from loading.
    pub doubts: Vec<String>,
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
    /// Of the formats that a desktop driver need not render to, those that the device does.
    pub render_formats: Option<BTreeSet<u32>>,
}

impl Section {
    pub fn has_extension(&self, name: &str) -> bool {
        self.extensions.as_ref().is_none_or(|list| list.contains(name)) && !self.removed_extensions.contains(name)
    }

    /// What the device has in its place, in words, if it lacks what a program needs.
    pub fn shortfall(&self, api: Api, need: &Need) -> Option<String> {
        match need {
            Need::Ability { since, extensions, on_driver, .. } => {
                // Without a list of its own, the device has only what the driver has.
                let possible = if self.extensions.is_some() {
                    extensions
                } else {
                    &extensions[..extensions.len().min(*on_driver)]
                };
                let has_version = since.is_some_and(|since| self.version.is_none_or(|own| own >= since));
                let own = self.version.map_or(api.product().into(), |version| format!("{} {version}", api.product()));
                let without = if extensions.is_empty() { "" } else { ", without that extension" };
                (!has_version && !possible.iter().any(|name| self.has_extension(name)))
                    .then(|| format!("{own}{without}"))
            }
            Need::Limit { limit, index, value, .. } => {
                let own = *self.limits.get(limit)?.get(*index)?;
                (limits::tighter(*limit, *index, own, *value) != *value).then(|| own.to_string())
            }
            Need::Target { format } => {
                (!self.render_formats.as_ref()?.contains(format)).then(|| format!("no rendering to {}", Enum(*format)))
            }
        }
    }
}

impl Profile {
    /// For a paste: what it gives for this kind of context, and where the rest comes from.
    pub fn sources(&self, api: Api) -> Option<String> {
        let (section, _) = self.section_for(api);
        let (mut given, mut rest) = (Vec::new(), Vec::new());
        match section.version {
            Some(version) => given.push(format!("version {version}")),
            None => rest.push("the version"),
        }
        match &section.extensions {
            Some(list) => given.push(counted(list.len() as u64, "extension")),
            None => rest.push("the extensions"),
        }
        given.push(counted(section.limits.len() as u64, "limit"));
        rest.push(if section.limits.is_empty() { "the limits" } else { "the other limits" });
        let (name, product, given, rest) = (&self.name, api.product(), given.join(", "), rest.join(", "));
        self.is_paste
            .then(|| format!("for {product}, the profile {name} gives: {given}; taken from the driver: {rest}"))
    }

    pub fn describes(&self, api: Api) -> bool {
        self.sections.is_empty() || self.sections.contains_key(&api)
    }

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
