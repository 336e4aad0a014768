//! The step that is to blame for the difference, in words.

use super::align::{self, Both};
use super::inputs::{Difference, differences};
use super::replay::Replay;
use crate::frame::Told;
use glvet_core::recorded::{Act, RecordedFrame};
use glvet_core::text::counted;
use std::collections::HashSet;

const MAX_DIFFERENCES: usize = 4;

struct Search<'a> {
    told: Both<Told<'a>>,
    frames: Both<&'a RecordedFrame>,
    replay: &'a Replay,
}

pub fn lines(told: Both<Told>, replay: &Replay) -> Vec<String> {
    let search = Search { told, frames: told.map(|told| told.frame), replay };
    let suspects = search.suspects();
    if let Some(&row) = suspects.iter().find(|&&row| search.has_cause(row)) {
        return search.explain(row, "The first step whose result differs is");
    }
    // Depth, stencil and buffers carry a difference from step to step unseen.
    let hidden = (0..replay.rows.len()).find(|&row| search.has_cause(row));
    let mut lines = Vec::new();
    if let Some(&row) = suspects.first() {
        let equal = if hidden.is_some() { "Its own inputs are" } else { "The inputs of all steps are" };
        lines.push(format!("The first step whose result differs is {}.", search.step(row)));
        lines.push(format!("  {equal} the same in both frames."));
    }
    match hidden {
        Some(row) => lines.extend(search.explain(row, "The first step whose inputs differ is")),
        None => lines.push(
            "  That points at the driver, at undefined behaviour, or at what an earlier frame left behind.".into(),
        ),
    }
    lines
}

impl<'a> Search<'a> {
    /// The rows at which the picture began to differ, and those that spoilt the textures that they read. In order.
    fn suspects(&self) -> Vec<usize> {
        let mut is_suspect = vec![false; self.replay.rows.len()];
        self.replay.origins().keys().for_each(|&row| is_suspect[row] = true);
        for row in (0..is_suspect.len()).rev() {
            if is_suspect[row] {
                self.replay.read_from[row].iter().for_each(|&source| is_suspect[source] = true);
            }
        }
        (0..is_suspect.len()).filter(|&row| is_suspect[row]).collect()
    }

    fn differences(&self, row: usize) -> Vec<Difference<'a>> {
        match self.replay.rows[row] {
            [Some(good), Some(bad)] => differences(self.frames, [good, bad], self.replay),
            _ => Vec::new(),
        }
    }

    /// The bad frame's, if the row has one.
    fn side_and_step(&self, row: usize) -> (usize, usize) {
        let [good, bad] = self.replay.rows[row];
        bad.map(|step| (1, step)).or(good.map(|step| (0, step))).expect("a row has a step")
    }

    fn has_cause(&self, row: usize) -> bool {
        let (side, step) = self.side_and_step(row);
        let is_alone = self.replay.rows[row].contains(&None) && self.frames[side].steps[step].act != Act::Other;
        is_alone || !self.differences(row).is_empty()
    }

    fn step(&self, row: usize) -> String {
        let (side, step) = self.side_and_step(row);
        format!("step {}, {}", step + 1, self.told[side].step(&self.frames[side].steps[step]))
    }

    fn explain(&self, row: usize, opening: &str) -> Vec<String> {
        if self.replay.rows[row].contains(&None) {
            return vec![self.lone_step(row)];
        }
        // What differed at a step with the right result is less likely to matter here.
        let earlier = (0..row).filter(|&earlier| !self.replay.has_differed[earlier]);
        let harmless: HashSet<_> =
            earlier.flat_map(|earlier| self.differences(earlier)).map(|own| own.identity()).collect();
        let mut differences = self.differences(row);
        differences.sort_by_key(|own| own.is_minor() || harmless.contains(&own.identity()));
        let mut lines = vec![format!("{opening} {}.", self.step(row))];
        lines.extend(differences.iter().take(MAX_DIFFERENCES).map(|own| format!("  {}", own.sentence(self.told))));
        if differences.len() > MAX_DIFFERENCES {
            let names: Vec<_> = differences[MAX_DIFFERENCES..].iter().map(|own| own.identity().0).collect();
            let (named, others) = names.split_at(names.len().min(MAX_DIFFERENCES));
            let others = match others.len() {
                0 => String::new(),
                count => format!(", and {}", counted(count as u64, "other")),
            };
            lines.push(format!("  These differ too: {}{others}.", named.join(", ")));
        }
        lines
    }

    fn lone_step(&self, row: usize) -> String {
        let (side, step) = self.side_and_step(row);
        let (own, other) = (self.frames[side], self.frames[1 - side]);
        let mut lone = self.replay.rows.iter().filter(|row| row[side].is_none()).filter_map(|row| row[1 - side]);
        let twin = lone.find(|&twin| align::are_twins((own, &own.steps[step]), (other, &other.steps[twin])));
        match (side, twin) {
            (0, Some(twin)) => {
                format!("The order differs: the good frame's {}, is step {} of the bad one.", self.step(row), twin + 1)
            }
            (_, Some(twin)) => {
                format!("The order differs: {}, is step {} of the good frame.", self.step(row), twin + 1)
            }
            (0, None) => format!("A step is missing: the good frame's {}.", self.step(row)),
            (_, None) => format!("A step is new: {}.", self.step(row)),
        }
    }
}
