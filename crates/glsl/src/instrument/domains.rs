//! Where operators and built-in functions have no defined result, from chapters 4, 5 and 8 of the GLSL specifications.

use super::site::{Class, Fault};
use super::writer::Charge;
use crate::syntax::Precision;
use crate::types::Scalar;

/// One way in which an operation goes wrong.
#[derive(Clone, Copy)]
pub(super) struct Case {
    pub charge: Charge,
    /// GLSL, in which `$0`, `$1` and `$r` are one component of the operands and of the result, and `a0` is a whole operand.
    /// It must not hold for an operand that is NaN, so that only the first operation is named.
    pub when: &'static str,
    /// What the component becomes while the site is poisoned, or watched.
    pub result: &'static str,
}

const NAN: &str = "glvet_numbers.x";
const OTHER: &str = "glvet_asked.w";

const fn case(
    class: Class,
    fault: Fault,
    when: &'static str,
    result: &'static str,
    [problem, fix]: [&'static str; 2],
) -> Case {
    Case { charge: Charge { class, fault, is_tolerated: false, problem, fix }, when, result }
}

const fn undefined(when: &'static str, problem: &'static str, fix: &'static str) -> Case {
    case(Class::Poison, Fault::Undefined, when, NAN, [problem, fix])
}

const fn infinite(when: &'static str, problem: &'static str, fix: &'static str) -> Case {
    case(Class::Poison, Fault::Infinite, when, "$r", [problem, fix])
}

/// For a result that is some number, and never NaN.
const fn arbitrary(when: &'static str, problem: &'static str, fix: &'static str) -> Case {
    case(Class::Doubt, Fault::Undefined, when, OTHER, [problem, fix])
}

impl Case {
    const fn tolerated(mut self) -> Self {
        self.charge.is_tolerated = true;
        self
    }

    /// The operand that must vary for the case to be a mistake. A shader that divides by a constant zero means to.
    pub fn needs_varying_divisor(&self) -> bool {
        self.when.starts_with("$1 == 0.0") || self.when.starts_with("float($1) == 0.0")
    }
}

const DIVISOR: &str = "test the divisor first, or keep it from zero, as in max(x, 1e-6)";
const NOT_NEGATIVE: &str = "keep the argument from going below zero, as in max(x, 0.0)";
const POSITIVE: &str = "keep the argument above zero, as in max(x, 1e-6)";
const UNIT: &str = "clamp the argument to -1 to 1; rounding takes even a dot product of unit vectors past 1";
const OVERFLOWS: Case =
    infinite("glvet_is_infinite@($r) && abs($0) < 3.4e38", "overflows to infinity", "limit the argument");

/// `scalar` is that of the result.
pub(super) fn cases(name: &str, operands: usize, scalar: Scalar) -> Vec<Case> {
    match (name, operands, scalar) {
        (.., Scalar::Float) => of_floats(name, operands),
        ("/", ..) => vec![arbitrary("float($1) == 0.0", "divides an integer by zero", "test the divisor first")],
        ("%", _, Scalar::Int) => vec![
            arbitrary("float($1) == 0.0", "takes a remainder by zero", "test the divisor first"),
            arbitrary(
                "$1 != 0 && ($0 < 0 || $1 < 0)",
                "takes a remainder with a negative operand",
                "add a multiple of the divisor first",
            )
            .tolerated(),
        ],
        ("%", ..) => vec![arbitrary("float($1) == 0.0", "takes a remainder by zero", "test the divisor first")],
        ("<<" | ">>", ..) => vec![
            arbitrary("uint($1) > 31u", "shifts by less than 0 or more than 31", "mask the count, as in n & 31")
                .tolerated(),
        ],
        ("bitfieldExtract", 3, _) => vec![arbitrary(
            "a1 < 0 || a2 < 0 || a1 + a2 > 32",
            "takes bits that a 32-bit integer lacks",
            "check the offset and the count",
        )],
        ("bitfieldInsert", 4, _) => vec![arbitrary(
            "a2 < 0 || a3 < 0 || a2 + a3 > 32",
            "sets bits that a 32-bit integer lacks",
            "check the offset and the count",
        )],
        ("clamp", 3, _) => vec![CROSSED_BOUNDS],
        _ => Vec::new(),
    }
}

const CROSSED_BOUNDS: Case =
    arbitrary("$1 > $2", "has a lower bound above its upper one", "the order is clamp(x, least, most)");

fn of_floats(name: &str, operands: usize) -> Vec<Case> {
    match (name, operands) {
        ("/", _) => vec![
            undefined("$1 == 0.0 && $0 == 0.0", "divides zero by zero", DIVISOR),
            infinite("$1 == 0.0 && abs($0) > 0.0", "divides by zero", DIVISOR),
        ],
        ("mod", 2) => vec![undefined("$1 == 0.0", "takes a remainder by zero", DIVISOR)],
        ("sqrt", 1) => vec![undefined("$0 < 0.0", "takes the root of a negative number", NOT_NEGATIVE)],
        ("inversesqrt", 1) => vec![
            undefined("$0 < 0.0", "takes the root of a negative number", POSITIVE),
            infinite("$0 == 0.0", "divides by the root of zero", POSITIVE),
        ],
        ("log" | "log2", 1) => vec![
            undefined("$0 < 0.0", "takes the logarithm of a negative number", POSITIVE),
            infinite("$0 == 0.0", "takes the logarithm of zero", POSITIVE),
        ],
        ("pow", 2) => vec![
            undefined(
                "$0 < 0.0",
                "has a negative base",
                "keep the base from going below zero, as in max(x, 0.0), or write a small power as a product",
            ),
            undefined(
                "$0 == 0.0 && $1 == 0.0",
                "raises zero to the power of zero",
                "keep the base or the exponent above zero",
            ),
            infinite("$0 == 0.0 && $1 < 0.0", "raises zero to a negative power", POSITIVE),
            infinite(
                "glvet_is_infinite@($r) && $0 > 0.0 && $0 < 3.4e38 && abs($1) < 3.4e38",
                "overflows to infinity",
                "limit the base or the exponent",
            ),
        ],
        ("exp" | "exp2" | "sinh" | "cosh", 1) => vec![OVERFLOWS],
        ("asin" | "acos", 1) => vec![undefined("abs($0) > 1.0", "has an argument outside -1 to 1", UNIT)],
        ("atanh", 1) => vec![undefined(
            "abs($0) >= 1.0",
            "has an argument that is not between -1 and 1",
            "keep the argument within those bounds",
        )],
        ("acosh", 1) => vec![undefined("$0 < 1.0", "has an argument below 1", "write max(x, 1.0)")],
        ("atan", 2) => vec![undefined(
            "$0 == 0.0 && $1 == 0.0",
            "takes the angle of (0, 0)",
            "choose an angle for the case that both arguments are zero",
        )],
        ("normalize", 1) => vec![undefined(
            "dot(a0, a0) == 0.0",
            "normalises a vector of length zero",
            "find out why the vector is zero, or test its length first",
        )],
        ("inverse", 1) => vec![undefined(
            "!glvet_is_nan@(a0[0][0]) && (glvet_is_nan@($r) || glvet_is_infinite@($r))",
            "inverts a singular matrix",
            "check that the matrix is set, and that no scale in it is zero",
        )],
        ("smoothstep", 3) => vec![
            undefined(
                "$0 == $1 && $2 == $0",
                "has two equal edges, and a value right on them",
                "keep the second edge above the first",
            ),
            undefined(
                "$0 >= $1 && $2 != $0",
                "has a first edge that is not below its second",
                "keep the second edge above the first; for a falling step, write 1.0 - smoothstep(low, high, x)",
            )
            .tolerated(),
        ],
        ("clamp", 3) => vec![CROSSED_BOUNDS],
        _ => Vec::new(),
    }
}

/// The exponent of sRGB is 1/2.4, and 1/2.2 often stands for the whole curve.
pub(super) const ENCODING: Case =
    case(Class::Encoding, Fault::Encoding, "$1 > 0.41 && $1 < 0.46", OTHER, ["encodes a colour as sRGB", ""]);

pub(super) const BAD_INPUT: Case =
    case(Class::Input, Fault::Input, "glvet_is_nan@($r) || glvet_is_infinite@($r)", "$r", ["", ""]);

/// The copy computes all in `highp`. It gives a phone's result if the other value is positive, and else the true one.
pub(super) fn of_precision(precision: Precision, scalar: Scalar) -> Vec<Case> {
    const FIX: &str = "declare it, or one of its operands, highp";
    let beyond = |when, result, problem| case(Class::Doubt, Fault::TooLarge, when, result, [problem, FIX]);
    match (precision, scalar) {
        (Precision::Medium, Scalar::Float) => vec![
            beyond(
                "abs($r) > 65504.0 && abs($r) < 3.4e38",
                "glvet_asked.w <= 0.0 ? $r : $r * 3.0e38",
                "is too large for a mediump float, which ends at 65504 on phones",
            ),
            beyond(
                "abs($r) > 16384.0 && abs($r) <= 65504.0",
                "glvet_asked.w <= 0.0 ? $r : sign($r) * 16384.0",
                "is larger than the 16384 that a mediump float promises",
            )
            .tolerated(),
        ],
        (Precision::Medium, Scalar::Int) => vec![beyond(
            "$r > 32767 || $r < -32768",
            "glvet_asked.w <= 0.0 ? $r : int(mod(float($r) + 32768.0, 65536.0)) - 32768",
            "is outside the -32768 to 32767 of a mediump int",
        )],
        (Precision::Medium, Scalar::Uint) => vec![beyond(
            "$r > 65535u",
            "glvet_asked.w <= 0.0 ? $r : $r & 65535u",
            "is more than the 65535 of a mediump uint",
        )],
        // Today's phones compute lowp as mediump.
        (Precision::Low, Scalar::Float) => vec![
            beyond(
                "abs($r) > 2.0",
                "glvet_asked.w <= 0.0 ? $r : sign($r) * 2.0",
                "is outside the -2 to 2 that a lowp float promises",
            )
            .tolerated(),
        ],
        (Precision::Low, Scalar::Int | Scalar::Uint) => vec![
            beyond(
                "abs(float($r)) > 511.0",
                "glvet_asked.w <= 0.0 ? float($r) : 0.0",
                "is larger than a lowp integer promises",
            )
            .tolerated(),
        ],
        _ => Vec::new(),
    }
}
