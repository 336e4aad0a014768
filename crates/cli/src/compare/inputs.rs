//! What differs in the inputs of two steps, and who set it.

use super::align::Both;
use super::replay::Replay;
use crate::frame::Told;
use glvet_core::recorded::{Input, Kind, RecordedFrame};
use glvet_core::text;
use std::collections::HashMap;

/// An input of one name. A step may lack it.
pub struct Difference<'f>(Both<Option<&'f Input>>);

/// The likeliest causes come first.
pub fn differences<'f>(frames: Both<&'f RecordedFrame>, steps: Both<usize>, replay: &Replay) -> Vec<Difference<'f>> {
    let [good, bad] = [0, 1].map(|side| frames[side].inputs_of(&frames[side].steps[steps[side]]).collect::<Vec<_>>());
    let mut unpaired = HashMap::<_, Vec<_>>::new();
    good.iter().rev().for_each(|&input| unpaired.entry(&input.name).or_default().push(input));
    let mut pairs: Vec<_> =
        bad.iter().map(|&input| [unpaired.get_mut(&input.name).and_then(Vec::pop), Some(input)]).collect();
    pairs.extend(good.iter().filter_map(|input| Some([Some(unpaired.get_mut(&input.name)?.pop()?), None])));
    // Drivers differ in what they can be asked, and in which uniforms they drop.
    let is_one_driver = is_one_driver(frames);
    pairs.retain(|pair| match *pair {
        [Some(good), Some(bad)] => !are_equal(good, bad, replay),
        _ => is_one_driver,
    });
    // A switch takes with it the values that matter only while it is on.
    if pairs.iter().any(|pair| matches!(pair, [Some(_), Some(bad)] if bad.kind == Kind::Switch)) {
        pairs.retain(|pair| pair.iter().all(Option::is_some));
    }
    let mut differences: Vec<_> = pairs.into_iter().map(Difference).collect();
    differences.sort_by_key(|own| (own.is_minor(), own.input().kind));
    differences
}

pub fn is_one_driver([good, bad]: Both<&RecordedFrame>) -> bool {
    good.renderer == bad.renderer && good.gl_version == bad.gl_version
}

fn are_equal(good: &Input, bad: &Input, replay: &Replay) -> bool {
    // Another compiler rounds the program's arithmetic otherwise.
    const ROUNDING: f32 = 1e-5;
    let is_near = |(good, bad): (&f32, &f32)| (good - bad).abs() <= ROUNDING * good.abs().max(bad.abs()).max(0.01);
    match (good.image, bad.image) {
        (Some(good), Some(bad)) => replay.are_paired([good, bad]),
        (None, None) if !good.numbers.is_empty() && good.numbers.len() == bad.numbers.len() => {
            good.numbers.iter().zip(&bad.numbers).all(is_near)
        }
        (None, None) => good.digest == bad.digest,
        _ => false,
    }
}

impl<'f> Difference<'f> {
    fn input(&self) -> &'f Input {
        self.0[1].or(self.0[0]).expect("one of the steps has it")
    }

    /// It mostly follows from another difference.
    pub fn is_minor(&self) -> bool {
        self.input().kind == Kind::Detail || self.0.iter().any(Option::is_none)
    }

    /// The same for the same difference at another step.
    pub fn identity(&self) -> (&'f str, Both<Option<u32>>) {
        (&self.input().name, self.0.map(|input| Some(input?.digest)))
    }

    pub fn sentence(&self, told: Both<Told>) -> String {
        let name = match self.input().name.strip_prefix("the ") {
            Some(rest) => format!("The {rest}"),
            None => self.input().name.clone(),
        };
        let origin =
            |side: usize, input| told[side].setter(input).map(|setter| format!(", from {setter}")).unwrap_or_default();
        let (good, bad) = match self.0 {
            [Some(good), Some(bad)] => (good, bad),
            [Some(good), None] => {
                return format!("{name} plays no part. In the good frame it is {}{}.", good.value(), origin(0, good));
            }
            _ => {
                return format!(
                    "{name} is {}{}. In the good frame it plays no part.",
                    self.input().value(),
                    origin(1, self.input())
                );
            }
        };
        if good.kind == Kind::Argument {
            return format!("{name} is {}. In the good frame it is {}.", bad.value(), good.value());
        }
        let written = told[1].writer(bad).map(|writer| format!(" It was written by {writer}.")).unwrap_or_default();
        if let Some((good_line, bad_line)) = differing_lines(good, bad) {
            return format!(
                "{name} has {bad_line}{}. In the good frame it has {good_line}{}.{written}",
                origin(1, bad),
                origin(0, good)
            );
        }
        let (good_value, bad_value) = (good.value(), bad.value());
        if good_value == bad_value {
            let [good, bad] = [(0, good), (1, bad)].map(|(side, input)| {
                let parts = [("written by", told[side].writer(input)), ("set by", told[side].setter(input))];
                let parts: Vec<_> =
                    parts.into_iter().filter_map(|(verb, call)| Some(format!("{verb} {}", call?))).collect();
                if parts.is_empty() { "set by no call".into() } else { parts.join(" and ") }
            });
            let origins = if good == bad {
                format!("In both frames it was {bad}")
            } else {
                format!("It was {bad}. In the good frame it was {good}")
            };
            return format!("{name}, {bad_value}, has other contents. {origins}.");
        }
        let now = told[1].setter(bad).map_or("no call has set it".into(), |setter| format!("{setter} left it so"));
        let then = match told[0].setter(good) {
            Some(setter) if good.kind == Kind::Switch => format!(", {setter} had it {good_value}"),
            Some(setter) => format!(", {setter} set it to {good_value}"),
            None => format!(" it is {good_value}, and no call has set it"),
        };
        format!("{name} is {bad_value}; {now}. In the good frame{then}.{written}")
    }
}

/// For two shaders, the first line in which they differ.
fn differing_lines(good: &Input, bad: &Input) -> Option<(String, String)> {
    let [good, bad] =
        [good.text.as_ref()?, bad.text.as_ref()?].map(|text| text.lines().map(str::trim).collect::<Vec<_>>());
    let place = (0..good.len().max(bad.len())).find(|&place| good.get(place) != bad.get(place))?;
    let shown = |lines: &[&str]| {
        lines
            .get(place)
            .map_or(format!("no line {}", place + 1), |line| format!("`{}` in line {}", text::excerpt(line), place + 1))
    };
    Some((shown(&good), shown(&bad)))
}
