//! Reading a report file as a stream.

use crate::output::is_standard_stream;
use crate::say;
use anyhow::{Context, Result, bail, ensure};
use glvet_core::record::{FORMAT_VERSION, Line};
use glvet_core::text::counted;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

/// Far more than any finding, but a file with no line ends must not fill the memory.
const MAX_LINE_BYTES: u64 = 16 << 20;
const MAX_COMPLAINTS: usize = 5;
/// Enough to recognise a file of another kind.
const OPENING_BYTES: usize = 1024;
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// Gives `visit` each record with its text. A damaged line is reported, and the rest are kept.
/// Fails for a file that has content but no record, which would otherwise pass for a clean run.
/// Gives the number of damaged lines.
pub fn read(path: &Path, mut visit: impl FnMut(Line, &[u8]) -> Result<()>) -> Result<u64> {
    let name = path.display();
    let unreadable = || format!("cannot read {name}");
    let mut input: Box<dyn BufRead> = if is_standard_stream(path) {
        Box::new(std::io::stdin().lock())
    } else {
        Box::new(BufReader::new(std::fs::File::open(path).with_context(unreadable)?))
    };
    let (mut bytes, mut opening) = (Vec::new(), Vec::new());
    let (mut complaints, mut damaged, mut has_record) = (Vec::new(), 0, false);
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
        let text = bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&bytes);
        opening.extend(text.iter().take(OPENING_BYTES - opening.len()));
        let text = text.trim_ascii();
        if text.is_empty() {
            continue;
        }
        let (record, damage) = Line::parse(text);
        if let Some(cause) = damage {
            damaged += 1;
            if damaged <= MAX_COMPLAINTS {
                complaints.push((number, cause));
            }
        }
        if let Some((line, text)) = record {
            let version = line.version;
            ensure!(version <= FORMAT_VERSION, "{name}:{number}: format version {version} needs a newer glvet");
            has_record = true;
            visit(line, text)?;
        }
    }
    if !has_record && !opening.is_empty() {
        bail!("{name} {}", why_no_record(&opening, complaints.first()));
    }
    for (number, cause) in complaints {
        say(&format!("{name}:{number}: skipped a torn or damaged line ({cause})"));
    }
    if damaged > MAX_COMPLAINTS {
        say(&format!("{name}: skipped {}", counted((damaged - MAX_COMPLAINTS) as u64, "more line")));
    }
    Ok(damaged as u64)
}

fn why_no_record(opening: &[u8], first_complaint: Option<&(u64, String)>) -> String {
    let Some((number, cause)) = first_complaint else { return "has no record, only blank lines".into() };
    let opening = opening.trim_ascii_start();
    let text = String::from_utf8_lossy(opening);
    let first_line = text.lines().next().unwrap_or_default().trim();
    let is_sarif = text.contains("\"runs\"") || (text.contains("\"$schema\"") && text.contains("sarif"));
    let kind = match opening {
        [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [b'{', 0, ..] | [0, b'{', ..] => {
            "it is UTF-16; convert it with `iconv -f UTF-16 -t UTF-8`"
        }
        [0x1F, 0x8B, ..] => "it is compressed; unpack it with `gunzip`",
        [b'<', ..] => "it is XML; give the file that --report wrote",
        [b'{', ..] if is_sarif => "it is SARIF; give the file that --report wrote",
        [b'[', b'{' | b'\n' | b'\r', ..] => "it is a JSON array; `jq -c '.[]'` puts each record on a line",
        _ if first_line == "{" && text.lines().count() > 1 => {
            "it is pretty-printed JSON; `jq -c .` puts each record on a line"
        }
        _ if Line::could_start(first_line.as_bytes()) => {
            return format!("has no whole record: line {number} is torn or damaged ({cause})");
        }
        _ => return format!("is not a glvet report, which is JSON Lines in UTF-8 (line {number}: {cause})"),
    };
    format!("is not a glvet report: {kind}")
}
