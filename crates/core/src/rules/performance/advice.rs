//! Which habits are frequent enough to matter, and what to say of them. The family is off unless asked for.

use super::cost::Cost;
use crate::rules::Violation;
use crate::text::counted;
use std::time::Duration;

rules! {
    "performance" for "*";

    StateQueries { calls: String } => "state-queries", Warning GL_NO_ERROR, "", OptIn;
        says "this line queries GL's state with {calls} each frame";
        why "A driver that works on a thread of its own, or in another process, must catch up before it can answer.";
        fix "keep the values in the program's own variables; for errors, use a debug callback";

    Lookups { calls: String } => "lookups", Warning GL_NO_ERROR, "", OptIn;
        says "this line looks up names in a program with {calls} each frame";
        why "Each is a search by string, and may wait for the driver's thread. The answer holds until the next link.";
        fix "look each name up once after linking, and keep the result";

    Stall { calls: String } => "stall", Warning GL_NO_ERROR, "", OptIn;
        says "this line waits for the GPU with {calls} each frame";
        why "The call returns only when the drawing before it is done, so the CPU and the GPU take turns to be idle.";
        fix "ask for the result a frame or two later: read pixels into a GL_PIXEL_PACK_BUFFER, test a fence, \
             or poll GL_QUERY_RESULT_AVAILABLE";

    SmallUploads { calls: String } => "small-uploads", Warning GL_NO_ERROR, "", OptIn;
        says "this line uploads small pieces with {calls} each frame";
        why "An upload has a fixed cost for checks and synchronisation, which is more than that of a few bytes or one row.";
        fix "gather the data, and upload it with one call; for padded rows, set GL_UNPACK_ROW_LENGTH or pack them first";

    Compiles { calls: String } => "compiles", Warning GL_NO_ERROR, "", OptIn;
        says "this line compiles or links shaders with {calls} each frame";
        why "Building a program takes milliseconds, and the driver may compile again at its first draw.";
        fix "build each program once and keep it; pass what varies as a uniform";

    Allocations { calls: String } => "allocations", Warning GL_NO_ERROR, "", OptIn;
        says "this line makes new objects or storage with {calls} each frame";
        why "The driver must find memory for each, and check again all state that refers to it.";
        fix "make the object once, and change its contents with glTexSubImage* or glBufferSubData";

    RedundantState { calls: String } => "redundant-state", Warning GL_NO_ERROR, "", OptIn;
        says "this line makes {calls} each frame that set state to the value it already has";
        why "Each call has a cost, and some drivers check all that depends on the state again at the next draw.";
        fix "set it once before the loop, or remember the value and skip the call";

    SlowDraws { calls: String } => "slow-draws", Warning GL_NO_ERROR, "", OptIn;
        says "this line takes a large part of the drawing time, with {calls} each frame";
        why "They take at least a quarter of the time of all draws, so this is where a saving counts most.";
        fix "draw fewer pixels or vertices here, or make the shaders cheaper";
}

/// The frames that are summed up together.
pub const STRETCH: u32 = 100;
/// A habit shows in nearly all of them. Loading and a screenshot do not.
const MIN_FRAMES: u32 = 90;
/// Waiting for a draw takes some time however small it is. That much is not held against it.
pub const TIME_TO_WAIT: Duration = Duration::from_micros(500);
const MIN_DRAW_TIME: Duration = Duration::from_millis(4);

/// The calls of one kind that one line has made in a stretch.
#[derive(Clone, Copy, Default)]
pub struct Habit {
    pub calls: u64,
    /// Those that had any.
    pub frames: u32,
    pub time_per_frame: Duration,
}

/// `all_draws` is the time of a frame's draws.
pub fn advice(cost: Cost, habit: Habit, all_draws: Duration) -> Option<Violation> {
    let per_frame = (habit.calls + u64::from(STRETCH / 2)) / u64::from(STRETCH);
    let calls = counted(per_frame, "call");
    let (matters, violation): (bool, Violation) = match cost {
        Cost::StateQuery => (per_frame >= 50, StateQueries { calls }.into()),
        Cost::Lookup => (per_frame >= 50, Lookups { calls }.into()),
        Cost::SmallUpload => (per_frame >= 100, SmallUploads { calls }.into()),
        Cost::RedundantState => (per_frame >= 200, RedundantState { calls }.into()),
        Cost::Stall => (true, Stall { calls }.into()),
        Cost::Compile => (true, Compiles { calls }.into()),
        Cost::Allocation => (true, Allocations { calls }.into()),
        Cost::Draw => (habit.time_per_frame >= MIN_DRAW_TIME.max(all_draws / 4), SlowDraws { calls }.into()),
    };
    let milliseconds = habit.time_per_frame.as_secs_f64() * 1000.0;
    let note = format!("on this driver, that takes about {milliseconds:.2} ms a frame");
    (matters && habit.frames >= MIN_FRAMES).then(|| violation.with_notes([note]))
}
