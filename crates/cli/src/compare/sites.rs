//! The lines that call GL differently in the two runs. They show a cause that lies in an upload or in an earlier frame.

use super::align::Both;
use crate::frame::Told;
use glvet_core::record::Frame;
use glvet_core::recorded::{CallSite, RecordedFrame};
use glvet_core::text::counted;
use std::collections::HashMap;
use std::hash::Hash;

const MAX_SHOWN: usize = 4;

pub fn lines(told: Both<Told>) -> Vec<String> {
    let frames = told.map(|told| told.frame);
    // Runs of different lengths differ in all their totals.
    let is_same_moment = frames[0].number == frames[1].number;
    let conduct = |site: &CallSite| {
        (
            site.first_digest,
            site.count_in_frame,
            site.digest_in_frame,
            is_same_moment.then_some((site.count, site.earlier_digest)),
        )
    };
    let mut left = frames.map(|frame| frame.sites.iter().enumerate().collect::<Vec<_>>());
    let stack = |frame: &RecordedFrame, site: &CallSite| frame.calls[site.call].stack.clone();
    let functions = |frame: &RecordedFrame, site: &CallSite| {
        stack(frame, site).iter().map(|own| own.name().map(String::from)).collect::<Vec<_>>()
    };
    take_pairs(frames, &mut left, |frame, site| (conduct(site), stack(frame, site)));
    take_pairs(frames, &mut left, |frame, site| (conduct(site), functions(frame, site)));
    take_pairs(frames, &mut left, |_, site| conduct(site));
    let mut pairs = take_pairs::<Vec<Frame>>(frames, &mut left, stack);
    pairs.extend(take_pairs(frames, &mut left, functions));
    pairs.extend(take_pairs(frames, &mut left, |_, _| ()));
    let mut sentences: Vec<_> =
        pairs.into_iter().map(|[(order, good), (_, bad)]| (order, sentence(told, good, bad))).collect();
    for (side, ending) in ["is called only in the good run", "is called only in the bad run"].into_iter().enumerate() {
        sentences.extend(
            left[side]
                .iter()
                .map(|&(order, site)| (order, format!("{} {ending}.", told[side].call_as(&site.first, site.call)))),
        );
    }
    sentences.sort_by_key(|&(order, _)| order);
    let heading = match sentences.len() {
        0 => return Vec::new(),
        1..=MAX_SHOWN => "Calls that differ, in the whole run:".into(),
        count => format!("The first of {count} calls that differ, in the whole run:"),
    };
    [heading]
        .into_iter()
        .chain(sentences.into_iter().take(MAX_SHOWN).map(|(_, sentence)| format!("  {sentence}")))
        .collect()
}

/// With its place in the order of first calls.
type Numbered<'f> = (usize, &'f CallSite);

/// Takes out of `left` the sites of one command that agree in `key`.
fn take_pairs<'f, K: Hash + Eq>(
    frames: Both<&'f RecordedFrame>,
    left: &mut Both<Vec<Numbered<'f>>>,
    key: impl Fn(&RecordedFrame, &CallSite) -> K,
) -> Vec<Both<Numbered<'f>>> {
    let key = |side: usize, site: &CallSite| (&frames[side].calls[site.call].command, key(frames[side], site));
    let (mut waiting, mut pairs) = (HashMap::<_, Vec<_>>::new(), Vec::new());
    left[0].drain(..).rev().for_each(|good| waiting.entry(key(0, good.1)).or_default().push(good));
    for bad in std::mem::take(&mut left[1]) {
        match waiting.get_mut(&key(1, bad.1)).and_then(Vec::pop) {
            Some(good) => pairs.push([good, bad]),
            None => left[1].push(bad),
        }
    }
    left[0].extend(waiting.into_values().flatten());
    left[0].sort_by_key(|&(order, _)| order);
    pairs
}

fn sentence(told: Both<Told>, good: &CallSite, bad: &CallSite) -> String {
    let call = told[1].call(bad.call);
    let texts = if good.first_digest != bad.first_digest {
        [&good.first, &bad.first]
    } else {
        [&good.first_in_frame, &bad.first_in_frame]
    };
    let [good_text, bad_text] = texts.map(|text| without_addresses(text));
    let is_same_start = good.first_digest == bad.first_digest;
    if is_same_start && good.count_in_frame != bad.count_in_frame {
        format!(
            "{call} is called {} in the frame, and {} in the good one.",
            counted(bad.count_in_frame, "time"),
            counted(good.count_in_frame, "time")
        )
    } else if is_same_start && good.count != bad.count && good.digest_in_frame == bad.digest_in_frame {
        format!("{call} is called {}, and {} in the good run.", counted(bad.count, "time"), counted(good.count, "time"))
    } else if good_text != bad_text {
        format!("{} is {} in the good run.", told[1].call_as(texts[1], bad.call), texts[0])
    } else {
        format!("{call} passes other values than in the good run.")
    }
}

/// An address changes from run to run. An enum or an offset is shorter.
fn without_addresses(text: &str) -> Vec<&str> {
    text.split([' ', ',', '=', '(', ')']).filter(|word| !word.starts_with("0x") || word.len() <= 8).collect()
}
