//! Cutting a shader's text into words and single signs.

pub fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// With each character of white space, and a space for each comment.
pub fn with_spaces(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let first = text.chars().next()?;
        let (length, is_comment) = match first {
            _ if text.starts_with("//") => (text.find('\n').unwrap_or(text.len()), true),
            _ if text.starts_with("/*") => (text[2..].find("*/").map_or(text.len(), |at| at + 4), true),
            _ if is_in_word(first) => (text.find(|c| !is_in_word(c)).unwrap_or(text.len()), false),
            _ => (first.len_utf8(), false),
        };
        let (token, rest) = text.split_at(length);
        text = rest;
        Some(if is_comment { " " } else { token })
    })
}

pub fn is_space(token: &str) -> bool {
    token.starts_with(char::is_whitespace)
}

pub fn tokens(text: &str) -> Vec<&str> {
    with_spaces(text).filter(|token| !is_space(token)).collect()
}

/// For tokens that start with a bracket of any kind: what is within it, and what follows its end.
pub fn bracketed<'t, 's>(tokens: &'t [&'s str]) -> Option<(&'t [&'s str], &'t [&'s str])> {
    let mut depth = 0;
    for (at, token) in tokens.iter().enumerate() {
        depth += nesting(token);
        if depth <= 0 {
            return Some((tokens.get(1..at)?, &tokens[at + 1..]));
        }
    }
    None
}

/// The parts between the separators that are outside all brackets.
pub fn split_at<'t, 's>(separator: &'static str, tokens: &'t [&'s str]) -> impl Iterator<Item = &'t [&'s str]> {
    let mut depth = 0;
    tokens.split(move |token| {
        depth += nesting(token);
        depth == 0 && *token == separator
    })
}

fn nesting(token: &str) -> i32 {
    match token {
        "(" | "[" | "{" => 1,
        ")" | "]" | "}" => -1,
        _ => 0,
    }
}
