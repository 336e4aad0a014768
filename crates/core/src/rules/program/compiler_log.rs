//! From a compiler's log to the lines of the shader.

use super::source::Compiler;

/// The line of a log that tells most.
pub fn first_error(log: &str) -> Option<&str> {
    let lines = || log.lines().map(str::trim).filter(|line| !line.is_empty());
    lines().find(|line| line.to_lowercase().contains("error")).or(lines().next())
}

/// The line of `source` that a line of a compiler's log is about, counted from 1 whatever `#line` says.
pub fn line_named(message: &str, source: &str, compiler: Compiler) -> Option<u32> {
    // Mesa writes "0:12(5): error", NVIDIA "0(12) : error", and ANGLE and AMD "ERROR: 0:12: ".
    let place = message.trim_start().trim_start_matches("ERROR: ").trim_start_matches("WARNING: ");
    let digits = place.strip_prefix("0:").or_else(|| place.strip_prefix("0("))?;
    let wanted: u32 = digits.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()?;
    let directives = glvet_glsl::directives(source, &compiler);
    let logged = |line| directives.logged(glvet_glsl::Position { file: 0, line, column: 1 }).1;
    let last = source.lines().count() as u32;
    match (1..=last).filter(|line| logged(*line) == wanted).collect::<Vec<_>>()[..] {
        [only] => Some(only),
        // A text that ends too soon has its fault after its last line.
        [] if last > 0 && logged(last + 1) == wanted => Some(last),
        // After `#line`, several may have the number.
        _ => None,
    }
}

/// A compiler notices a fault only after it, so more lines come before than after. A long line is shown from near `column`.
pub fn lines_around(source: &str, line: u32, column: u32) -> Vec<String> {
    const LATEST_COLUMN: u32 = 56;
    const LEAD: u32 = 16;
    let (numbers, width) = (line.saturating_sub(2)..=line + 1, (line + 1).to_string().len());
    let near = source.lines().zip(1..).filter(|(_, number)| numbers.contains(number));
    let shown = |(text, number): (&str, u32)| {
        let start = if number == line && column > LATEST_COLUMN {
            text.floor_char_boundary((column - LEAD) as usize)
        } else {
            0
        };
        let text = format!("{}{}", if start > 0 { "..." } else { "" }, &text[start..]);
        let text = crate::text::excerpt(text.replace('\t', "    ").trim_end());
        format!("{number:>width$} {} {text}", if number == line { '>' } else { '|' })
    };
    near.map(shown).collect()
}

/// For a syntax error at the start of `line`: the line before it, if that looks like a statement with no end.
pub fn lacks_semicolon(message: &str, source: &str, line: u32) -> Option<u32> {
    let code = |text: &str| text.split("//").next().unwrap_or_default().trim().to_owned();
    let lines: Vec<_> = source.lines().take(line as usize).map(code).collect();
    let (own, earlier) = lines.split_last()?;
    let before = earlier.iter().rposition(|text| !text.is_empty())?;
    let is_open = earlier[before].ends_with(|c: char| c.is_alphanumeric() || matches!(c, ')' | ']' | '.' | '_'));
    let first_word = earlier[before].split(|c: char| !c.is_alphanumeric() && c != '#').next().unwrap_or_default();
    let is_statement =
        !first_word.starts_with('#') && !["if", "else", "for", "while", "do", "layout"].contains(&first_word);
    let starts_another = own.starts_with(|c: char| c.is_alphabetic() || c == '}');
    (message.contains("syntax error") && is_open && is_statement && starts_another).then_some(before as u32 + 1)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gl::{Api, Device, Version};

    fn named(message: &str, source: &str, is_es: bool) -> Option<u32> {
        let device = Device::new(if is_es { Api::Es } else { Api::Core }, Version(3, 2), Default::default(), |_| None);
        line_named(message, source, Compiler::without_includes(&device))
    }

    #[test]
    fn each_vendors_log_leads_to_the_line() {
        let source = "#version 330\r\nvoid main() {\r\n  oops;\r\n}";
        for message in
            ["0:3(2): error: `oops' undeclared", "0(3) : error C1503: undefined", "ERROR: 0:3: 'oops' : undeclared"]
        {
            assert_eq!(named(message, source, false), Some(3));
        }
        assert_eq!(lines_around(source, 3, 1), ["1 | #version 330", "2 | void main() {", "3 >   oops;", "4 | }"]);
        assert_eq!(named("0:5(1): error: unexpected end of file", source, false), Some(4));
        assert_eq!(named("0:1(1): error", "#version 330\n#line 1\noops;", false), None);
        assert_eq!(named("0:7(1): error", "#version 330\n#line 7\noops;", false), Some(3));
        assert_eq!(named("0:8(1): error", "#version 120\n#line 7\noops;\nfine;", false), Some(3));
        assert_eq!(named("0:7(1): error", "#line 7\noops;\nfine;", true), Some(2));
        assert_eq!(named("1:3(2): error", source, false), None);
    }

    #[test]
    fn a_semicolon_is_missed_only_after_an_open_statement() {
        let before = |message, text: &str| lacks_semicolon(message, &format!("void main() {{\n{text}\n\n}}"), 4);
        for message in ["0:4(1): error: syntax error, unexpected '}'", "0(4) : error C0000: syntax error, unexpected"] {
            assert_eq!(before(message, "  colour = vec4(1) // white"), Some(2));
        }
        assert_eq!(before("ERROR: 0:4: '}' : syntax error", "  colour = vec4(1);"), None);
        assert_eq!(before("ERROR: 0:4: '}' : syntax error", "  if (dark)"), None);
        assert_eq!(before("ERROR: 0:4: '}' : syntax error", "#endif"), None);
        assert_eq!(before("0:4(1): error: `x' undeclared", "  colour = vec4(1)"), None);
    }
}
