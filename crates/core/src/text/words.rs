//! Putting things into messages: the program's labels and paths, lists and numbers.

use std::fmt::{self, Display, Write};
use std::path::Path;

/// `bytes` as text. A byte that is not UTF-8 is spelled `\xNN`, so that nothing is lost.
pub fn from_bytes(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|byte| format!("\\x{byte:02x}")));
    }
    text
}

pub fn from_path(path: &Path) -> String {
    from_bytes(path.as_os_str().as_encoded_bytes())
}

pub fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// Whether a character could steer a terminal, reorder a line or break an XML file.
pub fn is_hazard(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
        || matches!(c, '\u{fffe}' | '\u{ffff}')
}

/// Shows text on one line, with every hazard spelled out.
pub struct Harmless<'a>(pub &'a str);

impl Display for Harmless<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.chars().try_for_each(|c| match c {
            '\n' => f.write_str("\\n"),
            _ if !is_hazard(c) => f.write_char(c),
            '\0'..='\x7f' => write!(f, "\\x{:02x}", c as u32),
            _ => write!(f, "{}", c.escape_unicode()),
        })
    }
}

/// "a, b or c"
pub fn either(choices: impl IntoIterator<Item = impl Display>) -> String {
    let mut choices: Vec<_> = choices.into_iter().map(|choice| choice.to_string()).collect();
    let last = choices.pop().unwrap_or_default();
    if choices.is_empty() { last } else { format!("{} or {last}", choices.join(", ")) }
}

/// "1 error" or "2 errors"
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// With four significant digits and no trailing zeros, and `separator` between them.
pub fn numbers(values: &[f32], separator: &str) -> String {
    let short = |value: &f32| {
        // Adding zero takes the sign off a negative zero.
        let rounded = format!("{value:.3e}").parse().unwrap_or(*value) + 0.0;
        if rounded == 0.0 || (1e-4..1e7).contains(&rounded.abs()) {
            rounded.to_string()
        } else {
            format!("{rounded:e}")
        }
    };
    values.iter().map(short).collect::<Vec<_>>().join(separator)
}

/// The least and the greatest of some numbers. It is shown as "0.5", or "0.25 to 1".
#[derive(Clone, Copy)]
pub struct Extremes(pub f32, pub f32);

impl Extremes {
    pub fn of(values: impl Iterator<Item = f32>) -> Option<Self> {
        let (least, most) =
            values.fold((f32::INFINITY, f32::NEG_INFINITY), |(least, most), v| (least.min(v), most.max(v)));
        (least <= most).then_some(Self(least, most))
    }
}

impl Display for Extremes {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let [from, to] = [self.0, self.1].map(|end| numbers(&[end], ""));
        if from == to { f.write_str(&from) } else { write!(f, "{from} to {to}") }
    }
}

/// Such as "3.8 MiB".
pub fn byte_size(bytes: f64) -> String {
    let units = [("GiB", 1 << 30), ("MiB", 1 << 20), ("KiB", 1 << 10)];
    match units.into_iter().find(|&(_, unit)| bytes >= f64::from(unit)) {
        Some((name, unit)) => format!("{:.1} {name}", bytes / f64::from(unit)),
        None => counted(bytes.ceil() as u64, "byte"),
    }
}

/// The start of a text that may be of any length, for quoting in a message.
pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(80) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.into(),
    }
}

/// "; did you mean ...?" if one of `candidates` is near `wrong`, and otherwise nothing.
pub fn suggestion<'a>(wrong: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    let wrong = excerpt(wrong).to_lowercase();
    let letters =
        |text: &str| text.bytes().fold(0_u128, |letters, byte| letters | 1 << (byte.to_ascii_lowercase() % 128));
    let (own, length) = (letters(&wrong), wrong.chars().count());
    // Counting the edits is slow, and there may be thousands of candidates. Each letter that one side lacks is an edit.
    let could_be_near = |candidate: &&str| {
        let lacking = (own & !letters(candidate)).count_ones().max((letters(candidate) & !own).count_ones());
        2 * (lacking as usize).max(length.abs_diff(candidate.len())) < length.max(candidate.len())
    };
    let score = |c: &str| 1.0 - strsim::osa_distance(&wrong, &c.to_lowercase()) as f64 / length.max(c.len()) as f64;
    let scored = candidates.into_iter().filter(could_be_near).map(|c| (score(c), c));
    // Of equally near ones the first wins.
    let nearest = scored.filter(|(score, _)| *score > 0.5).min_by(|a, b| b.0.total_cmp(&a.0));
    nearest.map(|(_, name)| format!("; did you mean {name}?")).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hazards_and_bad_bytes_are_spelled_out() {
        let text = from_bytes(b"a\x1b[2J\n\xff\xc2\x9b\xe2\x80\xae\xc3\xa9");
        assert_eq!(Harmless(&text).to_string(), r"a\x1b[2J\n\xff\u{9b}\u{202e}é");
    }
}
