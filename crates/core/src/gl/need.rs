//! What a call asks of a device.

use super::enums::*;
use super::feature::Gate;
use super::{Api, Command, Device, Enum, Feature, Needs, Version};
use crate::text::either;
use serde::{Deserialize, Serialize};

/// `what` says, in words, what the program did.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Need {
    /// The version, or any one of the extensions. The driver has the first `on_driver` of those.
    Ability { what: String, since: Option<Version>, extensions: Vec<String>, on_driver: usize },
    /// `index` is for a limit that has several values.
    Limit { what: String, limit: u32, index: usize, value: f64 },
    /// Rendering to a format that a desktop driver need not render to.
    Target { format: u32 },
}

/// How widely an extension is offered, the widest first. `None` for a vendor's own.
fn rank(name: &str) -> Option<usize> {
    ["GL_ARB_", "GL_KHR_", "GL_OES_", "GL_EXT_"].iter().position(|start| name.starts_with(start))
}

impl Need {
    /// Those that are worth choosing: the driver has them, and a vendor's own only where no version will do.
    pub fn usable_extensions(&self) -> Vec<&str> {
        let Self::Ability { since, extensions, on_driver, .. } = self else { return Vec::new() };
        let on_driver = extensions.iter().take(*on_driver).map(String::as_str);
        on_driver.filter(|name| since.is_none() || rank(name).is_some()).collect()
    }

    pub fn ability<'a>(
        what: String,
        since: Option<Version>,
        extensions: impl Iterator<Item = &'a str>,
        driver: &Device,
    ) -> Self {
        let mut names: Vec<String> = Vec::new();
        for name in extensions {
            if !names.iter().any(|known| known == name) {
                names.push(name.into());
            }
        }
        names.sort_by_key(|name| (!driver.has_extension(name), rank(name).unwrap_or(usize::MAX)));
        let on_driver = names.iter().filter(|name| driver.has_extension(name)).count();
        Self::Ability { what, since, extensions: names, on_driver }
    }

    /// `None` if every device has it, or if not even this driver seems to.
    fn of_gates(what: String, gates: &[Gate], driver: &Device) -> Option<Self> {
        let since = gates.iter().filter_map(|gate| gate.since).min();
        let is_open = gates.iter().any(|gate| driver.opens(gate));
        (is_open && since.is_none_or(|since| since > driver.api.first_version()))
            .then(|| Self::ability(what, since, gates.iter().flat_map(Gate::extensions), driver))
    }

    pub fn of_command(command: Command, driver: &Device) -> Option<Self> {
        Self::of_gates(command.name().into(), &[command.gate(driver.api)], driver)
    }

    pub fn of_enum(value: Enum, driver: &Device) -> Option<Self> {
        value.name()?;
        Self::of_gates(value.to_string(), &value.gates(driver.api).collect::<Vec<_>>(), driver)
    }

    /// Any of them will do.
    pub fn of_features(what: String, features: &[Feature], driver: &Device) -> Option<Self> {
        Self::of_gates(what, &features.iter().map(|feature| feature.gate(driver.api)).collect::<Vec<_>>(), driver)
    }

    pub fn of_all(what: &str, needs: Needs, driver: &Device) -> Vec<Self> {
        let features = Feature::ALL.iter().filter(|feature| Needs::from(**feature).are_within(needs));
        features.filter_map(|feature| Self::of_features(what.into(), &[*feature], driver)).collect()
    }

    pub fn of_context(api: Api, version: Version) -> Self {
        Self::Ability {
            what: format!("a context of {}", api.describe(version)),
            since: Some(version),
            extensions: Vec::new(),
            on_driver: 0,
        }
    }

    pub fn limit(limit: u32, value: impl Into<f64>, what: String) -> Self {
        Self::Limit { what, limit, index: 0, value: value.into() }
    }

    /// For the limits that GL answers with no error, or with one that only the driver raises.
    pub fn of_arguments(command: Command, words: &[u64]) -> Vec<Self> {
        let first = words.first().map_or(0, |&word| word as u32);
        let at = |limit, index, value: f64, what: String| Self::Limit { what, limit, index, value };
        let up_to = |limit, what: &str| {
            let size = f32::from_bits(first);
            // Without antialiasing, a size is rounded.
            Vec::from_iter(
                (size.is_finite() && size >= 1.5)
                    .then(|| at(limit, 1, size.round().into(), format!("{what} of {size}"))),
            )
        };
        let numbered = |limit, zero| vec![Self::limit(limit, first - zero + 1, Enum(first).to_string())];
        match (command.canonical(), first) {
            (Command::glLineWidth, _) => up_to(GL_ALIASED_LINE_WIDTH_RANGE, "a line width"),
            (Command::glPointSize, _) => up_to(GL_ALIASED_POINT_SIZE_RANGE, "a point size"),
            (Command::glViewport, _) => {
                let (width, height) = (words[2] as i32, words[3] as i32);
                let side = |index, length: i32| {
                    at(GL_MAX_VIEWPORT_DIMS, index, length.into(), format!("a viewport of {width}x{height}"))
                };
                vec![side(0, width), side(1, height)]
            }
            (Command::glEnable, GL_CLIP_DISTANCE0..=GL_CLIP_DISTANCE7) => {
                numbered(GL_MAX_CLIP_DISTANCES, GL_CLIP_DISTANCE0)
            }
            (Command::glEnable, GL_LIGHT0..=GL_LIGHT7) => numbered(GL_MAX_LIGHTS, GL_LIGHT0),
            _ => Vec::new(),
        }
    }

    pub fn what(&self) -> String {
        match self {
            Self::Ability { what, .. } | Self::Limit { what, .. } => what.clone(),
            Self::Target { format } => format!("rendering to {}", Enum(*format)),
        }
    }

    /// For an ability, what brings it: "OpenGL 4.2 or GL_ARB_texture_storage".
    pub fn ways(&self, api: Api) -> String {
        let Self::Ability { since, extensions, .. } = self else { return String::new() };
        let version = since.map(|since| format!("{} {since}", api.product()));
        either(version.into_iter().chain(extensions.iter().take(3).cloned()))
    }

    /// Whether it is an ability that the device lacks.
    pub fn is_missing_from(&self, device: &Device) -> bool {
        let Self::Ability { since, extensions, .. } = self else { return false };
        since.is_none_or(|since| device.version < since) && !extensions.iter().any(|name| device.has_extension(name))
    }
}
