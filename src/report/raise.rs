//! What happens to a finding, from the start of the process to its end.

use super::arguments::Arguments;
use super::ledger::{self, FindingId, Key, LEDGER};
use super::process::{append, settings};
use super::stack::{self, Site};
use super::{origin, output, terminal, watch};
use glvet_core::gl::Enum;
use glvet_core::gl::enums::GL_NO_ERROR;
use glvet_core::record::{Finding, Frame, Leak, Outcome, Record, Severity};
use glvet_core::rules::{Violation, former_id};
use glvet_core::settings::OnError;
use glvet_core::suppress::Candidate;
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Normally first called at load time, but another library's constructor may call GL before that.
pub fn start() {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| {
        origin::at_start();
        ledger::survive_forks();
        stack::survive_forks();
        std::panic::set_hook(Box::new(|panic| output::say(&format!("internal error, please report it: {panic}"))));
    });
}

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
}

/// Reports a violation, and stops the program if the user asked for that. A repeat is only counted.
pub fn raise(
    violation: &Violation,
    command: &'static str,
    site: Site,
    details: impl FnOnce() -> Details,
) -> Option<FindingId> {
    let (rule, settings) = (violation.rule(), settings());
    if !settings.checks(rule) {
        return None;
    }
    let ids = || -> Vec<_> {
        let error = violation.specified_error();
        [rule.id].into_iter().chain(former_id(rule.id, command, error)).collect()
    };
    let key = Key::new(violation, command, site.address);
    let id = {
        let mut ledger = LEDGER.lock();
        if !ledger.watchers.expectations.is_empty() && ledger.watchers.is_expected(&ids()) {
            return None;
        }
        ledger.repeat(key)
    };
    // No lock is held from here on: these steps call the driver, the loader and the program.
    let id = id.unwrap_or_else(|| {
        let stack = site.stack();
        let candidate = Candidate { ids: &ids(), command, arguments: &Default::default(), stack: &stack };
        if settings.suppressions.lines().iter().any(|line| line.matches(&candidate)) {
            return LEDGER.lock().suppress(key, &stack);
        }
        let finding = finding(violation, command, stack, details());
        let id = LEDGER.lock().add(key, &finding, violation.is_provisional());
        watch::notify(&finding);
        id
    });
    if violation.severity() == Severity::Error && !id.is_suppressed() {
        stop(settings.on_error);
    }
    Some(id)
}

/// Writes out the provisional findings, which nothing has excused.
pub fn release_provisional() {
    LEDGER.lock().release_provisional();
}

pub fn withdraw_provisional() {
    LEDGER.lock().withdraw_provisional();
}

/// Whether this would only add to the count of an earlier finding.
pub fn is_repeat(violation: &Violation, command: &'static str, site: Site) -> bool {
    LEDGER.lock().is_repeat(Key::new(violation, command, site.address))
}

fn finding(violation: &Violation, command: &str, stack: Vec<Frame>, details: Details) -> Finding {
    let rule = violation.rule();
    let name = |error| (error != GL_NO_ERROR).then(|| Enum(error).to_string());
    Finding {
        rule: rule.id.into(),
        severity: violation.severity(),
        command: command.into(),
        call: details.arguments.call,
        arguments: details.arguments.values.into(),
        message: violation.message(),
        gl_error: name(details.error),
        stack,
        object: details.object,
        outcome: details.outcome,
        driver_error: name(details.driver_error),
        notes: violation.notes().iter().cloned().chain(details.notes).collect(),
        help: rule.help(),
        leak: details.leak,
        ..Finding::default()
    }
}

fn stop(on_error: OnError) {
    match on_error {
        OnError::Block | OnError::Forward => {}
        // SAFETY: a breakpoint instruction. It leaves fewer frames above the caller's than `raise` would.
        OnError::Trap => unsafe { std::arch::asm!("int3", "nop", options(nomem, nostack)) },
        OnError::Abort => {
            LEDGER.lock().write_repeats();
            std::process::abort();
        }
    }
}

/// Such as "glTexStorage2D at load (a.c:9) [texture-format/unsized]", for a [`FindingId::number`].
pub fn recall(number: u32) -> Option<String> {
    let earlier = LEDGER.lock().recall(number)?;
    Some(format!("{} at {} [{}]", earlier.command, terminal::shown(&earlier.site), earlier.rule))
}

/// Records, once, that the process has a context, so that a run which checked nothing can be told apart.
pub fn context_seen(describe: impl FnOnce() -> Record) {
    static SEEN: AtomicBool = AtomicBool::new(false);
    start();
    if !settings().reports.is_empty() && !SEEN.swap(true, Relaxed) {
        append(describe());
    }
}

pub fn finish() {
    // `exit` may come from a signal handler that interrupted the lock's holder.
    let Some(mut ledger) = LEDGER.lock_soon() else { return };
    ledger.write_repeats();
    let rows = ledger.summary();
    if !rows.is_empty() && !settings().under_run {
        output::print(&terminal::summary(&rows));
    }
}
