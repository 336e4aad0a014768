//! `debugPrintfEXT`: collecting what a draw prints, and its formats.

use super::finding::{invocation, stage_of};
use super::inquiry::Runner;
use super::values::{self, Value};
use glvet_glsl::instrument::{Class, Query, Wanted, Word, ids};

#[derive(Default)]
pub struct Printed {
    pub lines: Vec<String>,
    /// At least so many more were printed.
    pub dropped: u64,
}

/// The first `most` lines, by stage, invocation and the order within that.
pub fn printed(runner: &dyn Runner, most: usize) -> Option<Printed> {
    let (mut lines, mut count) = (Vec::new(), 0);
    for (role, stage) in runner.stages() {
        let sites = stage.sites_of(Class::Print);
        let Some(words) = sites.iter().map(|site| site.operands.iter().map(values::words).sum::<usize>()).max() else {
            continue;
        };
        for turn in 1..=most as u32 + 1 {
            let ask = |word| {
                runner.answers(&Query {
                    watched: ids(Class::Print, *role),
                    turn,
                    word,
                    ..Query::new(*role, Wanted::Hit)
                })
            };
            let places = ask(Word::Places)?;
            count += places.count;
            // Later turns of later invocations would not be shown.
            if places.slots.is_empty() || turn as usize > most {
                break;
            }
            let identities = ask(Word::Identity)?;
            let operands = (0..words as u32).map(|index| ask(Word::Operands(index))).collect::<Option<Vec<_>>>()?;
            for &(slot, [place, ..]) in places.slots.iter().take(most) {
                let (Some(site), Some(identity)) = (sites.get(place as usize), identities.at(slot)) else { continue };
                let own: Vec<_> = operands.iter().filter_map(|answers| answers.at(slot)).collect();
                let text = formatted(&site.text, values::decode(&site.operands, &own).into_iter().flatten());
                let place = format!(
                    "line {} of the {}, {}",
                    site.position.line,
                    stage_of(*role),
                    invocation(&stage.identity, identity)
                );
                lines.push(((*role, slot, turn), format!("{place}: {text}")));
            }
        }
    }
    lines.sort();
    lines.truncate(most);
    Some(Printed {
        dropped: count.saturating_sub(lines.len() as u64),
        lines: lines.into_iter().map(|(_, line)| line).collect(),
    })
}

/// `format` is as it stands in the shader, with its backslashes. What is no conversion, or has no value, stays as it is.
fn formatted(format: &str, mut values: impl Iterator<Item = Value>) -> String {
    let format =
        format.strip_suffix("\\n").unwrap_or(format).replace("\\\"", "\"").replace("\\t", " ").replace("\\n", " ");
    let (mut text, mut rest) = (String::new(), format.as_str());
    while let Some((before, after)) = rest.split_once('%') {
        text += before;
        match Conversion::read(after).and_then(|(conversion, later)| Some((conversion, later, values.next()?))) {
            Some((conversion, later, value)) => {
                text += &value.components.iter().map(|&own| conversion.show(own)).collect::<Vec<_>>().join(", ");
                rest = later;
            }
            None => {
                text.push('%');
                rest = after.strip_prefix('%').unwrap_or(after);
            }
        }
    }
    text + rest
}

struct Conversion<'f> {
    flags: &'f str,
    width: usize,
    precision: Option<usize>,
    letter: char,
}

impl<'f> Conversion<'f> {
    /// From after the percent sign, such as `8.3v2f`. Also gives the text that follows.
    fn read(text: &'f str) -> Option<(Self, &'f str)> {
        const MAX_DIGITS: usize = 40;
        let number = |text: &'f str| {
            let rest = text.trim_start_matches(|c: char| c.is_ascii_digit());
            (text[..text.len() - rest.len()].parse().unwrap_or(0).min(MAX_DIGITS), rest)
        };
        let after_flags = text.trim_start_matches(['-', '+', '0', '#']);
        let (width, rest) = number(after_flags);
        let (precision, rest) =
            rest.strip_prefix('.').map(number).map_or((None, rest), |(digits, rest)| (Some(digits), rest));
        // The value knows how many components it has.
        let rest = rest.strip_prefix('v').map_or(rest, |rest| number(rest).1).trim_start_matches('l');
        let letter = rest.chars().next().filter(|letter| "diuoxXfFeEgGaA".contains(*letter))?;
        Some((Self { flags: &text[..text.len() - after_flags.len()], width, precision, letter }, &rest[1..]))
    }

    fn show(&self, value: f64) -> String {
        let (digits, bits) = (self.precision.unwrap_or(6), value as i64 as u32);
        let mut text = match self.letter.to_ascii_lowercase() {
            _ if !value.is_finite() => value.to_string().to_lowercase(),
            'd' | 'i' => (bits as i32).to_string(),
            'u' => bits.to_string(),
            'o' => format!("{bits:o}"),
            'x' => format!("{}{bits:x}", if self.flags.contains('#') { "0x" } else { "" }),
            'f' => format!("{value:.digits$}"),
            'g' => shortest(value, digits.max(1)),
            _ => with_exponent(value, digits),
        };
        if self.letter.is_ascii_uppercase() {
            text.make_ascii_uppercase();
        }
        if self.flags.contains('+') && !text.starts_with('-') {
            text.insert(0, '+');
        }
        let (width, (sign, rest)) = (self.width, text.split_at(usize::from(text.starts_with(['+', '-']))));
        match (self.flags.contains('-'), self.flags.contains('0')) {
            (true, _) => format!("{text:<width$}"),
            (false, true) => format!("{sign}{rest:0>0$}", width.saturating_sub(sign.len())),
            (false, false) => format!("{text:>width$}"),
        }
    }
}

fn mantissa_and_exponent(value: f64, digits: usize) -> (String, i32) {
    let text = format!("{value:.digits$e}");
    let (mantissa, exponent) = text.split_once('e').unwrap_or_default();
    (mantissa.into(), exponent.parse().unwrap_or(0))
}

fn with_exponent(value: f64, digits: usize) -> String {
    let (mantissa, exponent) = mantissa_and_exponent(value, digits);
    format!("{mantissa}e{exponent:+03}")
}

/// C's `%g`.
fn shortest(value: f64, digits: usize) -> String {
    let trimmed =
        |text: String| if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.').into() } else { text };
    match mantissa_and_exponent(value, digits - 1) {
        (_, exponent) if (-4..digits as i32).contains(&exponent) => {
            trimmed(format!("{value:.0$}", (digits as i32 - 1 - exponent) as usize))
        }
        (mantissa, exponent) => format!("{}e{exponent:+03}", trimmed(mantissa)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formats_give_what_c_gives() {
        for (format, values, expected) in [
            ("%d|%u|%x|%#X|%o", &[&[-1.0][..], &[-1.0], &[255.0], &[255.0], &[8.0]][..], "-1|4294967295|ff|0XFF|10"),
            ("%f %.2f %06.1f %-4d|%+d", &[&[0.5], &[2.0], &[-1.25], &[7.0], &[7.0]], "0.500000 2.00 -001.2 7   |+7"),
            (
                "%e %.1E %g %g %g",
                &[&[1500.0], &[0.25], &[100.0], &[0.00001], &[0.5]],
                "1.500000e+03 2.5E-01 100 1e-05 0.5",
            ),
            (r#"\"%1.1v3f\" 5%% %s %f\n"#, &[&[1.0, f32::NAN, f32::INFINITY]], r#""1.0, nan, inf" 5% %s %f"#),
        ] {
            assert_eq!(formatted(format, values.iter().map(|own| Value::floats(own))), expected);
        }
    }
}
