//! From the versions in a paste to the most that its device has.

use super::line::{Label, Reading};
use super::version_string;
use crate::gl::{Api, Version};
use std::collections::BTreeMap;

/// A line's number, and what is to be said of it.
pub type Remark = (usize, String);

#[derive(Default)]
pub struct Versions {
    found: BTreeMap<Api, Found>,
    /// Those without a firm label, which count only for a kind of context that has no other.
    loose: Vec<(Reading, usize)>,
    /// The lines that have a renderer or a version of GLSL.
    pub neighbours: Vec<usize>,
}

struct Found {
    version: Version,
    text: String,
    is_highest: bool,
    line: usize,
}

pub fn two_machines(what: &str, given: &str, earlier: &str, line: usize) -> String {
    format!("this {what}, {given}, is not that of line {line}, {earlier}; keep the lines of only one machine")
}

impl Versions {
    pub fn has_firm(&self) -> bool {
        !self.found.is_empty()
    }

    pub fn add(&mut self, reading: Reading, line: usize) -> Result<(), String> {
        if reading.label == Label::Firm {
            return self.set(reading, line);
        }
        self.loose.push((reading, line));
        Ok(())
    }

    fn set(&mut self, Reading { api, version, text, is_highest, .. }: Reading, line: usize) -> Result<(), String> {
        let new = Found { version: version?, text, is_highest, line };
        if let Some(earlier) = self.found.get(&api) {
            // A program may make several contexts on one driver.
            let driver = version_string::driver_alone(&new.text);
            let is_one_driver = !driver.is_empty() && driver == version_string::driver_alone(&earlier.text);
            if earlier.version != new.version && (!is_one_driver || (earlier.is_highest && new.is_highest)) {
                return Err(two_machines(
                    "version",
                    &api.describe(new.version),
                    &earlier.version.to_string(),
                    earlier.line,
                ));
            }
            if (earlier.version, earlier.is_highest) >= (new.version, new.is_highest) {
                return Ok(());
            }
        }
        self.found.insert(api, new);
        Ok(())
    }

    /// The kinds of context that the device has, each with its highest version if the paste shows that. Where it
    /// does not, `remarks` gets the reason.
    pub fn finish(mut self, remarks: &mut Vec<Remark>) -> Result<BTreeMap<Api, Option<Version>>, Remark> {
        self.add_loose()?;
        const ADVICE: &str = "the output of `glxinfo -B` has the device's own";
        let mut highest = BTreeMap::new();
        for (&api, Found { version, text, is_highest, line }) in &self.found {
            let is_requested = !is_highest && version_string::may_be_requested(api, *version, text);
            let of_device = self.found.get(&Api::Core).filter(|core| core.is_highest).map(|core| core.version);
            highest.insert(api, if is_requested { of_device } else { Some(*version) });
            if is_requested && of_device.is_none() {
                let cause = "this driver gives a context the version that was asked for";
                remarks.push((*line, format!("{cause}, so {version} limits nothing; {ADVICE}")));
            } else if !self.found.contains_key(&Api::Core) && version_string::is_legacy_ceiling(*version, text) {
                highest.insert(Api::Core, None);
                let cause = "this driver may have higher versions in the core profile";
                remarks.push((*line, format!("{cause}, so {version} limits only other contexts; {ADVICE}")));
            }
        }
        Ok(highest)
    }

    fn add_loose(&mut self) -> Result<(), Remark> {
        const NEAR: usize = 3;
        let mut loose = std::mem::take(&mut self.loose);
        let has_neighbour = |line: usize| {
            let next = self.neighbours.partition_point(|other| other + NEAR < line);
            self.neighbours.get(next).is_some_and(|other| other.abs_diff(line) <= NEAR)
        };
        let has_labelled =
            self.has_firm() || loose.iter().any(|(own, _)| own.label == Label::Loose && own.version.is_ok());
        loose.retain(|(own, line)| own.label != Label::Bare || (!has_labelled && has_neighbour(*line)));
        let has_any = self.has_firm() || loose.iter().any(|(own, _)| own.version.is_ok());
        let firm: Vec<_> = self.found.keys().copied().collect();
        for (reading, line) in loose {
            if !firm.contains(&reading.api) && (reading.version.is_ok() || !has_any) {
                self.set(reading, line).map_err(|cause| (line, cause))?;
            }
        }
        Ok(())
    }
}
