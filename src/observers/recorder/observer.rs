//! Which calls are steps, and when a frame ends.

use super::journal::Journal;
use super::setters::{Key, Setters, Stamp};
use super::sites;
use super::step::{self, Instruments, Open};
use crate::context::{Context, mode};
use crate::dispatch::{Call, Completion, Observer, Observers, ProcessEvent, Recording, Typed};
use crate::report::{self, FindingId};
use glvet_core::any_of;
use glvet_core::gl::enums::*;
use glvet_core::gl::{Command, Footprint};
use glvet_core::record::Weight;
use glvet_core::recorded::Act;
use glvet_core::rules::Violation;
use glvet_core::rules::draw::arguments::Draw;
use glvet_core::rules::empty_draw::{Role, usual_role};
use parking_lot::Mutex;
use std::cell::{Cell, RefCell};
use std::sync::{LazyLock, OnceLock};
use std::time::Duration;

static JOURNAL: LazyLock<Mutex<Journal>> = LazyLock::new(Mutex::default);
/// The process that records, with the renderer and the version of its last step. A forked child does not record.
static PROCESS: OnceLock<u32> = OnceLock::new();
static SETUP: Mutex<[String; 2]> = Mutex::new([const { String::new() }; 2]);

pub struct Recorder {
    setup: [String; 2],
    setters: RefCell<Setters>,
    instruments: RefCell<Instruments>,
    open: RefCell<Option<Open>>,
    primitive: RefCell<Option<Recording>>,
    /// The running call reads what it should not, so it is not made again.
    is_unsafe: Cell<bool>,
    is_over: Cell<bool>,
}

fn act_of(command: Command) -> Option<Act> {
    match usual_role(command) {
        _ if matches!(command.canonical(), any_of!(glDispatchCompute glDispatchComputeIndirect)) => Some(Act::Dispatch),
        Role::Draw | Role::Begin | Role::Render | Role::CallList => Some(Act::Draw),
        Role::Clear(..) => Some(Act::Clear),
        Role::Blit => Some(Act::Blit),
        _ => None,
    }
}

fn footprint(call: Call) -> Footprint {
    report::footprint(call.command, &call.site(), true)
}

/// GLFW clears and swaps once while it makes a window.
fn is_toolkits_own(call: Call) -> bool {
    let caller = call.site().place(call.command.name()).stack().into_iter().next();
    caller.is_some_and(|caller| {
        [caller.module, caller.function]
            .iter()
            .flatten()
            .any(|name| name.contains("libglfw") || name.starts_with("_glfw"))
    })
}

impl Observer for Recorder {
    fn start(context: &Context) -> Option<Self> {
        report::settings().frame_folder.as_ref().filter(|_| context.is_checked() && !context.is_strict)?;
        (*PROCESS.get_or_init(std::process::id) == std::process::id()).then(|| Self {
            setup: [GL_RENDERER, GL_VERSION].map(|query| context.driver.string(query).unwrap_or_default()),
            setters: Setters::new(context).into(),
            instruments: RefCell::default(),
            open: RefCell::default(),
            primitive: RefCell::default(),
            is_unsafe: Cell::new(false),
            is_over: Cell::new(false),
        })
    }

    fn wants(&self, command: Command, _: &dyn Typed) -> bool {
        !self.is_over.get() && command != Command::glGetError
    }

    fn before(&self, context: &Context, call: Call, typed: &dyn Typed) -> Option<Violation> {
        let (journal, footprint) = (&mut *JOURNAL.lock(), footprint(call));
        journal.sites.add(call, footprint, sites::digest(context, call));
        if context.is(mode::PRIMITIVE | mode::MAYBE_PRIMITIVE) {
            self.primitive
                .borrow_mut()
                .iter_mut()
                .filter(|_| call.command != Command::glEnd)
                .for_each(Recording::spoil);
            return None;
        }
        self.open.take();
        self.is_unsafe.set(false);
        if usual_role(call.command) == Role::Read && journal.is_full() && !context.has_mode() {
            step::catch_up(context, journal, None);
        }
        let act = act_of(call.command).filter(|_| !context.has_mode())?;
        journal.has_begun = journal.has_begun || !is_toolkits_own(call);
        if journal.has_begun && journal.is_wanted() {
            SETUP.lock().clone_from(&self.setup);
            let draw = match usual_role(call.command) {
                Role::Begin => Some(Draw::immediate(call.argument(0))),
                _ if call.command.name().starts_with("glRect") => Some(Draw::immediate(GL_POLYGON)),
                _ => typed.effect().and_then(|effect| effect.as_draw()),
            };
            let (setters, instruments) = (&self.setters.borrow(), &mut self.instruments.borrow_mut());
            self.open.replace(Some(Open::begin(context, journal, setters, instruments, (call, footprint), act, draw)));
        }
        None
    }

    fn after(&self, context: &Context, call: Call, _: &dyn Typed, completion: &mut Completion) {
        if call.command == Command::glBegin && context.is(mode::PRIMITIVE) {
            self.primitive.replace(self.open.borrow().as_ref().map(|_| Recording::new(call)));
            return;
        }
        let journal = &mut *JOURNAL.lock();
        if !context.is(mode::PRIMITIVE | mode::MAYBE_PRIMITIVE)
            && let Some(open) = self.open.take()
        {
            let redraw: &dyn Fn() = &|| _ = call.forward();
            open.finish(
                context,
                journal,
                &mut self.instruments.borrow_mut(),
                Some(redraw).filter(|_| !completion.has_failed && !self.is_unsafe.get()),
            );
        }
        if !completion.has_failed {
            self.setters.borrow_mut().follow(context, call, Stamp { call: footprint(call), frame: journal.number() });
        }
    }

    fn within_primitive(&self, context: &Context, call: Call) {
        let (journal, footprint, digest) = (&mut *JOURNAL.lock(), footprint(call), sites::digest(context, call));
        journal.sites.add(call, footprint, digest);
        let (setters, stamp) = (&mut *self.setters.borrow_mut(), Stamp { call: footprint, frame: journal.number() });
        let (open, primitive) = (&mut *self.open.borrow_mut(), &mut *self.primitive.borrow_mut());
        let Some((open, recording)) = open.as_mut().zip(primitive.as_mut()) else {
            return setters.follow(context, call, stamp);
        };
        let is_current = |key: &Key| matches!(key, Key::Current(_));
        let before: Vec<_> = open
            .items
            .iter()
            .filter_map(|item| item.key.filter(|key| is_current(key) && recording.vertices == 0))
            .map(|key| (key, setters.time_of(key)))
            .collect();
        setters.follow(context, call, stamp);
        // A value that is set before the first vertex leaves nothing of the one that was current.
        open.items
            .retain(|item| !before.iter().any(|&(key, time)| item.key == Some(key) && setters.time_of(key) != time));
        open.add_to_primitive(call, footprint, digest);
        recording.add(call);
    }

    fn after_primitive(&self, context: &Context, end: Option<Call>) {
        let Some((mut open, recording)) = self.open.take().zip(self.primitive.take()) else { return };
        open.state.iter_mut().for_each(|state| state.vertices = Some(recording.vertices));
        let recording = &recording;
        let redraw = end
            .filter(|_| recording.is_whole() && !self.is_unsafe.get())
            .map(|end| move || recording.replay(false, end));
        open.finish(
            context,
            &mut JOURNAL.lock(),
            &mut self.instruments.borrow_mut(),
            redraw.as_ref().map(|redraw| redraw as _),
        );
    }

    fn on_finding(&self, _: &Context, _: Command, violation: &Violation, _: Option<FindingId>) {
        let is_about_memory = matches!(violation.rule().family(), "vertex-input" | "block" | "memory")
            && violation.weight() != Weight::Maybe;
        self.is_unsafe.set(self.is_unsafe.get() || is_about_memory || violation.weight() == Weight::Error);
    }

    fn at_swap(&self, context: &Context, _: &'static str) {
        let journal = &mut *JOURNAL.lock();
        if !context.has_mode() {
            Observers::of(context).each(|observer| observer.end_queries(context));
            step::catch_up(context, journal, Some(0));
        }
        self.instruments.borrow_mut().forget_depth();
        journal.end_frame(&SETUP.lock());
        if journal.is_over() && !self.is_over.replace(true) {
            Observers::ask_again(context);
        }
    }

    fn in_process(event: ProcessEvent) {
        if event == ProcessEvent::Exit && PROCESS.get() == Some(&std::process::id()) {
            // Another thread may have been stopped while it held the lock.
            JOURNAL
                .try_lock_for(Duration::from_secs(1))
                .into_iter()
                .for_each(|mut journal| journal.end_frame(&SETUP.lock()));
        }
    }
}
