//! What happens to a finding: it is expected, counted as a repeat, silenced or written.

use super::arguments::{self, Arguments};
use super::ledger::{Cause, FindingId, Hold, Key, LEDGER, MAX_AT_A_SITE};
use super::process::{append_to_own_run, settings, speak_for};
use super::stack::{self, Place, Site};
use super::{origin, terminal, watch};
use crate::system::cpu;
use crate::system::stack::with_room;
use glvet_core::gl::enums::{GL_INVALID_ENUM, GL_NO_ERROR};
use glvet_core::gl::{Api, Command, Enum, Footprint, Need};
use glvet_core::picture::{Geometry, Picture, ShaderText, Table};
use glvet_core::record::{Finding, Leak, Outcome, Record, Weight, site_index};
use glvet_core::rules::Violation;
use glvet_core::rules::context::expectation::LeftOpen;
use glvet_core::settings::OnError;
use std::hash::{BuildHasher, Hasher};

/// What a finding says beyond its rule. It is gathered only for a finding that someone will read.
#[derive(Default)]
pub struct Details {
    pub arguments: Arguments,
    pub object: Option<String>,
    pub error: u32,
    pub outcome: Option<Outcome>,
    pub driver_error: u32,
    pub notes: Vec<String>,
    pub leak: Option<Leak>,
    pub groups: Vec<String>,
    pub frame: Option<u64>,
    pub pictures: Vec<Picture>,
    /// The pixels to mark on the picture of the target.
    pub marks: Vec<(usize, usize)>,
    pub geometry: Option<Geometry>,
    pub tables: Vec<Table>,
    pub shaders: Vec<ShaderText>,
    /// The [`FindingId::number`] of a finding that has led to this one.
    pub follows: Option<u32>,
    /// Where the violation names none.
    pub mistake: Option<u64>,
    /// The call that made the mistake, and raised no error.
    pub origin: Option<Footprint>,
    /// It is not written until [`settle_picture`].
    pub awaits_picture: bool,
}

/// A finding that is ready for the ledger.
pub(super) struct Draft {
    pub key: Key,
    pub finding: Finding,
    pub cause: Cause,
}

/// The call that a finding is about.
pub struct Occasion<'a> {
    pub name: &'static str,
    /// Where they are known.
    pub arguments: Option<(Command, &'a [u64])>,
    pub site: Site,
}

impl Occasion<'_> {
    pub fn without_arguments(name: &'static str, site: Site) -> Self {
        Self { name, arguments: None, site }
    }

    /// For a call that has long returned.
    pub fn of(call: Footprint) -> Option<Self> {
        let (command, place) = stack::place_of(call)?;
        Some(Self::without_arguments(command.name(), Site::Kept(place)))
    }

    /// The arguments whose values make another finding: the enums, where one of them is what is wrong.
    fn telling_arguments(&self, violation: &Violation) -> impl Iterator<Item = (&'static str, u32)> {
        let is_about_an_enum = [violation.rule().error, violation.specified_error()].contains(&GL_INVALID_ENUM);
        self.arguments
            .filter(|_| is_about_an_enum)
            .into_iter()
            .flat_map(|(command, words)| arguments::enums(command, words))
    }

    fn key(&self, violation: &Violation, place: &Place) -> Key {
        let mut enums = foldhash::quality::FixedState::default().build_hasher();
        self.telling_arguments(violation).for_each(|(_, value)| enums.write_u32(value));
        violation.variant().inspect(|variant| enums.write_u64(*variant));
        Key::new(violation, self.name, place, enums.finish())
    }
}

/// Reports a violation, and stops the program if the user asked for that. A repeat is only counted.
pub fn raise(violation: &Violation, occasion: &Occasion, details: impl FnOnce() -> Details) -> Option<FindingId> {
    let settings = settings();
    if !settings.checks(violation.rule()) || watch::is_expected(violation, occasion.name, report_left_open) {
        return None;
    }
    let place = occasion.site.place(occasion.name);
    let (key, repeated) = {
        let mut ledger = LEDGER.lock();
        let key = ledger.resolve(occasion.key(violation, &place));
        (key, ledger.repeat(key))
    };
    // No lock is held while the details are gathered, which calls the driver, or while the program is told.
    let enter_new = || {
        let details = details();
        let hold = match details.awaits_picture {
            true => Hold::Picture,
            false if violation.is_provisional() => Hold::Pass,
            false => Hold::None,
        };
        enter(Draft::new(violation, occasion, key, &place, details), hold)
    };
    let id = repeated.or_else(|| with_room(enter_new))?;
    if !id.is_suppressed() {
        stop(violation.weight());
    }
    Some(id)
}

/// The finding that [`raise`] would report, for [`enter`] to take later.
pub(super) fn draft(violation: &Violation, occasion: &Occasion, details: impl FnOnce() -> Details) -> Option<Draft> {
    if !settings().checks(violation.rule()) || watch::is_expected(violation, occasion.name, report_left_open) {
        return None;
    }
    let place = occasion.site.place(occasion.name);
    let key = occasion.key(violation, &place);
    Some(with_room(|| Draft::new(violation, occasion, key, &place, details())))
}

impl Draft {
    fn new(violation: &Violation, occasion: &Occasion, key: Key, place: &Place, details: Details) -> Self {
        let mistake = violation.mistake().or(details.mistake);
        let origin = details.origin.and_then(stack::place_of).map(|(command, place)| {
            let occasion = Occasion::without_arguments(command.name(), Site::Kept(place.clone()));
            // One line may build many shaders.
            let key = Key::new(violation, occasion.name, &place, mistake.unwrap_or(0));
            Box::new((key, finding(violation, &occasion, key, &place, Details::default())))
        });
        let cause = Cause { follows: details.follows, mistake, origin };
        Self { key, finding: finding(violation, occasion, key, place, details), cause }
    }
}

pub(super) fn enter(Draft { key, mut finding, cause }: Draft, hold: Hold) -> Option<FindingId> {
    let id = LEDGER.lock().add(key, &mut finding, cause, hold)?;
    if !id.is_suppressed() {
        watch::notify(&finding);
    }
    Some(id)
}

/// Reports a crash on behalf of `process`, from a copy of it, together with all that it had yet to write.
/// None of the program's code may run, so no expectation and no callback hears of it.
pub fn raise_last(process: u32, violation: &Violation, occasion: &Occasion, details: Details) {
    speak_for(process);
    let place = occasion.site.place(occasion.name);
    let key = occasion.key(violation, &place);
    let mut finding = finding(violation, occasion, key, &place, details);
    let mut ledger = LEDGER.lock();
    ledger.write_repeats();
    ledger.add(key, &mut finding, Cause::default(), Hold::None);
    ledger.silenced.write();
}

pub(super) fn report_left_open(pattern: String, begun_at: usize) {
    let occasion = Occasion::without_arguments("glvet_expect_begin", Site::Earlier(begun_at));
    raise(&LeftOpen { pattern }.into(), &occasion, Details::default);
}

/// Writes out the provisional findings, which nothing has excused.
pub fn release_provisional() {
    LEDGER.lock().release_provisional();
}

pub fn settle_picture(id: FindingId, is_seen: bool) {
    LEDGER.lock().settle_picture(id, is_seen);
}

pub fn withdraw_provisional() {
    LEDGER.lock().withdraw_provisional();
}

/// Whether this would only add to the count of an earlier finding.
pub fn is_repeat(violation: &Violation, occasion: &Occasion) -> bool {
    let key = occasion.key(violation, &occasion.site.place(occasion.name));
    LEDGER.lock().is_repeat(key)
}

fn finding(violation: &Violation, occasion: &Occasion, key: Key, place: &Place, details: Details) -> Finding {
    let crowd = key.is_crowd().then(|| {
        format!(
            "this site has had {MAX_AT_A_SITE} different findings, so all further ones count as repeats of this one"
        )
    });
    let rule = violation.rule();
    let is_new = |shader: &ShaderText| violation.shaders().iter().all(|own| own.text != shader.text);
    let name = |error| (error != GL_NO_ERROR).then(|| Enum(error).to_string());
    Finding {
        rule: rule.id.into(),
        severity: violation.reported_severity(),
        maybe: violation.weight() == Weight::Maybe,
        command: occasion.name.into(),
        call: details.arguments.call,
        arguments: details.arguments.values.into(),
        message: violation.message(),
        gl_error: name(details.error),
        stack: place.stack(),
        object: details.object,
        outcome: details.outcome,
        driver_error: name(details.driver_error),
        notes: violation.notes().iter().cloned().chain(details.notes).chain(crowd).collect(),
        help: violation.help(),
        leak: details.leak,
        fold: Some(key.fold()),
        follows: None,
        told_apart_by: occasion.telling_arguments(violation).map(|(name, _)| name.into()).collect(),
        variant: violation.variant().map(|variant| format!("{variant:016x}")),
        crowded: key.is_crowd(),
        program: origin::command_line(),
        groups: details.groups,
        frame: details.frame,
        pictures: details.pictures,
        geometry: details.geometry,
        tables: details.tables,
        shaders: violation.shaders().iter().cloned().chain(details.shaders.into_iter().filter(is_new)).collect(),
    }
}

fn stop(weight: Weight) {
    match settings().on_error {
        OnError::Trap if weight <= settings().traps_on => cpu::breakpoint(),
        OnError::Abort if weight == Weight::Error => {
            LEDGER.lock().write_repeats();
            std::process::abort();
        }
        _ => {}
    }
}

/// Such as "glTexStorage2D at load (a.c:9) [texture-format/unsized]", for a [`FindingId::number`].
pub fn recall(number: u32) -> Option<String> {
    let earlier = LEDGER.lock().recall(number)?;
    Some(format!("{} at {} [{}]", earlier.command, terminal::shown(&earlier.site), earlier.rule))
}

/// Such as "glDeleteBuffers at unload (a.c:9)". A thin wrapper says little, so its caller is named too.
pub fn recall_call(call: Footprint) -> Option<String> {
    let (command, place) = stack::place_of(call)?;
    Some(recall_place(command.name(), &place))
}

/// The same for a function that is not GL's.
pub fn recall_place(function: &str, place: &Place) -> String {
    let (stack, mut text, mut link) = (place.stack(), function.to_owned(), " at");
    for frame in stack.iter().filter(|frame| !frame.glue).take(3) {
        text += &format!("{link} {}", terminal::shown(frame));
        link = ", from";
        if !frame.is_thin {
            break;
        }
    }
    text
}

pub fn need(api: Api, need: Need, command: &'static str, site: &Site) {
    let stack = site.place(command).stack();
    let site = stack.get(site_index(&stack)).cloned().unwrap_or_default();
    append_to_own_run(Record::Need { api, need, site });
}
