//! Finds lines whose living objects grow from frame to frame.
//!
//! It belongs to the default level, so it watches as little as it can: see [`Phase`].

mod account;
mod events;

use crate::context::Context;
use crate::dispatch::{Call, Completion, Observer, Observers, Typed};
use crate::facts::Cached;
use crate::report::{self, Details, Occasion, Site};
use account::{Account, Line};
use glvet_core::gl::Command;
use glvet_core::rules::draw::{DrawFacts, Work};
use glvet_core::rules::growth::pile::{Kind, PERIOD, PilesUp};
use std::cell::{Cell, RefCell};
use std::sync::atomic::Ordering::Relaxed;

/// What these make is part of starting up.
const FIRST_FRAMES: u64 = 8;
/// A program that makes more objects than this in a period is watched only for a part of the time.
const MANY_OBJECTS: u64 = 16 * PERIOD;
const REST: u64 = 14 * PERIOD;
/// So many of a line's objects are looked for in the driver, if some may have been deleted unseen.
const SAMPLE: usize = 16;

pub struct Growth {
    phase: Cell<Phase>,
    frame: Cell<u64>,
    phase_ends: Cell<u64>,
    /// Since the last rest.
    periods: Cell<u64>,
    account: RefCell<Account>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    /// No call is watched.
    Resting,
    /// Calls that make and delete objects are.
    Counting,
    /// So are those that use them or give them storage, for the one period before a line is judged.
    Examining,
}

impl Observer for Growth {
    fn start(context: &Context) -> Option<Self> {
        (context.is_checked() && report::settings().checks(&PilesUp)).then(|| Self {
            phase: Cell::new(Phase::Resting),
            frame: Cell::new(0),
            phase_ends: Cell::new(FIRST_FRAMES),
            periods: Cell::new(0),
            account: RefCell::default(),
        })
    }

    fn wants(&self, command: Command, typed: &dyn Typed) -> bool {
        match self.phase.get() {
            Phase::Resting => false,
            Phase::Counting => events::makes_or_deletes(command, typed),
            Phase::Examining => {
                events::makes_or_deletes(command, typed)
                    || events::allocates(typed)
                    || events::use_of(command).is_some()
            }
        }
    }

    fn after(&self, context: &Context, call: Call, typed: &dyn Typed, completion: &mut Completion) {
        if completion.has_failed {
            return;
        }
        let (account, frame) = (&mut *self.account.borrow_mut(), self.frame.get());
        let mut place = None;
        events::for_each_made(call, typed, completion.result, |key| {
            let place = place.get_or_insert_with(|| call.site().place(call.command.name()));
            account.add(key, frame, call.command, place, || call.footprint(context));
        });
        events::for_each_deleted(call, typed, |deleted| account.remove(deleted));
        if self.phase.get() != Phase::Examining {
            return;
        }
        if let Some(how) = events::use_of(call.command) {
            account.note_use(how, call, frame, || may_sample(context));
        } else if !context.is_only_compiling()
            && let Some((object, bytes)) = typed.effect().and_then(|effect| effect.allocated(context))
        {
            account.set_size(events::key(object.kind, object.name), bytes);
        }
    }

    fn at_swap(&self, context: &Context, _: &'static str) {
        let frame = self.frame.get() + 1;
        self.frame.set(frame);
        if frame < self.phase_ends.get() {
            return;
        }
        let next = if self.phase.get() == Phase::Resting { Phase::Counting } else { self.end_period(context) };
        self.phase_ends.set(frame + if next == Phase::Resting { REST } else { PERIOD });
        if self.phase.replace(next) != next {
            Observers::ask_again(context);
        }
    }
}

impl Growth {
    /// Gives the next phase.
    fn end_period(&self, context: &Context) -> Phase {
        // It is taken out of its cell, since a finding may run the program's callback, and that may call GL.
        let mut account = self.account.take();
        account.end_period();
        if self.phase.get() == Phase::Examining {
            account.sum_bytes(self.frame.get());
            judge(context, &mut account);
        }
        self.periods.update(|periods| periods + 1);
        // In the first period even a stream grows, by the objects that it has in flight.
        let is_level = self.periods.get() >= 2 && account.lines.iter().all(|line| line.trend.periods < 2);
        if is_level && account.made > MANY_OBJECTS {
            self.periods.set(0);
            return Phase::Resting;
        }
        let is_due = account.lines.iter().any(|line| line.trend.is_judged_after_next_period());
        account.begin_period();
        self.account.replace(account);
        if is_due { Phase::Examining } else { Phase::Counting }
    }
}

/// False only if the programs in use are known to have no sampler.
fn may_sample(context: &Context) -> bool {
    let (mut programs, mut samplers) = (0, 0);
    let known = Cached::of(context).for_each_interface(Work::Draw, |_, _, uniforms| {
        programs += 1;
        samplers += uniforms.len();
    });
    known.is_none() || programs == 0 || samplers > 0
}

fn judge(context: &Context, account: &mut Account) {
    let lines = &account.lines;
    let is_used = |line: &Line| {
        let mut in_use = lines.iter().filter(|other| other.usage.includes_old_objects());
        line.usage.includes_old_objects()
            || in_use.any(|other| other.trend.periods > 1 && other.kind.can_hold(line.kind))
    };
    let mut unused: Vec<usize> = (0..lines.len()).filter(|&at| lines[at].trend.is_steady()).collect();
    unused.retain(|&at| !is_used(&lines[at]) && are_alive(context, account, at));

    let mut reported = Vec::new();
    while let Some(&leak) = unused.iter().find(|&&at| lines[at].trend.is_leak(lines[at].kind, lines[at].usage)) {
        // A framebuffer and its texture, which began to pile up together, are one mistake.
        let mut group = vec![leak];
        unused.retain(|&at| at != leak);
        while let Some(next) = unused.iter().position(|&at| group.iter().any(|&of| go_together(&lines[of], &lines[at])))
        {
            group.push(unused.remove(next));
        }
        group.sort_by_key(|&at| (std::cmp::Reverse(lines[at].usage.bytes), at));
        raise(context, &group.iter().map(|&at| &lines[at]).collect::<Vec<_>>());
        reported.extend(group);
    }
    reported.into_iter().for_each(|at| account.forget(at));
}

fn go_together(one: &Line, other: &Line) -> bool {
    one.trend.periods == other.trend.periods && (one.kind.can_hold(other.kind) || other.kind.can_hold(one.kind))
}

/// The other contexts of a share group are not watched, and one of them may do the deleting.
fn are_alive(context: &Context, account: &Account, line: usize) -> bool {
    if !context.group.is_shared.load(Relaxed) && !context.group.is_partly_seen() {
        return true;
    }
    let exists = |(kind, name)| match kind {
        Kind::Object(kind) => context.driver.exists(kind.named(name as u32)),
        Kind::Sync => context.driver.is_sync(name as usize),
        Kind::List => None,
    };
    let all_exist = || account.objects_of(line).take(SAMPLE).all(|key| exists(key) == Some(true));
    !context.has_mode() && context.inspect(all_exist) == Some(true)
}

/// One finding, at the first of the lines.
fn raise(context: &Context, lines: &[&Line]) {
    let Some((line, others)) = lines.split_first() else { return };
    let note = |other: &&Line| {
        let origin = report::recall_call(other.footprint).unwrap_or_else(|| other.command.name().into());
        format!("with them pile up {}, from {origin}", other.trend.objects(other.kind))
    };
    report::raise(
        &line.trend.violation(line.kind, line.usage),
        &Occasion::without_arguments(line.command.name(), Site::Kept(line.place.clone())),
        || Details { notes: others.iter().map(note).collect(), frame: Some(context.swaps.get()), ..Details::default() },
    );
}
