//! What a context can do: its version, extensions and limits.

use super::extensions::{implied_by, is_modelled, is_newer};
use super::feature::Gate;
use super::{Api, Command, Enum, Feature, Limit, Needs, Version};
use std::collections::BTreeSet;
use std::fmt;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

#[derive(Clone, Debug)]
pub struct Device {
    pub api: Api,
    pub version: Version,
    extensions: Arc<BTreeSet<String>>,
    implied_extensions: OnceLock<Vec<&'static str>>,
    has_newer_extension: OnceLock<bool>,
    /// Answers of [`Self::defines`], by the low bits of the value: twice the value, plus one for yes.
    defined: Arc<[AtomicU32; 256]>,
    features: Needs,
    limits: [i32; Limit::ALL.len()],
}

impl Device {
    /// `read_limit` is asked only for the limits that this version and these extensions define.
    pub fn new(
        api: Api,
        version: Version,
        extensions: BTreeSet<String>,
        read_limit: impl FnMut(Limit) -> Option<i32>,
    ) -> Self {
        let mut device = Self {
            api,
            version,
            extensions: extensions.into(),
            implied_extensions: OnceLock::new(),
            has_newer_extension: OnceLock::new(),
            defined: Arc::new([const { AtomicU32::new(0) }; _]),
            features: Needs::NOTHING,
            limits: [0; _],
        };
        let offered = Feature::ALL.iter().filter(|feature| device.opens(&feature.gate(api)));
        device.features = offered.fold(Needs::NOTHING, |features, feature| features.with(*feature));
        device.read_limits(read_limit);
        device
    }

    /// The same, but with only the features of its API's first version, and with each limit at its tightest.
    pub fn stripped(&self) -> Self {
        /// No device asks for more.
        const COARSEST_ALIGNMENT: i32 = 256;
        let first = Self::new(self.api, self.api.first_version(), BTreeSet::new(), |_| None);
        let mut stripped = Self { features: first.features, ..self.clone() };
        let lowest = |limit: Limit| {
            if limit.is_alignment() {
                COARSEST_ALIGNMENT.max(self.limit(limit))
            } else {
                (limit == Limit::DrawBuffers).into()
            }
        };
        for limit in Limit::ALL.into_iter().filter(|&limit| self.has_limit(limit) && self.limit(limit) != i32::MAX) {
            stripped.set_limit(limit, lowest(limit));
        }
        stripped
    }

    pub fn add_feature(&mut self, feature: Feature) {
        self.features = self.features.with(feature);
    }

    pub fn set_limit(&mut self, limit: Limit, value: i32) {
        self.limits[limit as usize] = value;
    }

    pub fn read_limits(&mut self, mut read: impl FnMut(Limit) -> Option<i32>) {
        let mut value = |limit: Limit| self.has_limit(limit).then(|| read(limit)).flatten();
        self.limits = Limit::ALL.map(|limit| value(limit).unwrap_or(limit.if_unknown()));
    }

    #[inline]
    pub fn is_es(&self) -> bool {
        self.api == Api::Es
    }

    #[inline]
    pub fn has(&self, feature: Feature) -> bool {
        self.meets(feature.into())
    }

    #[inline]
    pub fn meets(&self, needs: Needs) -> bool {
        needs.are_within(self.features)
    }

    /// What it would take to meet `needs`, in words.
    pub fn lacking(&self, needs: Needs) -> String {
        self.first_lacking(needs).map(|feature| feature.gate(self.api).describe(self.api)).unwrap_or_default()
    }

    pub fn first_lacking(&self, needs: Needs) -> Option<Feature> {
        Feature::ALL.iter().copied().find(|&feature| Needs::from(feature).are_within(needs) && !self.has(feature))
    }

    pub(super) fn opens(&self, gate: &Gate) -> bool {
        gate.since.is_some_and(|since| self.version >= since) || gate.extensions().any(|name| self.has_extension(name))
    }

    /// Whether the version or an extension defines `value`. That does not say which commands take it.
    pub fn defines(&self, value: u32) -> bool {
        let known = &self.defined[value as usize % self.defined.len()];
        let last = known.load(Relaxed);
        if value < 0x100 || last >> 1 == value {
            return value < 0x100 || last & 1 != 0;
        }
        let is_defined = Enum(value).gates(self.api).any(|gate| self.opens(&gate));
        if value < 1 << 31 {
            known.store(value << 1 | u32::from(is_defined), Relaxed);
        }
        is_defined
    }

    fn has_limit(&self, limit: Limit) -> bool {
        let is_brought_by = |command: Command| command.is_served_by(self) && self.defines(limit.value());
        limit.feature().is_none_or(|feature| self.has(feature)) && limit.command().is_none_or(is_brought_by)
    }

    /// Whether an extension of the device defines a value that no version has, or may do so.
    pub fn has_extension_for(&self, value: Enum) -> bool {
        if !value.may_come_from_extension() {
            return false;
        }
        match value.extensions().next() {
            Some(_) => value.extensions().any(|name| self.may_have(name)),
            // The registry reserves some values without saying for which extension.
            None => value.name().is_some() || self.has_newer_extension(),
        }
    }

    /// Whether the device has `value` from no version, and from an extension that the rules know little of.
    pub fn has_unmodelled_enum(&self, value: Enum) -> bool {
        let is_in_version = |gate: Gate| gate.since.is_some_and(|since| self.version >= since);
        if value.0 < 0x100 || value.gates(self.api).any(is_in_version) {
            return false;
        }
        let mut sources = value.gates(self.api).flat_map(|gate| gate.extensions());
        sources.any(|name| self.may_have(name) && !(self.has_extension(name) && is_modelled(name)))
    }

    pub fn has_extension(&self, name: &str) -> bool {
        self.extensions.contains(name)
    }

    /// Whether it lists the extension, or another that may stand for it.
    pub fn may_have(&self, name: &str) -> bool {
        let implied = || self.extensions.iter().flat_map(|listed| implied_by(listed)).collect();
        self.has_extension(name) || self.implied_extensions.get_or_init(implied).contains(&name)
    }

    /// Whether it has an extension that glvet has not heard of.
    pub fn has_newer_extension(&self) -> bool {
        *self.has_newer_extension.get_or_init(|| self.extensions.iter().any(|name| is_newer(name)))
    }

    pub fn extensions(&self) -> &BTreeSet<String> {
        &self.extensions
    }

    #[inline]
    pub fn limit(&self, limit: Limit) -> i32 {
        self.limits[limit as usize]
    }
}

impl Command {
    pub fn is_offered_by(self, device: &Device) -> bool {
        device.opens(&self.gate(device.api))
    }

    /// Whether it is offered, or may be by an extension that the device does not list.
    pub fn may_be_offered_by(self, device: &Device) -> bool {
        self.is_offered_by(device) || self.gate(device.api).extensions().any(|name| device.may_have(name))
    }

    /// Whether it is offered under any of its names.
    pub fn is_served_by(self, device: &Device) -> bool {
        self.is_offered_by(device) || self.aliases().any(|alias| alias.is_offered_by(device))
    }
}

impl fmt::Display for Device {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.api.describe(self.version))
    }
}
