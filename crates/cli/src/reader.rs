//! Reading a report file as a stream.

use crate::output::is_standard_stream;
use crate::say;
use anyhow::{Context, Result, ensure};
use glvet_core::record::{FORMAT_VERSION, Line};
use glvet_core::text::counted;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

/// Far more than any finding, but a file with no line ends must not fill the memory.
const MAX_LINE_BYTES: u64 = 16 << 20;
const MAX_COMPLAINTS: u64 = 5;

/// Gives `visit` each record with its text. A damaged line is reported, and the rest are kept.
pub fn read(path: &Path, mut visit: impl FnMut(Line, &[u8]) -> Result<()>) -> Result<()> {
    let name = path.display();
    let unreadable = || format!("cannot read {name}");
    let mut input: Box<dyn BufRead> = if is_standard_stream(path) {
        Box::new(std::io::stdin().lock())
    } else {
        Box::new(BufReader::new(std::fs::File::open(path).with_context(unreadable)?))
    };
    let (mut bytes, mut damaged, mut is_report) = (Vec::new(), 0, false);
    for number in 1_u64.. {
        bytes.clear();
        let length = input.by_ref().take(MAX_LINE_BYTES).read_until(b'\n', &mut bytes).with_context(unreadable)?;
        ensure!(
            (length as u64) < MAX_LINE_BYTES,
            "{name}:{number}: the line is longer than 16 MiB, so this is not a report"
        );
        if length == 0 {
            break;
        }
        let text = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes).trim_ascii();
        if text.is_empty() {
            continue;
        }
        let (record, damage) = Line::parse(text);
        if let Some(cause) = damage {
            damaged += 1;
            is_report |= Line::could_start(text);
            if damaged <= MAX_COMPLAINTS {
                say(&format!("{name}:{number}: skipped a torn or damaged line ({cause})"));
            }
        }
        if let Some((line, text)) = record {
            let version = line.version;
            ensure!(version <= FORMAT_VERSION, "{name}:{number}: format version {version} needs a newer glvet");
            is_report = true;
            visit(line, text)?;
        }
    }
    if damaged > MAX_COMPLAINTS {
        say(&format!("{name}: skipped {}", counted(damaged - MAX_COMPLAINTS, "more line")));
    }
    ensure!(is_report || damaged == 0, "{name} is not a glvet report, which is JSON Lines in UTF-8");
    Ok(())
}
