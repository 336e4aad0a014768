//! What the user hears: findings, printed lines, and which programs go unchecked.

use super::source_file;
use super::writer;
use crate::context::Context;
use crate::dispatch::UNLISTED;
use crate::dispatch::findings::{self, Culprit};
use crate::facts::Live;
use crate::probe::checked::{Copy, Repeat};
use crate::report::{self, Details, Doubts, Suspects};
use crate::state::history;
use crate::state::objects::Held;
use crate::state::program::Program;
use crate::state::slots::Slot;
use glvet_core::gl::ObjectKind;
use glvet_core::gl::enums::GL_NO_ERROR;
use glvet_core::record::Weight;
use glvet_core::rules::Violation;
use glvet_core::rules::context::NameFacts;
use glvet_core::rules::shader_value::Role;
use glvet_core::rules::shader_value::finding::{Scene, stage_of};
use glvet_core::rules::shader_value::inquiry::Found;
use glvet_core::rules::shader_value::instrument::Fault;
use glvet_core::rules::shader_value::printf::Printed;
use glvet_core::rules::shader_value::target::Target;
use glvet_core::text::counted;
use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering::Relaxed};

/// A finding that is ready to be raised, once the program's own state is back.
pub struct Draft {
    violation: Violation,
    marks: Vec<(usize, usize)>,
    /// It leaves NaN or an infinity where later passes may read it.
    spreads: bool,
    /// It has read such a value from what an earlier pass wrote.
    is_from_pass: bool,
}

/// How NaN spreads through the passes of a share group.
#[derive(Default)]
pub struct Spread {
    /// The number of the last finding that has made some, or zero.
    origin: AtomicU32,
    /// The reader of a NaN may have been checked before its maker.
    readers: Suspects<()>,
}

impl Slot for Spread {
    fn end(&self) {
        self.readers.convict();
    }
}

impl Draft {
    pub fn of(
        context: &Context,
        found: &Found,
        copy: &Copy,
        target: &Target,
        originals: &[Held<Program>],
        repeat: &Repeat,
    ) -> Option<Self> {
        let (_, stage) = copy.stages.iter().find(|(role, _)| *role == found.role)?;
        let (site, sources) = (found.site, copy.sources.iter().filter(|(own, _)| *own == stage_of(found.role)));
        let text = match (site.position.file as usize).checked_sub(1) {
            Some(file) => context.driver.named_string(&stage.includes[site.shader][file])?,
            None => sources.map(|(_, text)| text.clone()).nth(site.shader)?,
        };
        let file = source_file::find(&text, site.position.line);
        let scene = Scene { stage, target, text: &text, file, is_robust: context.is_robust };
        let writer = site.source.as_ref().and_then(|source| writer::of(context, originals, source));
        let is_from_pass = writer.as_ref().is_some_and(|writer| writer.is_pass);
        let has_stage = |program: &&Held<Program>| stage_of(found.role).is_in(program.state.stages.load(Relaxed));
        let program = ObjectKind::Program.named(originals.iter().find(has_stage)?.name);
        let violation = found.violation(&scene)?.with_notes(writer.map(|writer| writer.note)).about(program);
        let area = repeat.state.as_ref().map(|state| state.reach()).filter(|_| found.role == Role::Fragment);
        let pixel = |&slot: &u32| {
            area.map(|area| {
                ((area.x + slot as i32 % area.width) as usize, (area.y + slot as i32 / area.width) as usize)
            })
        };
        let spreads = matches!(site.fault, Fault::Undefined | Fault::Infinite | Fault::Input | Fault::Output(_));
        Some(Self { violation, marks: found.evidence.slots.iter().filter_map(pixel).collect(), spreads, is_from_pass })
    }

    /// Says whether the other programs should be checked soon, since one of them may be the cause.
    pub fn raise(self, context: &Context, culprit: &Culprit, spread: &Spread) -> bool {
        let Self { violation, marks, spreads, is_from_pass } = self;
        let follows = Some(spread.origin.load(Relaxed)).filter(|&number| is_from_pass && number != 0);
        if is_from_pass && follows.is_none() {
            let usual =
                || Details { marks, ..findings::details(context, culprit, &violation, None, GL_NO_ERROR, UNLISTED) };
            let details = || findings::with_exhibits(context, culprit, usual());
            spread.readers.suspect((), &violation, Doubts::default(), &culprit.occasion(), details);
            return true;
        }
        let id = findings::warn_with(context, culprit, &violation, Details { marks, follows, ..Details::default() });
        if let Some(id) = id.filter(|_| {
            spreads && !is_from_pass && (violation.weight() != Weight::Maybe || spread.origin.load(Relaxed) == 0)
        }) {
            spread.origin.store(id.number(), Relaxed);
            if violation.weight() != Weight::Maybe {
                spread.readers.drop_charge(());
            }
        }
        false
    }
}

const MAX_LINES: usize = 1000;
static LINES: AtomicUsize = AtomicUsize::new(0);

/// That one call may print.
pub fn lines_left() -> usize {
    const MAX_OF_A_CALL: usize = 16;
    MAX_LINES.saturating_sub(LINES.load(Relaxed)).min(MAX_OF_A_CALL)
}

pub fn print(Printed { lines, dropped }: Printed) {
    lines.iter().for_each(|line| report::say(&format!("printf: {line}")));
    if dropped > 0 {
        report::say(&format!(
            "printf: dropped {} of this call; print under a condition, such as for one pixel",
            counted(dropped, "more line")
        ));
    }
    if !lines.is_empty() && LINES.fetch_add(lines.len(), Relaxed) + lines.len() >= MAX_LINES {
        report::say(&format!("printf: that was {MAX_LINES} lines, so all further ones are dropped"));
    }
}

pub fn unchecked(context: &Context, originals: &[Held<Program>], obstacle: &str) {
    const MAX_NOTES: usize = 10;
    static NOTES: AtomicUsize = AtomicUsize::new(0);
    let name = |program: &Held<Program>| {
        let built = history::last_build(context.group.owner.0, program.name).and_then(report::recall_call);
        Live::of(context).describe(ObjectKind::Program.named(program.name))
            + &built.map(|call| format!(", from {call},")).unwrap_or_default()
    };
    let names = originals.iter().map(name).collect::<Vec<_>>().join(" and ");
    match NOTES.fetch_add(1, Relaxed) {
        ..MAX_NOTES => report::say(&format!("note: the shaders of {names} are not checked as they run: {obstacle}")),
        MAX_NOTES => report::say("note: further programs whose shaders are not checked will not be listed"),
        _ => {}
    }
}
