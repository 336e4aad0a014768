//! Tells a line that leaks in every frame from a loader, a cache and a stream.

use crate::gl::ObjectKind::{self, *};
use crate::rules::Violation;
use crate::text::{byte_size, counted};

rules! {
    "growth" for "glGen*s", "glCreate*", "glFenceSync";

    PilesUp { objects: String, rate: String, frames: u64 } => "objects", Warning GL_NO_ERROR, "5.1.3";
        says "objects from this line grow by {rate}: {objects} made in the last {frames} frames were never deleted";
        why "An object lives until it is deleted, even if the program has lost its name. \
             A line that leaves some behind in frame after frame fills the memory, and the program slows down or is killed.";
        fix "make the object once and use it again, or delete it when the frame is done with it";
}

/// The frames from one count of the living objects to the next.
pub const PERIOD: u64 = 64;
/// A line is judged each time that it has grown in so many more periods, with no pause.
const PERIODS_TO_JUDGE: u64 = 8;
/// A line that may be filling a cache, or loading, must go on for so long.
const PERIODS_TO_LOAD: u64 = 64;
/// An object that is not used after so many frames was made for its own frame.
const SHORT_USE: u64 = 4;
/// Less than both of these does no harm yet.
const MIN_OBJECTS: u64 = 256;
const MIN_BYTES: u64 = 256 << 20;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Kind {
    Object(ObjectKind),
    Sync,
    List,
}

impl Kind {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Object(Query) => "query object",
            Self::Object(kind) => kind.noun(),
            Self::Sync => "sync object",
            Self::List => "display list",
        }
    }

    /// Whether using one of these can use one of the others, which the call then does not name.
    pub fn can_hold(self, other: Self) -> bool {
        matches!(
            (self, other),
            (Self::Object(Framebuffer), Self::Object(Texture | Renderbuffer))
                | (Self::Object(VertexArray | TransformFeedback | Texture), Self::Object(Buffer))
                | (Self::Object(Program), Self::Object(Shader))
                | (Self::Object(Pipeline), Self::Object(Program | Shader))
                | (Self::List, Self::List | Self::Object(Texture))
        )
    }

    /// Whether programs make many of these long before they draw with them.
    fn is_loaded(self) -> bool {
        matches!(self, Self::List | Self::Object(Texture | Buffer | VertexArray | Program | Shader))
    }
}

/// How the number of one line's living objects has changed.
#[derive(Clone, Copy, Default)]
pub struct Trend {
    /// How many periods in a row have added to it.
    pub periods: u64,
    /// In all of those, and in the last.
    gain: u64,
    last_gain: u64,
}

/// What became of a line's objects in the period before it is judged.
#[derive(Clone, Copy, Default)]
pub struct Usage {
    /// The greatest age, in frames, at which one was used.
    pub oldest: u64,
    /// One was bound during a draw or a read-back.
    pub is_drawn_with: bool,
    /// The storage of those that were made in the period and outlived it.
    pub bytes: u64,
}

impl Usage {
    pub fn includes_old_objects(self) -> bool {
        self.oldest > PERIOD
    }
}

impl Trend {
    pub fn after_period(self, gain: u64) -> Self {
        if gain == 0 {
            return Self::default();
        }
        Self { periods: self.periods + 1, gain: self.gain + gain, last_gain: gain }
    }

    pub fn is_judged_after_next_period(self) -> bool {
        (self.periods + 1).is_multiple_of(PERIODS_TO_JUDGE)
    }

    /// A cache gains less and less as it fills.
    pub fn is_steady(self) -> bool {
        self.periods >= PERIODS_TO_JUDGE && 3 * self.last_gain * self.periods >= 2 * self.gain
    }

    /// For a steady line whose old objects are not used.
    pub fn is_leak(self, kind: Kind, usage: Usage) -> bool {
        let is_for_one_frame = usage.oldest <= SHORT_USE && (usage.is_drawn_with || !kind.is_loaded());
        let is_large = self.gain >= MIN_OBJECTS || usage.bytes.saturating_mul(self.periods) >= MIN_BYTES;
        is_large && (is_for_one_frame || self.periods >= PERIODS_TO_LOAD)
    }

    pub fn objects(self, kind: Kind) -> String {
        counted(self.gain, kind.noun())
    }

    pub fn violation(self, kind: Kind, usage: Usage) -> Violation {
        let frames = self.periods * PERIOD;
        let rate = if 4 * self.gain >= 3 * frames {
            format!("{} each frame", (self.gain + frames / 2) / frames)
        } else {
            format!("1 in {:.1} frames", frames as f64 / self.gain as f64)
        };
        let per_frame = usage.bytes as f64 / PERIOD as f64;
        let memory = (usage.bytes > 0).then(|| {
            let per_minute = byte_size(per_frame * 3600.0);
            format!("that is about {} a frame, or {per_minute} a minute at 60 frames a second", byte_size(per_frame))
        });
        let unused = format!("in the last {PERIOD} frames, none that was older than that was used");
        Violation::from(PilesUp { objects: self.objects(kind), rate, frames })
            .with_notes(memory.into_iter().chain([unused]))
    }
}
