//! The values of constant integers and booleans, for conditions, lengths and layouts.

use crate::syntax::{ExpressionId, Kind, Tree};

/// The operands have theirs already. `None` for all that is not known to be constant.
pub(crate) fn fold(tree: &Tree, kind: &Kind) -> Option<i64> {
    let value = |id: &ExpressionId| tree[*id].value;
    match kind {
        Kind::Variable(id) => {
            let variable = &tree[*id];
            let is_whole = matches!(&*variable.of_type.name, "int" | "uint" | "bool");
            value(&variable.initialiser.filter(|_| is_whole && variable.qualifiers.has("const"))?)
        }
        Kind::Field(base, axis) => match &tree[*base].kind {
            Kind::Name(name) if **name == *"gl_WorkGroupSize" => work_group_size(tree, axis),
            _ => None,
        },
        Kind::Call(callee, arguments) => match (&tree[*callee].kind, &arguments[..]) {
            (Kind::Name(name), [only]) if matches!(&**name, "int" | "uint") => value(only),
            (Kind::Name(name), [only]) if **name == *"bool" => Some((value(only)? != 0).into()),
            _ => None,
        },
        Kind::Unary(operator, operand) => unary(operator, value(operand)?),
        Kind::Binary(operator, [left, right]) => match (&**operator, value(left), value(right)) {
            ("&&", Some(0), _) | ("&&", _, Some(0)) => Some(0),
            ("||", Some(known), _) | ("||", _, Some(known)) if known != 0 => Some(1),
            (_, left, right) => binary(operator, left?, right?),
        },
        Kind::Conditional([condition, first, second]) => value(if value(condition)? != 0 { first } else { second }),
        _ => None,
    }
}

pub(crate) fn literal(text: &str) -> Option<i64> {
    let digits = text.trim_end_matches(['u', 'U']);
    match digits.strip_prefix("0x").or_else(|| digits.strip_prefix("0X")) {
        _ if matches!(text, "true" | "false") => Some((text == "true").into()),
        Some(hexadecimal) => i64::from_str_radix(hexadecimal, 16).ok(),
        None => i64::from_str_radix(digits, if digits.starts_with('0') { 8 } else { 10 }).ok(),
    }
}

fn work_group_size(tree: &Tree, axis: &str) -> Option<i64> {
    let mut layout = tree.defaults.iter().flat_map(|qualifiers| &qualifiers.layout);
    let given = layout.find(|(name, _)| name.strip_prefix("local_size_") == Some(axis));
    given.map_or(matches!(axis, "x" | "y" | "z").then_some(1), |(_, size)| *size)
}

fn unary(operator: &str, value: i64) -> Option<i64> {
    match operator {
        "+" => Some(value),
        "-" => value.checked_neg(),
        "!" => Some((value == 0).into()),
        "~" => Some(!value),
        _ => None,
    }
}

fn binary(operator: &str, left: i64, right: i64) -> Option<i64> {
    match operator {
        "+" => left.checked_add(right),
        "-" => left.checked_sub(right),
        "*" => left.checked_mul(right),
        "/" => left.checked_div(right),
        "%" => left.checked_rem(right),
        "<<" => left.checked_shl(right.try_into().ok()?),
        ">>" => left.checked_shr(right.try_into().ok()?),
        "&" => Some(left & right),
        "|" => Some(left | right),
        "^" => Some(left ^ right),
        "<" => Some((left < right).into()),
        ">" => Some((left > right).into()),
        "<=" => Some((left <= right).into()),
        ">=" => Some((left >= right).into()),
        "==" => Some((left == right).into()),
        "!=" => Some((left != right).into()),
        "&&" => Some((left != 0 && right != 0).into()),
        "||" => Some((left != 0 || right != 0).into()),
        "^^" => Some(((left != 0) != (right != 0)).into()),
        _ => None,
    }
}
