//! Playing both frames side by side, to see at which row each pixel began to differ.

use super::align::{Both, Row};
use glvet_core::recorded::{Canvas, Damaged, RecordedFrame};
use std::collections::BTreeMap;

/// By row, how many pixels have differed ever since it.
pub type Origins = BTreeMap<usize, u64>;

/// Two images that stand for each other.
struct Pair {
    images: Both<usize>,
    /// For each pixel, the row since which it differs. It is empty if the sizes differ.
    since: Vec<Option<u32>>,
    origins: Origins,
}

pub struct Replay {
    pub rows: Vec<Row>,
    /// For each row, the first rows that made the images differ that it reads.
    pub read_from: Vec<Vec<usize>>,
    /// For each row, whether a pixel that it changed differs after it.
    pub has_differed: Vec<bool>,
    /// The first is of the frames' pictures.
    pairs: Vec<Pair>,
    canvases: Both<Vec<Canvas>>,
}

/// The tolerance is a share of the value where that is above 1.
pub fn differ(good: [f32; 4], bad: [f32; 4], tolerance: f32) -> bool {
    const ROUNDING: f32 = 1e-6;
    let is_near = |(good, bad): (f32, f32)| {
        good == bad
            || (good.is_nan() && bad.is_nan())
            || (good - bad).abs() <= (tolerance + ROUNDING) * good.abs().min(bad.abs()).max(1.0)
    };
    !good.into_iter().zip(bad).all(is_near)
}

impl Replay {
    pub fn of(
        frames: Both<&RecordedFrame>,
        rows: Vec<Row>,
        pictures: Both<usize>,
        tolerance: f32,
    ) -> Result<Self, Damaged> {
        let canvases = frames.map(|frame| frame.images.iter().map(Canvas::new).collect());
        let mut replay =
            Self { rows: Vec::new(), read_from: Vec::new(), has_differed: Vec::new(), pairs: Vec::new(), canvases };
        replay.add_pair(pictures);
        for row in &rows {
            if let [Some(good), Some(bad)] = *row {
                let targets = frames[0].steps[good].targets.iter().zip(&frames[1].steps[bad].targets);
                targets
                    .filter(|&(&good, &bad)| frames[0].images[good].is_window == frames[1].images[bad].is_window)
                    .for_each(|(&good, &bad)| replay.add_pair([good, bad]));
            }
        }
        rows.into_iter().try_for_each(|row| replay.play(frames, row, tolerance))?;
        Ok(replay)
    }

    fn add_pair(&mut self, images: Both<usize>) {
        if self.pair_of(0, images[0]).or(self.pair_of(1, images[1])).is_none() {
            let [good, bad] = [0, 1].map(|side| self.canvases[side][images[side]].area);
            let since = vec![None; if good == bad { good.pixels() } else { 0 }];
            self.pairs.push(Pair { images, since, origins: Origins::new() });
        }
    }

    fn pair_of(&self, side: usize, image: usize) -> Option<usize> {
        self.pairs.iter().position(|pair| pair.images[side] == image)
    }

    pub fn are_paired(&self, images: Both<usize>) -> bool {
        self.pairs.iter().any(|pair| pair.images == images)
    }

    fn play(&mut self, frames: Both<&RecordedFrame>, row: Row, tolerance: f32) -> Result<(), Damaged> {
        const MAX_SOURCES: usize = 8;
        let (mut sources, mut changes) = (Vec::new(), Vec::new());
        for (side, frame) in frames.into_iter().enumerate() {
            let Some(step) = row[side].map(|step| &frame.steps[step]) else { continue };
            for pair in frame.inputs_of(step).filter_map(|input| self.pair_of(side, input.image?)) {
                sources.extend(self.pairs[pair].origins.keys().take(MAX_SOURCES));
            }
            for patch in step.earlier.iter().chain(&step.patches) {
                let places = self.canvases[side][patch.image].apply(patch, &frame.blobs)?;
                changes.extend(self.pair_of(side, patch.image).map(|pair| (pair, places)));
            }
        }
        let mut has_differed = false;
        for (pair, places) in changes {
            let pair = &mut self.pairs[pair];
            let [good, bad] = [0, 1].map(|side| &self.canvases[side][pair.images[side]]);
            for place in if pair.since.is_empty() { Vec::new() } else { places } {
                let differs = differ(good.get(place), bad.get(place), tolerance);
                has_differed |= differs;
                pair.note(place, differs, self.rows.len());
            }
        }
        sources.sort_unstable();
        sources.dedup();
        self.rows.push(row);
        self.read_from.push(sources);
        self.has_differed.push(has_differed);
        Ok(())
    }

    /// Of the pixels in which the pictures differ at the end.
    pub fn origins(&self) -> &Origins {
        &self.pairs[0].origins
    }

    pub fn pictures(&self) -> Both<&Canvas> {
        [0, 1].map(|side| &self.canvases[side][self.pairs[0].images[side]])
    }
}

impl Pair {
    fn note(&mut self, place: usize, differs: bool, row: usize) {
        match (self.since[place], differs) {
            (None, true) => {
                self.since[place] = Some(row as u32);
                *self.origins.entry(row).or_default() += 1;
            }
            (Some(origin), false) => {
                self.since[place] = None;
                let left = self.origins.remove(&(origin as usize)).unwrap_or(1) - 1;
                self.origins.extend((left > 0).then_some((origin as usize, left)));
            }
            _ => {}
        }
    }
}
