//! Sums up what each line costs in a stretch of frames, and gives the advice.

use crate::report::{self, Details, Occasion, Place, Site};
use crate::state::objects::Map;
use glvet_core::gl::Command;
use glvet_core::rules::performance::advice::{Habit, STRETCH, TIME_TO_WAIT, advice};
use glvet_core::rules::performance::cost::Cost;
use std::collections::HashSet;
use std::sync::Arc;
use std::time::Duration;

/// Draws are timed in so many frames at the start of a stretch. The quickest counts, since the others were disturbed.
const TIMED_FRAMES: usize = 4;

#[derive(Default)]
pub struct Tally {
    lines: Map<Key, Line>,
    /// Within the stretch.
    frame: u32,
    advised: HashSet<Key>,
}

type Key = (Cost, u64);

struct Line {
    /// Of its first call.
    command: Command,
    place: Arc<Place>,
    habit: Habit,
    last_frame: Option<u32>,
    time: Duration,
    draw_times: [Duration; TIMED_FRAMES],
}

impl Tally {
    pub fn times_draws(&self) -> bool {
        (self.frame as usize) < TIMED_FRAMES
    }

    pub fn add(&mut self, cost: Cost, command: Command, place: Arc<Place>, time: Duration) {
        // A thin wrapper's callers are told apart, since it is they that must change.
        let key = (cost, if place.is_thin { place.identity } else { place.site });
        let line = self.lines.entry(key).or_insert_with(|| Line {
            command,
            place,
            habit: Habit::default(),
            last_frame: None,
            time: Duration::ZERO,
            draw_times: Default::default(),
        });
        line.habit.calls += 1;
        line.habit.frames += u32::from(line.last_frame.replace(self.frame) != Some(self.frame));
        line.time += time;
        if let Some(total) = line.draw_times.get_mut(self.frame as usize) {
            *total += time.saturating_sub(TIME_TO_WAIT);
        }
    }

    pub fn end_frame(&mut self, swaps: u64) {
        self.frame = (self.frame + 1) % STRETCH;
        if self.frame == 0 {
            self.advise(swaps);
        }
    }

    /// The dearest line comes first, and none comes twice.
    fn advise(&mut self, swaps: u64) {
        let mut lines: Vec<_> = self.lines.drain().collect();
        let mut all_draws = Duration::ZERO;
        for ((cost, _), line) in &mut lines {
            if *cost == Cost::Draw {
                line.habit.time_per_frame = line.draw_times.into_iter().min().unwrap_or_default();
                all_draws += line.habit.time_per_frame;
            } else {
                line.habit.time_per_frame = line.time / STRETCH;
            }
        }
        lines.sort_by_key(|(_, line)| std::cmp::Reverse(line.habit.time_per_frame));
        for (key, Line { command, place, habit, .. }) in lines {
            let Some(mut violation) = advice(key.0, habit, all_draws) else { continue };
            // The compiles and the link of one program are on several lines.
            if key.0 == Cost::Compile {
                violation = violation.due_to((key.0, swaps));
            }
            if self.advised.insert(key) {
                let occasion = Occasion::without_arguments(command.name(), Site::Kept(place));
                report::raise(&violation, &occasion, || Details { frame: Some(swaps), ..Details::default() });
            }
        }
    }
}
