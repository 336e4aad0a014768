//! Which frames are watched, and what is asked about each.

use super::steps::{self, Wishes};
use super::streaks::Streaks;
use super::unswapped;
use super::unused_window::{self, UnusedWindow};
use crate::context::Context;
use crate::context::surfaces::{self, Drawable};
use crate::dispatch::{Call, Completion, Observer, Observers, ProcessEvent, Typed};
use crate::probe::{self, trial};
use glvet_core::gl::enums::GL_VIEWPORT;
use glvet_core::gl::{Area, Command, Footprint};
use glvet_core::record::Weight;
use glvet_core::rules::Violation;
use glvet_core::rules::empty_draw::{Role, Setter, role, usual_role};
use glvet_core::rules::frame::contents::{self, Bare, NothingDrawn};
use glvet_core::rules::frame::fit::{self, DepthUntested};
use glvet_core::rules::frame::{Act, Barrier, Fault, Frame, Step, Window, precision};
use std::cell::{Cell, RefCell};
use std::sync::Arc;

const FIRST_FRAMES: u64 = 8;
/// A frame with more is given up, since each costs some queries.
const MAX_STEPS: usize = 500;
/// So many of a frame's first draws are searched for their matrices.
const SEARCHED_DRAWS: usize = 4;
const BLANK_SWAPS: u64 = 10;

pub struct Frames {
    wishes: Wishes,
    is_watching: Cell<bool>,
    frame: RefCell<Frame>,
    /// The place in it of the call that is running.
    running: Cell<Option<usize>>,
    streaks: RefCell<Streaks>,
    /// The window of the frames so far. What they have painted says nothing about another.
    drawable: Cell<Option<Drawable>>,
    bare: RefCell<Bare>,
    /// Its size when it was last measured. A context's first viewport is that of its window.
    size: Cell<Area>,
    /// Something has been drawn or cleared, wherever that went.
    has_rendered: Cell<bool>,
    /// Until a frame tests depth, or a draw is found to need that.
    doubts_depth_test: Cell<bool>,
    /// The frames that have cleared depth and not tested it.
    untested: Cell<u32>,
    unused_window: Arc<UnusedWindow>,
    /// The last choice of a framebuffer to draw to. Only `thorough` follows it.
    last_bind: Cell<Option<Footprint>>,
}

impl Observer for Frames {
    fn start(context: &Context) -> Option<Self> {
        let wishes = Wishes::from_settings();
        ((wishes.frames || wishes.lost_frames) && context.is_checked() && !context.is_strict).then(|| Self {
            wishes,
            is_watching: Cell::new(true),
            frame: RefCell::default(),
            streaks: Streaks::new(context).into(),
            running: Cell::new(None),
            drawable: Cell::new(None),
            bare: RefCell::default(),
            size: context
                .inspect(|| context.driver.integers(GL_VIEWPORT))
                .flatten()
                .map(Area::of)
                .unwrap_or_default()
                .into(),
            has_rendered: Cell::new(false),
            doubts_depth_test: wishes.frames_closely.into(),
            untested: Cell::new(0),
            unused_window: context.group.slots.get(),
            last_bind: Cell::new(None),
        })
    }

    fn wants(&self, command: Command, _: &dyn Typed) -> bool {
        let role = usual_role(command);
        if !self.is_watching.get() {
            return steps::takes_results(role) && unswapped::awaits_swap();
        }
        let may_bind = matches!(role, Role::Set(Setter::Framebuffer) | Role::Restore);
        steps::is_step(command, role) || (may_bind && self.wishes.lost_frames_closely)
    }

    fn before(&self, context: &Context, call: Call, typed: &dyn Typed) -> Option<Violation> {
        self.running.take();
        let role = role(call.command, call.words);
        if steps::takes_results(role) {
            unswapped::excuse();
            if !self.is_watching.get() {
                Observers::ask_again(context);
            }
        }
        if self.is_watching.get() && !context.is_only_compiling() && steps::is_step(call.command, role) {
            let is_searched = self.wishes.frames
                && context.swaps.get() > 0
                && self.frame.borrow().draws().nth(SEARCHED_DRAWS - 1).is_none();
            self.running.set(Some(self.frame.borrow().steps.len()));
            self.add(context, steps::of(context, call, typed, is_searched.then_some(self.wishes)));
            if self.wishes.lost_frames && matches!(role, Role::Draw | Role::Begin) {
                unswapped::before_draw(context, call, &self.frame.borrow(), self.wishes.lost_frames_closely);
            }
        }
        None
    }

    fn after(&self, context: &Context, call: Call, typed: &dyn Typed, completion: &mut Completion) {
        match role(call.command, call.words) {
            _ if completion.has_failed => _ = self.forget_failed_picture(),
            Role::Draw if self.doubts_depth_test.get() => _ = self.try_depth_test(context, call, typed),
            Role::Set(_) if !context.is_only_compiling() => self.last_bind.set(Some(call.footprint(context))),
            Role::Restore | Role::CallList => self.last_bind.set(None),
            _ => {}
        }
    }

    fn at_swap(&self, context: &Context, function: &'static str) {
        let (frame, number) = (self.frame.take(), context.swaps.get() + 1);
        if self.is_watching.get() && self.wishes.frames {
            self.judge(context, &frame, function);
        }
        if self.wishes.lost_frames {
            self.unused_window.at_swap(
                context,
                &frame,
                function,
                self.last_bind.get(),
                self.wishes.lost_frames_closely,
            );
        }
        let period = if self.wishes.frames_closely || self.wishes.lost_frames_closely { 16 } else { 256 };
        let is_due = number < FIRST_FRAMES || number.is_power_of_two() || number.is_multiple_of(period);
        let is_open = self.streaks.borrow().is_open() || self.unused_window.is_open(context);
        self.watch(context, is_due || is_open || !self.has_rendered.get());
    }

    fn in_process(event: ProcessEvent) {
        unswapped::in_process(event);
        unused_window::in_process(event);
    }

    /// Another context may now read what this one has drawn, or this one may go on in another window.
    fn flush(&self, context: &Context) {
        let is_between_draws =
            self.frame.borrow().steps.last().is_some_and(|last| !matches!(last.act, Act::Barrier(_)));
        if is_between_draws {
            self.follow_drawable();
            self.add(
                context,
                Step { framebuffer: 0, act: Act::Barrier(Barrier::Plain), area: Step::EVERYWHERE, call: Footprint(0) },
            );
        }
    }
}

impl Frames {
    fn watch(&self, context: &Context, is_wanted: bool) {
        if !is_wanted {
            self.bare.borrow_mut().paint(Step::EVERYWHERE);
            self.last_bind.take();
        }
        if self.is_watching.replace(is_wanted) != is_wanted {
            Observers::ask_again(context);
        }
    }

    fn add(&self, context: &Context, step: Step) {
        let mut frame = self.frame.borrow_mut();
        // GLFW clears and swaps once while it makes a window.
        let is_greeting = context.swaps.get() == 0 && frame.steps.is_empty() && matches!(step.act, Act::Clear { .. });
        if !is_greeting
            && (step.framebuffer != 0 || !matches!(step.act, Act::Barrier(_)))
            && !self.has_rendered.replace(true)
        {
            self.streaks.borrow().refute(&NothingDrawn);
        }
        if step.may_deliver() {
            self.unused_window.refute();
        }
        frame.steps.push(step);
        if frame.steps.len() > MAX_STEPS {
            frame.steps = Vec::new();
            self.streaks.borrow_mut().follow(context, Vec::new());
            self.stop_doubting_depth_test();
            self.unused_window.refute();
            // A program may fill many textures before its first draw to the window.
            if self.wishes.lost_frames_closely && unswapped::awaits_first_draw() {
                frame.steps.push(Step {
                    framebuffer: 0,
                    act: Act::Unknown,
                    area: Step::EVERYWHERE,
                    call: Footprint(0),
                });
            } else {
                self.watch(context, false);
            }
        }
    }

    /// One for the window stays, since its own finding says why the window is empty.
    fn forget_failed_picture(&self) -> Option<()> {
        let mut frame = self.frame.borrow_mut();
        let step = frame.steps.get_mut(self.running.take()?).filter(|step| step.framebuffer != 0)?;
        step.act = Act::Barrier(Barrier::Plain);
        Some(())
    }

    /// `None` unless the context has had one window only, and has had it to itself.
    fn follow_drawable(&self) -> Option<Drawable> {
        let now = surfaces::drawable()?;
        let first = self.drawable.get().unwrap_or(now);
        let is_shared = now.is_shared || first.is_shared || first.handle != now.handle;
        self.drawable.set(Some(Drawable { is_shared, ..now }));
        self.drawable.get().filter(|_| !is_shared)
    }

    fn judge(&self, context: &Context, frame: &Frame, function: &'static str) {
        let drawable = self.follow_drawable();
        if !self.has_rendered.get() && context.swaps.get() == BLANK_SWAPS && drawable.is_some() {
            self.streaks.borrow().hold_against_swap(context, &NothingDrawn {}.into(), function);
        }
        let mut faults: Vec<_> =
            fit::no_depth_buffer(frame).into_iter().chain(precision::coarse_floats(frame)).collect();
        if let Some(drawable) = drawable {
            faults.extend(contents::wiped(frame));
            // The other functions show only a part, and keep the rest.
            faults.extend(self.of_window(context, frame, drawable, function.ends_with("SwapBuffers")));
        }
        self.streaks.borrow_mut().follow(context, faults);
        self.weigh_depth_test(context, frame);
    }

    fn of_window(&self, context: &Context, frame: &Frame, drawable: Drawable, shows_all: bool) -> Vec<Fault> {
        let mut bare = self.bare.borrow_mut();
        if self.has_rendered.get() {
            frame.steps.iter().filter(|step| step.may_paint_window()).for_each(|step| bare.paint(step.area));
        }
        let of_area =
            |area| contents::fraction(frame, area).or_else(|| bare.unpainted(frame, area)).filter(|_| shows_all);
        // Measuring waits for the frame, so the default level does it only to confirm a fault.
        let is_measured =
            (self.wishes.frames_closely || of_area(self.size.get()).is_some()) && steps::may_probe(context);
        let with_depth = self.wishes.frames_closely && frame.draws().any(|(_, draw)| draw.perspective.is_some());
        let window = is_measured.then(|| probe::window(context, drawable.is_translucent, with_depth)).flatten();
        let Some(window @ Window { area, .. }) = window else { return Vec::new() };
        self.size.set(area);
        [of_area(area), fit::see_through(frame, &window), fit::coarse_depth(frame, &window)]
            .into_iter()
            .flatten()
            .collect()
    }

    fn stop_doubting_depth_test(&self) {
        self.doubts_depth_test.set(false);
        self.streaks.borrow().refute(&DepthUntested);
    }

    fn weigh_depth_test(&self, context: &Context, frame: &Frame) {
        const FRAMES: u32 = 3;
        if fit::may_test_depth(frame) {
            self.stop_doubting_depth_test();
        } else if let Some(fault) = fit::depth_untested(frame).filter(|_| self.doubts_depth_test.get()) {
            self.untested.update(|frames| frames + 1);
            let is_sure = fault.violation.weight() != Weight::Maybe;
            if self.untested.get() == FRAMES || (is_sure && self.untested.get() > FRAMES) {
                self.streaks.borrow().hold(context, fault);
                self.doubts_depth_test.set(!is_sure);
            }
        }
    }

    fn try_depth_test(&self, context: &Context, call: Call, typed: &dyn Typed) -> Option<()> {
        let index = self.running.take()?;
        self.frame.borrow().steps.get(index)?.drawing()?.may_lack_depth_test().then_some(())?;
        let draw = typed.effect()?.as_draw()?;
        Observers::of(context).each(|observer| observer.end_queries(context));
        let state = trial::repeatable(context, &draw)?;
        let needs_it = context.with_tools(|scope| trial::needs_depth_test(scope, &state, &|| _ = call.forward()));
        if let Act::Draw(drawing) = &mut self.frame.borrow_mut().steps.get_mut(index)?.act {
            drawing.needs_depth_test = needs_it;
        }
        Some(())
    }
}
