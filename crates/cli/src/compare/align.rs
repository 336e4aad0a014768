//! Which step of one frame stands for which of the other. Lines, addresses and the names of objects play no part.

use glvet_core::recorded::{Act, Kind, RecordedFrame, Step};
use similar::{Algorithm, DiffTag};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;
use std::time::{Duration, Instant};

/// Something of the good frame, and its like in the bad one.
pub type Both<T> = [T; 2];

/// A step of each frame, or of only one.
pub type Row = Both<Option<usize>>;

/// What steps must share in order to be paired. The gaps that one leaves are filled by the next.
#[derive(Clone, Copy)]
enum Likeness {
    Inputs,
    Geometry,
    Function,
    Command,
    Act,
}

fn key(frame: &RecordedFrame, step: &Step, likeness: Likeness) -> u64 {
    let (mut hasher, call) = (DefaultHasher::new(), &frame.calls[step.call]);
    step.act.hash(&mut hasher);
    let inputs = frame.inputs_of(step);
    match likeness {
        Likeness::Inputs => inputs.for_each(|input| input.digest.hash(&mut hasher)),
        Likeness::Geometry => inputs
            .filter(|input| matches!(input.kind, Kind::Argument | Kind::Vertices))
            .for_each(|input| input.digest.hash(&mut hasher)),
        Likeness::Function => {
            (&call.command, call.stack.iter().map(|frame| frame.name()).collect::<Vec<_>>()).hash(&mut hasher)
        }
        Likeness::Command => (step.act != Act::Other).then_some(&call.command).hash(&mut hasher),
        Likeness::Act => {}
    }
    hasher.finish()
}

fn keys(frames: Both<&RecordedFrame>, steps: &Both<Range<usize>>, likeness: Likeness) -> Both<Vec<u64>> {
    [0, 1].map(|side| {
        frames[side].steps[steps[side].clone()].iter().map(|step| key(frames[side], step, likeness)).collect()
    })
}

/// Whether two steps have all their inputs in common.
pub fn are_twins(a: (&RecordedFrame, &Step), b: (&RecordedFrame, &Step)) -> bool {
    key(a.0, a.1, Likeness::Inputs) == key(b.0, b.1, Likeness::Inputs)
}

pub fn rows(frames: Both<&RecordedFrame>) -> Vec<Row> {
    const PATIENCE: Duration = Duration::from_secs(20);
    let all = frames.map(|frame| 0..frame.steps.len());
    let ([good, bad], mut inputs) = (keys(frames, &all, Likeness::Command), keys(frames, &all, Likeness::Inputs));
    inputs.iter_mut().for_each(|keys| keys.sort_unstable());
    // A value that comes one draw late would pass for a missing draw and a new one.
    if good == bad && inputs[0] != inputs[1] {
        return (0..good.len()).map(|step| [Some(step); 2]).collect();
    }
    let mut rows = Vec::new();
    let likenesses = [Likeness::Inputs, Likeness::Geometry, Likeness::Function, Likeness::Command, Likeness::Act];
    pair(frames, all, &likenesses, Instant::now() + PATIENCE, &mut rows);
    rows
}

fn pair(
    frames: Both<&RecordedFrame>,
    steps: Both<Range<usize>>,
    likenesses: &[Likeness],
    deadline: Instant,
    rows: &mut Vec<Row>,
) {
    let Some((&likeness, weaker)) = likenesses.split_first().filter(|_| !steps.iter().any(Range::is_empty)) else {
        let [good, bad] = steps;
        return rows.extend(good.map(|step| [Some(step), None]).chain(bad.map(|step| [None, Some(step)])));
    };
    let [good, bad] = keys(frames, &steps, likeness);
    let mut next = [steps[0].start, steps[1].start];
    for part in similar::capture_diff_slices_deadline(Algorithm::Myers, &good, &bad, Some(deadline)) {
        let (tag, good, bad) = part.as_tag_tuple();
        let [good, bad] = [next[0]..next[0] + good.len(), next[1]..next[1] + bad.len()];
        next = [good.end, bad.end];
        match tag {
            DiffTag::Equal => rows.extend(good.zip(bad).map(|(good, bad)| [Some(good), Some(bad)])),
            _ => pair(frames, [good, bad], weaker, deadline, rows),
        }
    }
}
