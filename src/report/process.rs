//! What holds for the whole process: its settings, and the report files that they name.

use super::origin::at_start;
use super::output::{append_to, say};
use crate::system::stack::with_room;
use glvet_core::record::{FORMAT_VERSION, Line, Record};
use glvet_core::settings::Settings;
use glvet_core::text;
use std::path::PathBuf;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

/// Read at the first use of GL, so that a process without GL opens no file and prints nothing.
pub fn settings() -> &'static Settings {
    static SETTINGS: OnceLock<Settings> = OnceLock::new();
    SETTINGS.get_or_init(|| {
        // A setuid program that links glvet must not write wherever its caller says.
        // SAFETY: no preconditions.
        let trusted = unsafe { libc::getauxval(libc::AT_SECURE) } == 0;
        let (settings, problems) =
            with_room(|| Settings::read(|name| std::env::var_os(name).filter(|_| trusted), &at_start().directory));
        problems.iter().for_each(|problem| say(problem));
        settings
    })
}

/// The process that this one is a copy of, or zero.
static ORIGINAL: AtomicU32 = AtomicU32::new(0);

pub fn speak_for(process: u32) {
    ORIGINAL.store(process, Relaxed);
}

/// Adds a line to each report, at once and in one write, so that processes can share a file. Says whether all have it.
pub fn append(record: Record) -> bool {
    append_to_each(&settings().reports, record)
}

/// For what only the nearest `glvet run` is to read.
pub fn append_to_own_run(record: Record) {
    append_to_each(settings().reports.last().map_or(&[], std::slice::from_ref), record);
}

fn append_to_each(reports: &[PathBuf], record: Record) -> bool {
    static COMPLAINED: AtomicBool = AtomicBool::new(false);
    if reports.is_empty() {
        return true;
    }
    let pid = Some(ORIGINAL.load(Relaxed)).filter(|&pid| pid != 0).unwrap_or_else(std::process::id);
    let line = Line { version: FORMAT_VERSION, record, pid }.to_json();
    let mut is_written = true;
    for path in reports {
        let Err(cause) = append_to(path, &line) else { continue };
        is_written = false;
        if !COMPLAINED.swap(true, Relaxed) {
            say(&format!("cannot write the report {}: {cause}", text::from_path(path)));
        }
    }
    is_written
}
