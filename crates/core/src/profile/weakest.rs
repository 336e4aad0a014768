//! The weakest device on which the rules pass a program's calls.
//!
//! It starts with nothing, and gains whatever makes a violation go away. So it knows no rule, and its answer is the
//! one that a run under a profile will give.

use crate::gl::{Device, Feature, Limit, Need};
use crate::rules::{Lack, Violation};

#[derive(Clone)]
pub struct Weakest(Device);

/// What the rules say of one call on a device.
type Verdict<'a> = &'a dyn Fn(&Device) -> Option<Violation>;

impl Weakest {
    pub fn below(driver: &Device) -> Self {
        Self(driver.stripped())
    }

    /// The device that takes this call too, and what it has gained. `call` describes the call. `None` if nothing changes.
    pub fn widened(&self, driver: &Device, call: &dyn Fn() -> String, verdict: Verdict) -> Option<(Self, Vec<Need>)> {
        let mut violation = verdict(&self.0).filter(|_| verdict(driver).is_none())?;
        let (mut wider, mut needs) = (self.clone(), Vec::new());
        loop {
            if let Some(limit) =
                violation.limits().iter().find_map(|&limit| wider.raise(limit, driver, &violation, verdict))
            {
                needs.push(wider.need_of(limit, call()));
            } else if let features @ [first, ..] = &wider.features_against(&violation, driver, verdict)[..] {
                wider.0.add_feature(*first);
                needs.extend(Need::of_features(call(), features, driver));
            } else if let Some(limit) =
                Limit::ALL.into_iter().find_map(|limit| wider.raise(limit, driver, &violation, verdict))
            {
                needs.push(wider.need_of(limit, call()));
            } else {
                break;
            }
            let Some(next) = verdict(&wider.0) else { break };
            violation = next;
        }
        Some((wider, needs))
    }

    fn need_of(&self, limit: Limit, what: String) -> Need {
        let (index, value) = (limit.index().unwrap_or(0) as usize, self.0.limit(limit).into());
        Need::Limit { what, limit: limit.value(), index, value }
    }

    /// Loosens the limit just so far that the violation goes, if it does.
    fn raise(&mut self, limit: Limit, driver: &Device, violation: &Violation, verdict: Verdict) -> Option<Limit> {
        let (mut too_tight, mut enough) = (self.0.limit(limit), driver.limit(limit));
        limit.is_tighter(too_tight, enough).then_some(())?;
        let mut trial = self.0.clone();
        let mut helps = |value| {
            trial.set_limit(limit, value);
            verdict(&trial)
                .is_none_or(|other| other.rule().id != violation.rule().id || other.limits() != violation.limits())
        };
        helps(enough).then_some(())?;
        loop {
            let between = if limit.is_alignment() { too_tight / 2 } else { too_tight.midpoint(enough) };
            if !limit.is_tighter(too_tight, between) || !limit.is_tighter(between, enough) {
                self.0.set_limit(limit, enough);
                return Some(limit);
            }
            if helps(between) { enough = between } else { too_tight = between }
        }
    }

    /// Those of the driver's that each make the violation go, or give way to another.
    fn features_against(&self, violation: &Violation, driver: &Device, verdict: Verdict) -> Vec<Feature> {
        if let Some(Lack::Features(needs)) = violation.lack() {
            return Vec::from_iter(self.0.first_lacking(needs));
        }
        let helps = |feature: &Feature| {
            let mut trial = self.0.clone();
            trial.add_feature(*feature);
            verdict(&trial).is_none_or(|other| other.rule().id != violation.rule().id)
        };
        Feature::ALL
            .iter()
            .copied()
            .filter(|&feature| driver.has(feature) && !self.0.has(feature))
            .filter(helps)
            .collect()
    }
}
