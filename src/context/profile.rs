//! The user's profile, as it applies to one context.

use crate::driver::Driver;
use crate::report;
use glvet_core::gl::{Device, Enum, Format};
use glvet_core::profile::Simulation;
use glvet_core::rules::Violation;
use parking_lot::Mutex;
use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::ffi::{CStr, CString};

pub struct Profile {
    pub simulation: Simulation,
    /// The driver as it is.
    pub native: Device,
    pub extensions: Vec<&'static CStr>,
    compressed_formats: OnceCell<Vec<u32>>,
}

/// Programs keep GL's strings after their context has gone, so each distinct one is kept for good.
pub fn lasting(text: &str) -> &'static CStr {
    static KEPT: Mutex<BTreeSet<&'static CStr>> = Mutex::new(BTreeSet::new());
    let (mut kept, text) = (KEPT.lock(), CString::new(text).unwrap_or_default());
    kept.get(text.as_c_str()).copied().unwrap_or_else(|| {
        let new = &*Box::leak(text.into_boxed_c_str());
        kept.insert(new);
        new
    })
}

/// Each thing is said once in the process, however many contexts it holds for.
fn is_news(text: &&String) -> bool {
    static SAID: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    SAID.lock().insert((*text).clone())
}

fn cannot_simulate(profile: &str, shortfalls: Vec<String>) {
    let new: Vec<_> = shortfalls.iter().filter(is_news).cloned().collect();
    if !new.is_empty() {
        report::say(&format!("the profile {profile} cannot be simulated in full: {}", new.join("; ")));
    }
}

impl Profile {
    /// Gives the device that the rules use, and the profile behind it if there is one.
    pub fn apply(native: Device) -> (Device, Option<Box<Self>>) {
        let Some(profile) = &report::settings().profile else { return (native, None) };
        let (simulation, device, shortfalls) = Simulation::new(profile, &native);
        // `glvet run` has said those before it started the program.
        let doubts = profile.doubts.iter().filter(|_| !report::settings().under_run);
        doubts.chain(&profile.sources(native.api)).filter(is_news).for_each(|remark| report::say(remark));
        cannot_simulate(&simulation.name, shortfalls);
        let extensions = device.extensions().iter().map(|name| lasting(name)).collect();
        (device, Some(Box::new(Self { simulation, native, extensions, compressed_formats: OnceCell::new() })))
    }

    /// Sets the profile's limits that a violation is about beside the driver's.
    pub fn notes(&self, device: &Device, violation: &Violation) -> Vec<String> {
        let (name, native) = (&self.simulation.name, &self.native);
        let mut notes = Vec::new();
        for &limit in violation.limits() {
            let (simulated, driver) = (device.limit(limit), native.limit(limit));
            if limit.is_tighter(simulated, driver) {
                notes.push(format!("{limit} is {simulated} in the profile {name}, and {driver} on this driver"));
            }
        }
        if self.is_the_cause_of(violation) {
            notes.push(format!("the profile {name} lacks it, though this driver ({native}) has it"));
        }
        notes
    }

    /// Whether the violation is about something of which the profile has less than the driver.
    pub fn tightens(&self, device: &Device, violation: &Violation) -> bool {
        self.is_the_cause_of(violation)
            || violation.limits().iter().any(|&limit| limit.is_tighter(device.limit(limit), self.native.limit(limit)))
    }

    /// Whether the driver has what the violation says is missing.
    pub fn is_the_cause_of(&self, violation: &Violation) -> bool {
        violation.lack().is_some_and(|lack| lack.is_met_by(&self.native))
    }

    pub fn tighten(&self, query: u32, index: usize, driver: f64) -> Option<f64> {
        let (wanted, given) =
            (*self.simulation.limit(query)?.get(index)?, self.simulation.tighten(query, index, driver)?);
        // An integer query clamps large values, and a float query rounds them.
        if (wanted - given).abs() >= 1.0 && given.abs() < f64::from(1 << 24) {
            let shortfall = format!("its {} is {wanted}, but this driver's only {given}", Enum(query));
            cannot_simulate(&self.simulation.name, vec![shortfall]);
        }
        Some(given)
    }

    pub fn compressed_formats(&self, device: &Device, driver: &Driver) -> &[u32] {
        self.compressed_formats.get_or_init(|| {
            let is_offered = |&value: &u32| match Format::of(value) {
                Some(format) => device.meets(format.texture),
                None => device.has_extension_for(Enum(value)) || Enum(value).name().is_none(),
            };
            driver.compressed_formats().unwrap_or_default().into_iter().filter(is_offered).collect()
        })
    }
}
