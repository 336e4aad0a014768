//! The value of a constant expression of integers, in an `#if` or an array's length.

use super::tokens::bracketed;

const MAX_DEPTH: u32 = 64;

type Operation = fn(i64, i64) -> Option<i64>;

/// Each with how tightly it binds. Those of two signs come first.
const OPERATORS: [(&[&str], u8, Operation); 18] = [
    (&["|", "|"], 1, |a, b| Some((a != 0 || b != 0).into())),
    (&["&", "&"], 2, |a, b| Some((a != 0 && b != 0).into())),
    (&["=", "="], 6, |a, b| Some((a == b).into())),
    (&["!", "="], 6, |a, b| Some((a != b).into())),
    (&["<", "="], 7, |a, b| Some((a <= b).into())),
    (&[">", "="], 7, |a, b| Some((a >= b).into())),
    (&["<", "<"], 8, |a, b| a.checked_shl(b.try_into().ok()?)),
    (&[">", ">"], 8, |a, b| a.checked_shr(b.try_into().ok()?)),
    (&["|"], 3, |a, b| Some(a | b)),
    (&["^"], 4, |a, b| Some(a ^ b)),
    (&["&"], 5, |a, b| Some(a & b)),
    (&["<"], 7, |a, b| Some((a < b).into())),
    (&[">"], 7, |a, b| Some((a > b).into())),
    (&["+"], 9, i64::checked_add),
    (&["-"], 9, i64::checked_sub),
    (&["*"], 10, i64::checked_mul),
    (&["/"], 10, i64::checked_div),
    (&["%"], 10, i64::checked_rem),
];

/// Gives the value of a name, or of a field of it.
pub type Names<'a> = &'a dyn Fn(&str, Option<&str>) -> Option<i64>;

pub fn evaluate(tokens: &[&str], names: Names) -> Option<i64> {
    Reader { rest: tokens, names, depth: 0 }.whole()
}

struct Reader<'a> {
    rest: &'a [&'a str],
    names: Names<'a>,
    depth: u32,
}

impl Reader<'_> {
    fn whole(mut self) -> Option<i64> {
        let value = self.binding_tighter_than(0)?;
        self.rest.is_empty().then_some(value)
    }

    fn binding_tighter_than(&mut self, outer: u8) -> Option<i64> {
        let mut value = self.operand()?;
        while let Some((signs, tightness, operation)) = OPERATORS.iter().find(|row| self.rest.starts_with(row.0)) {
            if *tightness <= outer {
                break;
            }
            self.rest = &self.rest[signs.len()..];
            value = operation(value, self.binding_tighter_than(*tightness)?)?;
        }
        Some(value)
    }

    fn operand(&mut self) -> Option<i64> {
        // A conversion between integers changes nothing.
        let prefixes = self.rest.iter().take_while(|token| matches!(**token, "+" | "-" | "!" | "~" | "int" | "uint"));
        let (prefixes, rest) = self.rest.split_at(prefixes.count());
        let (value, rest) = match rest {
            ["(", ..] if self.depth < MAX_DEPTH => {
                let (inner, rest) = bracketed(rest)?;
                (Reader { rest: inner, depth: self.depth + 1, ..*self }.whole()?, rest)
            }
            [digits, rest @ ..] if digits.starts_with(|c: char| c.is_ascii_digit()) => (number(digits)?, rest),
            [name, ".", field, rest @ ..] => ((self.names)(name, Some(field))?, rest),
            [name, rest @ ..] => ((self.names)(name, None)?, rest),
            [] => return None,
        };
        self.rest = rest;
        Some(prefixes.iter().rev().fold(value, |value, prefix| match *prefix {
            "-" => value.wrapping_neg(),
            "!" => (value == 0).into(),
            "~" => !value,
            _ => value,
        }))
    }
}

fn number(text: &str) -> Option<i64> {
    let text = text.trim_end_matches(['u', 'U']);
    match text.strip_prefix("0x").or_else(|| text.strip_prefix("0X")) {
        Some(digits) => i64::from_str_radix(digits, 16).ok(),
        None => i64::from_str_radix(text, if text.starts_with('0') { 8 } else { 10 }).ok(),
    }
}

#[cfg(test)]
mod tests {
    use super::super::tokens::tokens;
    use super::*;

    #[test]
    fn operators_bind_as_in_c() {
        let names: Names = &|name, field| (name == "N" || field == Some("x")).then_some(8);
        for (text, expected) in [
            ("2 + 3 * N", Some(26)),
            ("20 - 4 - 3", Some(13)),
            ("(N + 2) * (N + 2)", Some(100)),
            ("1u << 2 + 1", Some(8)),
            ("int(size.x) / 0x2 + 010", Some(12)),
            ("!0 && N >= 8 || 0", Some(1)),
            ("1 | 2 == 2 & -1", Some(1)),
            ("N / 0", None),
            ("M + 1", None),
            ("int(1.5)", None),
        ] {
            assert_eq!(evaluate(&tokens(text), names), expected, "{text}");
        }
    }
}
