//! Cutting a text into lines of tokens.

use std::fmt;
use std::rc::Rc;

/// A place in the text as it is stored, whatever `#line` says. Lines and columns count from 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Position {
    /// Zero for the shader's own text, or one more than a place in [`crate::Directives::includes`].
    pub file: u32,
    pub line: u32,
    pub column: u32,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub text: Rc<str>,
    /// What a macro's body gives has the position of the macro's use.
    pub position: Position,
    pub(crate) follows_space: bool,
    /// It was met within the macro of its own name, and so never expands.
    pub(crate) is_final: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Error {
    pub position: Position,
    pub problem: &'static str,
}

pub(crate) type Result<T = ()> = std::result::Result<T, Error>;

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "line {}, column {}: {}", self.position.line, self.position.column, self.problem)
    }
}

impl Token {
    pub(crate) fn new(text: &str, position: Position) -> Self {
        Self { text: text.into(), position, follows_space: true, is_final: false }
    }

    pub(crate) fn is(&self, text: &str) -> bool {
        *self.text == *text
    }

    pub(crate) fn error(&self, problem: &'static str) -> Error {
        Error { position: self.position, problem }
    }
}

/// For an identifier or a keyword.
pub(crate) fn is_word(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
}

pub(crate) fn is_number(text: &str) -> bool {
    text.strip_prefix('.').unwrap_or(text).starts_with(|c: char| c.is_ascii_digit())
}

/// Comments are dropped, and a line that ends with a backslash is joined to the next. No line is empty.
pub(crate) fn lines(text: &str, file: u32) -> Vec<Vec<Token>> {
    let (text, line_starts) = joined(text);
    let (mut lines, mut line, mut offset, mut follows_space) = (Vec::new(), Vec::new(), 0, false);
    while let Some(first) = text[offset..].chars().next() {
        let rest = &text[offset..];
        let blank = blank_length(rest, first);
        let length = blank.unwrap_or_else(|| token_length(rest, first));
        if blank.is_none() {
            let number = line_starts.partition_point(|&start| start <= offset);
            let position =
                Position { file, line: number as u32, column: (offset - line_starts[number - 1] + 1) as u32 };
            line.push(Token { follows_space, ..Token::new(&rest[..length], position) });
        } else if first == '\n' && !line.is_empty() {
            lines.push(std::mem::take(&mut line));
        }
        follows_space = blank.is_some();
        offset += length;
    }
    lines.extend(Some(line).filter(|line| !line.is_empty()));
    lines
}

/// The text with `\n` for each end of a line that is not continued, and where each of the stored lines starts in it.
fn joined(text: &str) -> (String, Vec<usize>) {
    let (mut joined, mut line_starts) = (String::with_capacity(text.len()), Vec::new());
    for line in text.split('\n').flat_map(|line| line.strip_suffix('\r').unwrap_or(line).split('\r')) {
        line_starts.push(joined.len());
        match line.strip_suffix('\\') {
            Some(continued) => joined += continued,
            None => joined.extend([line, "\n"]),
        }
    }
    (joined, line_starts)
}

/// Of the white space or the comment at the start.
fn blank_length(text: &str, first: char) -> Option<usize> {
    if text.starts_with("//") {
        return Some(text.find('\n').unwrap_or(text.len()));
    }
    if let Some(comment) = text.strip_prefix("/*") {
        return Some(comment.find("*/").map_or(text.len(), |end| end + "/**/".len()));
    }
    (first.is_whitespace() || first == '\u{FEFF}').then(|| first.len_utf8())
}

fn token_length(text: &str, first: char) -> usize {
    const SIGNS: [&str; 22] = [
        "<<=", ">>=", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "^^", "++", "--", "+=", "-=", "*=", "/=", "%=",
        "&=", "|=", "^=", "##",
    ];
    if is_word(text) {
        return text.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(text.len());
    }
    if is_number(text) {
        return number_length(text);
    }
    if first == '"' {
        return string_length(text);
    }
    SIGNS.iter().find(|sign| text.starts_with(**sign)).map_or(first.len_utf8(), |sign| sign.len())
}

fn number_length(text: &str) -> usize {
    let (bytes, is_hexadecimal) = (text.as_bytes(), text.starts_with("0x") || text.starts_with("0X"));
    let goes_on = |at: usize| match bytes[at] {
        b'+' | b'-' => !is_hexadecimal && matches!(bytes[at - 1], b'e' | b'E'),
        byte => byte.is_ascii_alphanumeric() || byte == b'.' || byte == b'_',
    };
    (1..bytes.len()).find(|&at| !goes_on(at)).unwrap_or(bytes.len())
}

/// One that is not closed ends with its line.
fn string_length(text: &str) -> usize {
    let mut is_escaped = false;
    for (at, byte) in text.bytes().enumerate().skip(1) {
        match byte {
            b'\n' => return at,
            b'"' if !is_escaped => return at + 1,
            _ => is_escaped = byte == b'\\' && !is_escaped,
        }
    }
    text.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cut(text: &str) -> String {
        let line = |line: &Vec<Token>| line.iter().map(|token| &*token.text).collect::<Vec<_>>().join(" ");
        lines(text, 0).iter().map(line).collect::<Vec<_>>().join(" | ")
    }

    #[test]
    fn tokens_are_as_long_as_they_can_be() {
        assert_eq!(cut("a<<=1.e-3f+.5-0x1e+2;v.xy"), "a <<= 1.e-3f + .5 - 0x1e + 2 ; v . xy");
        assert_eq!(cut(r#"f("a \" // b", c) // d"#), r#"f ( "a \" // b" , c )"#);
    }

    #[test]
    fn a_comment_or_a_backslash_does_not_end_a_line() {
        assert_eq!(cut("#a /* \n */ b\r\nlo\\\r\nng\rc /* open"), "# a b | long | c");
    }

    #[test]
    fn positions_are_those_of_the_stored_text() {
        let tokens = lines("a \\\n  b /*\n*/ c\r\nd", 0).concat();
        let places: Vec<_> = tokens.iter().map(|token| (token.position.line, token.position.column)).collect();
        assert_eq!(places, [(1, 1), (2, 3), (3, 4), (4, 1)]);
    }
}
