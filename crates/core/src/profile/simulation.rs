//! A profile laid over a live driver. It can only tighten.

use super::{Profile, Section, limits};
use crate::gl::enums::*;
use crate::gl::{Api, Device, Feature, Format, Limit, Version};
use crate::rules::texture::SampleCounts;
use crate::text::counted;

pub struct Simulation {
    pub name: String,
    pub section: Section,
}

impl Simulation {
    /// Also gives the device as the program will see it, and what could not be simulated.
    pub fn new(profile: &Profile, native: &Device) -> (Self, Device, Vec<String>) {
        let (section, is_same_api) = profile.section_for(native.api);
        let mut shortfalls = Vec::new();
        if !is_same_api {
            shortfalls.push(format!("it does not describe {}, so only its limits apply", native.api.product()));
        }
        if let Some(wanted) = section.version.filter(|wanted| *wanted > native.version) {
            shortfalls.push(format!("it has version {wanted}, but this context only {}", native.version));
        }
        let extensions = native.extensions().iter().filter(|name| section.has_extension(name)).cloned().collect();
        // A context that has the version has what these bring, whether or not it lists them.
        let listed = section.extensions.iter().flatten();
        let lacking: Vec<_> =
            listed.filter(|name| !native.has_extension(name) && !Profile::is_part_of_a_version(name)).collect();
        if let Some(example) = lacking.first() {
            shortfalls.push(format!(
                "this driver lacks {} of its list, such as {example}",
                counted(lacking.len() as u64, "extension")
            ));
        }
        let version = section.version.map_or(native.version, |wanted| wanted.min(native.version));
        let device = Device::new(native.api, version, extensions, |limit| {
            let (driver, values) = (native.limit(limit), section.limits.get(&limit.value()));
            let wanted = values.map_or(driver, |values| values[limit.index().unwrap_or(0) as usize] as i32);
            if limit.is_tighter(driver, wanted) {
                shortfalls.push(format!("its {limit} is {wanted}, but this driver's only {driver}"));
                return Some(driver);
            }
            Some(wanted)
        });
        (Self { name: profile.name.clone(), section }, device, shortfalls)
    }

    /// The profile's own values for a limit.
    pub fn limit(&self, query: u32) -> Option<&[f64]> {
        self.section.limits.get(&query).map(Vec::as_slice)
    }

    /// What the device would list, given what the driver does.
    pub fn sample_counts(&self, device: &Device, target: u32, format: &Format, driver: SampleCounts) -> SampleCounts {
        let limit = |limit: Limit| self.limit(limit.value()).map_or(i32::MAX, |values| values[0] as i32);
        let listed = self.section.samples.get(&format.value);
        let of_class = match target {
            _ if format.is_integer() && device.is_es() && !device.has(Feature::MultisampleTexture) => 0,
            GL_RENDERBUFFER if listed.is_some() => i32::MAX,
            _ if format.is_integer() => limit(Limit::IntegerSamples).min(limit(Limit::Samples)),
            GL_RENDERBUFFER => limit(Limit::Samples),
            _ if format.is_color() => limit(Limit::ColorSamples).min(limit(Limit::Samples)),
            _ => limit(Limit::DepthSamples).min(limit(Limit::Samples)),
        };
        let most = of_class.min(driver.highest());
        let candidates = listed.cloned().unwrap_or_else(|| driver.iter().collect());
        let mut counts = SampleCounts::default();
        for (slot, count) in counts.0.iter_mut().zip(candidates.iter().filter(|&&count| count <= most)) {
            *slot = *count;
        }
        // A driver rounds a request up, so it can stand in for a count that it does not list.
        if counts.highest() == 0 && !candidates.is_empty() {
            counts.0[0] = most;
        }
        counts
    }

    /// The driver's value at `index` of a limit, as the device would give it.
    pub fn tighten(&self, query: u32, index: usize, driver: f64) -> Option<f64> {
        Some(limits::tighter(query, index, *self.limit(query)?.get(index)?, driver))
    }

    /// The driver's `GL_VERSION` or `GL_SHADING_LANGUAGE_VERSION`, with the device's number in it.
    pub fn version_string(query: u32, driver: &str, native: &Device, device: &Device) -> String {
        let number = match (query, device.api, device.version) {
            _ if device.version == native.version => return driver.into(),
            (GL_VERSION, _, version) => version.to_string(),
            (_, Api::Es, Version(2, _)) | (_, _, Version(..2, _)) => "1.00".into(),
            (_, Api::Es, version) | (_, _, version @ (Version(3, 3) | Version(4.., _))) => format!("{version}0"),
            (_, _, Version(2, minor)) => format!("1.{}0", minor.saturating_add(1)),
            (_, _, Version(_, minor)) => format!("1.{}0", minor.saturating_add(3)),
        };
        let start = driver.find(|c: char| c.is_ascii_digit()).unwrap_or(driver.len());
        let rest = driver[start..].trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
        format!("{}{number}{rest}", &driver[..start])
    }
}
