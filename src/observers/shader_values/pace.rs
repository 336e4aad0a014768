//! Which of a program's draws are checked.

use std::cell::Cell;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// A program is checked in each draw until its checks have covered so many pixels and vertices. That is all of a small
/// test, whatever the machine.
const ALLOWANCE: u64 = 1 << 21;
const LEAST_WORK: u64 = 4096;
/// After that, the checks of all programs take one part in so many of the time.
const PARTS: u32 = 40;

static SWAPS: AtomicU64 = AtomicU64::new(0);
static BUILDING_MICROSECONDS: AtomicU64 = AtomicU64::new(0);

pub fn count_swap() {
    SWAPS.fetch_add(1, Relaxed);
}

/// A copy takes as long to compile as its original, or longer. An animation must not stall for all of its programs at once.
pub fn may_build() -> bool {
    const ANIMATION: u64 = 30;
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    let allowed = Duration::from_secs(1) + START.elapsed() / 16;
    SWAPS.load(Relaxed) < ANIMATION || Duration::from_micros(BUILDING_MICROSECONDS.load(Relaxed)) < allowed
}

pub fn spend_on_building(time: Duration) {
    BUILDING_MICROSECONDS.fetch_add(time.as_micros() as u64, Relaxed);
}

#[derive(Default)]
pub struct Pace {
    work: Cell<u64>,
    checks: Cell<u32>,
    rests_until: Cell<Option<Instant>>,
    /// Since the last check.
    draws: Cell<u32>,
    /// The draws to let pass after the rest. Otherwise it would always be the first of a frame that is checked.
    skips: Cell<u32>,
}

impl Pace {
    /// Counts a draw.
    pub fn is_due(&self) -> bool {
        self.draws.update(|draws| draws.saturating_add(1));
        !self.is_resting() && self.skips.replace(self.skips.get().saturating_sub(1)) == 0
    }

    pub fn is_resting(&self) -> bool {
        self.rests_until.get().is_some_and(|end| Instant::now() < end)
    }

    /// Whether this check is one of the first, the second, the fourth and so on, which go further than the others.
    pub fn looks_closely(&self) -> bool {
        (self.checks.get() + 1).is_power_of_two()
    }

    /// `resting` is how many other programs share the time.
    pub fn spend(&self, work: u64, time: Duration, resting: u32) {
        const MAX_SKIPS: u32 = 1024;
        const SCATTER: u32 = 0x9E37_79B1;
        self.work.update(|so_far| so_far.saturating_add(work.max(LEAST_WORK)));
        self.checks.update(|checks| checks.saturating_add(1).min(u32::MAX - 1));
        if self.checks.get() == 1 {
            // Many drivers compile at the first draw.
            spend_on_building(time);
        } else if self.work.get() >= ALLOWANCE {
            self.rests_until.set(Some(Instant::now() + time * PARTS * (resting + 1)));
            self.skips.set(
                (self.checks.get().wrapping_mul(SCATTER) >> 16) % self.draws.get().div_ceil(8).clamp(1, MAX_SKIPS),
            );
        }
        self.draws.set(0);
    }

    pub fn wake(&self) {
        self.rests_until.set(None);
        self.skips.set(0);
    }
}
