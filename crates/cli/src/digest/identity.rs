//! When two findings are the same, whichever process, build or checkout they come from.

use crate::key::Key;
use crate::sources::Sources;
use glvet_core::record::{Finding, Frame, telling_frames};
use glvet_core::text::{file_name, plain_name};

/// The rule and the command at one place in the user's code.
pub fn of_site(finding: &Finding, sources: &Sources) -> Key {
    Key::of((&finding.rule, &finding.command, of_frame(&finding.site(), sources)))
}

/// What findings that differ only in their callers have in common.
pub fn of_entry(finding: &Finding, sources: &Sources) -> Key {
    let arguments: Vec<_> = finding.telling_arguments().collect();
    Key::of((of_site(finding, sources), arguments, &finding.message))
}

pub fn of_finding(finding: &Finding, sources: &Sources) -> Key {
    let arguments: Vec<_> = finding.telling_arguments().collect();
    let frames: Vec<_> = telling_frames(&finding.stack).map(|frame| of_frame(frame, sources)).collect();
    Key::of((&finding.rule, &finding.command, arguments, &finding.variant, frames))
}

/// What a finding's line shares with the lines of its repeats. The first release wrote no `fold`.
pub fn within_process(pid: u32, finding: &Finding) -> Key {
    let site = finding.fold.is_none().then(|| finding.site());
    Key::of((pid, &finding.rule, &finding.command, &finding.fold, site))
}

fn of_frame(frame: &Frame, sources: &Sources) -> Key {
    let (Some(file), Some(line)) = (&frame.file, frame.line) else {
        return Key::of((frame.module.as_deref().map(file_name), frame.offset, &frame.function));
    };
    match sources.content(frame) {
        Some(content) => Key::of((file_name(file), line, content)),
        // The function is then all that tells one util.c from another.
        None => Key::of((file_name(file), line, frame.function.as_deref().map(plain_name))),
    }
}
