//! Arguments that are wrong whatever the context's state: enums, masks, signs and limits.

use super::unsupported::defines;
use crate::gl::enums::*;
use crate::gl::{Command, Device, Enum, Kind, Limit};
use crate::rules::choices::{Likely, LikelyBit, Offer};
use crate::rules::{
    Amend, Check, Checked, Choices, Facts, Problem, Rule, Stop, Violation, by_elimination, ensure, unknown_enum,
};
use std::any::Any;
use std::fmt;

rules! {
    "argument" for "*";

    BadEnum { parameter: &'static str, given: Enum, accepted: Offer, hint: Likely } => "bad-enum",
        Error GL_INVALID_ENUM, "2.3.1";
        says "{parameter} is {given}, but must be {accepted}{hint}";
        why "All enums have one C type, so the compiler lets through one that was meant for another parameter.";
        fix "pass one of the listed values, and check the order of the arguments";

    NoEnum { parameter: &'static str, given: Enum } => "no-enum", Error GL_INVALID_ENUM, "2.3.1";
        says "{parameter} is {given}, which is none of GL's enums";
        why "The parameter takes a constant from GL's headers.";
        fix "look for a variable that was never set, and check the order of the arguments";

    BadBits { parameter: &'static str, stray: u32, accepted: Offer, hint: LikelyBit } => "bad-bits",
        Error GL_INVALID_VALUE, "2.3.1";
        says "{parameter} has the bits {stray:#x}, but may have only {accepted}{hint}";
        why "A mask is made of constants whose names end in _BIT. Any other enum sets bits that mean nothing.";
        fix "join only the listed bits, with |";

    Negative { parameter: &'static str, given: i64 } => "negative", Error GL_INVALID_VALUE, "2.3.1", Absolute;
        says "{parameter} is {given}, but cannot be negative";
        why "No count, size or offset in GL is negative. The driver ignores the whole call, so the earlier state stays.";
        fix "look for a subtraction the wrong way round, a size that overflowed, or a failed call that gave -1";

    OutOfRange { parameter: &'static str, given: f64, allowed: String } => "out-of-range", Error GL_INVALID_VALUE, "2.3.1";
        says "{parameter} is {given}, but must be {allowed}";
        why "The command takes only some numbers here.";
        fix "pass a value in the range, and check the order of the arguments";

    PastLimit { parameter: &'static str, given: i64, limit: Limit, most: i32, hint: &'static str } => "past-limit",
        Error GL_INVALID_VALUE, "22.1";
        says "{parameter} is {given}, but {limit} is {most}{hint}";
        why "Each device has only so many attributes, bindings, units and the like. An index counts from zero, and so \
             must be less than its limit.";
        fix "query the limit with glGetIntegerv, and stay within it";

    Misaligned { parameter: &'static str, given: i64, multiple: i64, source: String } => "misaligned",
        Error GL_INVALID_VALUE, "6.7.1";
        says "{parameter} is {given}, but must be a multiple of {multiple}{source}";
        why "Hardware reads and writes buffers only from certain boundaries, which may differ between devices.";
        fix "round each offset up to the alignment when you lay the buffer out";
}

/// `choices` has all that the specifications let the parameter take.
#[inline(always)]
pub fn one_of(gl: &impl Facts, parameter: &'static str, value: u32, choices: Choices) -> Checked {
    if !choices.contains(value) {
        return Err(unknown_enum(gl.device(), value, bad_enum(gl.device(), parameter, value, choices)));
    }
    defines(gl, value)
}

/// The same where the context may define an enum for other commands only. Only the advice leaves those out.
#[inline(always)]
pub fn one_of_advising(
    gl: &impl Facts,
    parameter: &'static str,
    value: u32,
    choices: Choices,
    is_advisable: impl Fn(u32) -> bool,
) -> Checked {
    if !choices.contains(value) {
        let offer = choices.those(|choice| gl.device().defines(choice) && is_advisable(choice));
        return Err(unknown_enum(gl.device(), value, not_among(parameter, Enum(value), offer)));
    }
    defines(gl, value)
}

/// For a parameter to which many extensions add standard enums. It must be the last that can be a bad enum.
#[inline(always)]
pub fn usually_one_of(gl: &impl Facts, parameter: &'static str, value: u32, choices: Choices) -> Checked {
    if !gl.has_raised(GL_INVALID_ENUM) {
        return Ok(());
    }
    ensure(choices.contains(value), || bad_enum(gl.device(), parameter, value, choices))?;
    defines(gl, value)
}

#[cold]
pub fn bad_enum(device: &Device, parameter: &'static str, value: u32, choices: Choices) -> Violation {
    not_among(parameter, Enum(value), choices.offered_by(device)).into()
}

pub fn not_among(parameter: &'static str, given: Enum, accepted: Offer) -> BadEnum {
    BadEnum { parameter, given, accepted, hint: Likely(accepted, given) }
}

/// The enum that a command's integer or floating-point parameter holds. `problem` is for a number that is none.
#[inline]
pub fn as_enum<P: Problem>(gl: &impl Facts, number: f64, problem: impl FnOnce(Enum) -> P) -> Checked<u32> {
    if f64::from(number as u32) == number {
        return Ok(number as u32);
    }
    // Drivers round a fraction in different ways, and one of them may lead to an enum.
    if number <= -1.0 || gl.has_raised(GL_INVALID_ENUM) {
        return Err(AsPassed { problem: problem(STAND_IN), number: as_written(number) }.into());
    }
    Err(Stop::Unsure)
}

const STAND_IN: Enum = Enum(u32::MAX);

/// A problem with an enum, which shows the number that was passed in place of [`STAND_IN`].
struct AsPassed<P> {
    problem: P,
    number: f64,
}

impl<P: Problem> fmt::Display for AsPassed<P> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.problem.to_string().replacen(&STAND_IN.to_string(), &self.number.to_string(), 1))
    }
}

impl<P: Problem> Problem for AsPassed<P> {
    fn rule(&self) -> &'static Rule {
        self.problem.rule()
    }

    fn values(&self) -> Vec<&dyn Any> {
        self.problem.values()
    }
}

/// Checks each element of an array, and says which one is at fault.
#[inline]
pub fn each_of_array(count: i32, check: impl Fn(usize) -> Checked) -> Checked {
    (0..count as usize).try_for_each(|index| check(index).amend(|violation| in_element(violation, index)))
}

#[cold]
pub fn in_element(violation: Violation, index: usize) -> Violation {
    violation.with_notes([format!("it is element {index} of the array")])
}

#[inline(always)]
pub fn only_bits(parameter: &'static str, mask: u32, bits: Choices) -> Checked {
    let stray = mask & !bits.all_bits();
    ensure(stray == 0, || BadBits { parameter, stray, accepted: bits.whole(), hint: LikelyBit(bits, mask) })
}

#[inline(always)]
pub fn not_negative(parameter: &'static str, given: impl Into<i64>) -> Checked {
    let given = given.into();
    ensure(given >= 0, || Negative { parameter, given })
}

#[inline(always)]
pub fn must_be(holds: bool, parameter: &'static str, given: f64, allowed: &str) -> Checked {
    ensure(holds, || OutOfRange { parameter, given: as_written(given), allowed: allowed.into() })
}

/// A `float` that has been widened gets back its own digits: 0.1, and not 0.10000000149011612.
#[cold]
fn as_written(value: f64) -> f64 {
    let was_float = f64::from(value as f32) == value && value.fract() != 0.0;
    if was_float { (value as f32).to_string().parse().unwrap_or(value) } else { value }
}

/// For an index.
#[inline(always)]
pub fn below(device: &Device, parameter: &'static str, given: u32, limit: Limit) -> Checked {
    if given < device.limit(limit) as u32 { Ok(()) } else { Err(past(device, parameter, given.into(), limit)) }
}

/// For a count, a size or the end of a run of indices.
#[inline(always)]
pub fn at_most(device: &Device, parameter: &'static str, given: impl Into<i64>, limit: Limit) -> Checked {
    let given = given.into();
    if given <= device.limit(limit).into() { Ok(()) } else { Err(past(device, parameter, given, limit)) }
}

/// For `count` indices from `first` on.
#[inline]
pub fn run_within(device: &Device, first: u32, count: i32, limit: Limit) -> Checked {
    not_negative("count", count)?;
    at_most(device, "first + count", i64::from(first) + i64::from(count), limit)
}

#[cold]
fn past(device: &Device, parameter: &'static str, given: i64, limit: Limit) -> Stop {
    let most = device.limit(limit);
    let hint = match limit {
        _ if most == limit.if_unknown() => return Stop::Unsure,
        Limit::Attributes if given == i64::from(u32::MAX) => {
            "; that is the -1 which glGetAttribLocation gives for an input that is misspelt or unused"
        }
        Limit::GroupsInX | Limit::GroupsInY | Limit::GroupsInZ if given > i32::MAX.into() => {
            "; a negative number was taken as unsigned"
        }
        _ if given == i64::from(u32::MAX) => "; that is -1 or GL_INVALID_INDEX, which a failed look-up gives",
        Limit::TextureUnits | Limit::ImageUnits if (GL_TEXTURE0..=GL_TEXTURE31).contains(&(given as u32)) => {
            "; pass the unit's number, without GL_TEXTURE0"
        }
        _ => "",
    };
    Violation::from(PastLimit { parameter, given, limit, most, hint }).beyond([limit]).into()
}

#[inline(always)]
pub fn multiple_of(parameter: &'static str, given: i64, multiple: i64) -> Checked {
    ensure(given % multiple == 0, || Misaligned { parameter, given, multiple, source: String::new() })
}

#[inline]
pub fn aligned(device: &Device, offset: i64, limit: Limit) -> Checked {
    let multiple = device.limit(limit).max(1).into();
    ensure(offset % multiple == 0, || {
        let source = format!(", which is {limit}");
        Violation::from(Misaligned { parameter: "offset", given: offset, multiple, source }).beyond([limit])
    })
}

/// A call whose only rule is that a parameter takes one of some enums.
pub struct Choice(pub &'static str, pub u32, pub Choices);

impl<F: Facts> Check<F> for Choice {
    #[inline]
    fn check(&self, gl: &F) -> Checked {
        one_of(gl, self.0, self.1, self.2)
    }
}

/// A call whose only rule is that an index is below its limit.
pub struct Index(pub u32, pub Limit);

impl<F: Facts> Check<F> for Index {
    #[inline]
    fn check(&self, gl: &F) -> Checked {
        below(gl.device(), "index", self.0, self.1)
    }
}

/// A call whose only rule is that a count is not negative.
pub struct Count(pub &'static str, pub i32);

impl<F: Facts> Check<F> for Count {
    #[inline]
    fn check(&self, _: &F) -> Checked {
        not_negative(self.0, self.1)
    }
}

/// Any call that has raised `GL_INVALID_ENUM`, with its arguments, where no rule of its own says why.
pub struct AnyEnums<'a>(pub Command, pub &'a [u64]);

impl<F: Facts> Check<F> for AnyEnums<'_> {
    fn check(&self, gl: &F) -> Checked {
        let arguments = self.0.parameters().iter().zip(self.1).filter(|(parameter, _)| parameter.kind == Kind::Enum);
        for (parameter, given) in arguments.map(|(parameter, &word)| (parameter.name(), Enum(word as u32))) {
            if given.name().is_some() {
                defines(gl, given.0)?;
            } else if given.0 >= 0x100 && !given.may_come_from_extension() {
                by_elimination(gl, GL_INVALID_ENUM, || NoEnum { parameter, given })?;
            }
        }
        Ok(())
    }
}
