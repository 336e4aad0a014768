//! Operators and built-in functions become functions of the copy's own, which test their operands.

use super::domains::{self, Case};
use super::site::{Class, Detail, Operand, Role, Source};
use super::writer::Writer;
use crate::built_in::is_among;
use crate::syntax::{ExpressionId, Precision};
use crate::types::{Numbers, Scalar};
use std::ops::Range;

pub(super) struct Operation {
    /// The expression as it was written.
    pub tokens: Range<usize>,
    /// The token at whose line it is shown.
    pub sign: usize,
    /// GLSL that computes it from `a0`, `a1` and so on.
    pub formula: String,
    pub operands: Vec<Operand>,
    pub result: Numbers,
    pub cases: Vec<Case>,
    /// Most drivers drop a NaN here.
    pub drops_nan: bool,
}

impl Writer<'_> {
    /// The function to call in place of a binary operator, if it needs one.
    pub fn operator(
        &mut self,
        id: ExpressionId,
        operator: &str,
        [left, right]: [ExpressionId; 2],
        checks_precision: bool,
    ) -> Option<String> {
        let result = self.inference.operation(operator, left, right)?;
        let (is_shift, varies) = (matches!(operator, "<<" | ">>"), self.inference[right].varies);
        let mut cases = domains::cases(operator, 2, result.scalar);
        cases.retain(|case| varies || !(is_shift || case.needs_varying_divisor()));
        // A sum of floats seldom overflows unless it is one that goes on and on.
        let may_grow =
            matches!(operator, "*" | "/") || result.scalar.is_whole() && matches!(operator, "+" | "-" | "<<");
        if checks_precision && (may_grow || operator == "+" && self.inference[id].has_effects) {
            let precision = self.inference[left].precision.max(self.inference[right].precision.filter(|_| !is_shift));
            cases.extend(precision_cases(precision, result));
        }
        let mut operands = vec![self.operand(left)?, self.operand(right)?];
        if !is_shift {
            operands.iter_mut().for_each(|operand| operand.numbers.scalar = result.scalar);
        }
        let (tokens, sign) = (self.tree[id].tokens.clone(), self.operator_after(left));
        self.checked(Operation {
            tokens,
            sign,
            formula: format!("a0 {operator} a1"),
            operands,
            result,
            cases,
            drops_nan: false,
        })
    }

    /// The same for a built-in function or a constructor.
    pub fn function_for(
        &mut self,
        id: ExpressionId,
        name: &str,
        arguments: &[ExpressionId],
        checks_precision: bool,
    ) -> Option<String> {
        let result = self.inference.numbers(id)?;
        let mut operands = arguments.iter().map(|&argument| self.operand(argument)).collect::<Option<Vec<_>>>()?;
        let mut cases = domains::cases(name, arguments.len(), result.scalar);
        let divisor_varies = arguments.get(1).is_some_and(|&divisor| self.inference[divisor].varies);
        cases.retain(|case| divisor_varies || !case.needs_varying_divisor());
        if name == "pow" && self.options.role == Role::Fragment {
            cases.push(domains::ENCODING);
        }
        let is_conversion = is_among(name, "int ivec2 ivec3 ivec4");
        if checks_precision && (is_conversion || is_among(name, "dot pow exp exp2")) {
            cases.extend(precision_cases(self.inference[id].precision, result));
        }
        if result.scalar == Scalar::Float || name == "clamp" {
            operands.iter_mut().for_each(|operand| operand.numbers.scalar = result.scalar);
        }
        let parameters: Vec<_> = (0..operands.len()).map(|index| format!("a{index}")).collect();
        let (tokens, formula) = (self.tree[id].tokens.clone(), format!("{name}({})", parameters.join(", ")));
        let drops_nan = result.scalar == Scalar::Float && is_among(name, "min max clamp smoothstep");
        self.checked(Operation { sign: tokens.start, tokens, formula, operands, result, cases, drops_nan })
    }

    /// Checks the value that `tokens` give. `shown` is what a message quotes.
    pub fn check_value(
        &mut self,
        tokens: &Range<usize>,
        shown: &Range<usize>,
        result: Numbers,
        cases: Vec<Case>,
    ) -> Option<()> {
        let operands = vec![Operand { text: self.edits.excerpt(shown), numbers: result }];
        let (sign, formula) = (shown.start, "a0".into());
        let helper = self.checked(Operation {
            tokens: shown.clone(),
            sign,
            formula,
            operands,
            result,
            cases,
            drops_nan: false,
        })?;
        self.pass_through(tokens, &helper);
        Some(())
    }

    pub fn check_input(&mut self, id: ExpressionId, source: Option<Source>) -> Option<()> {
        let result = self
            .inference
            .numbers(id)
            .filter(|numbers| self.options.detail == Detail::Traces && numbers.scalar == Scalar::Float)?;
        let tokens = &self.tree[id].tokens;
        self.check_value(tokens, tokens, result, vec![domains::BAD_INPUT])?;
        self.sites.get_mut(&Class::Input)?.last_mut()?.source = source;
        Some(())
    }

    fn checked(&mut self, operation: Operation) -> Option<String> {
        let Operation { formula, operands, result, cases, drops_nan, .. } = &operation;
        (result.scalar != Scalar::Double).then_some(())?;
        let mut tests: String = cases.iter().filter_map(|case| self.test(&operation, case)).collect();
        for selector in result.selectors().iter().filter(|_| *drops_nan) {
            let is_nan = (0..operands.len()).map(|index| format!("glvet_is_nan@(${index})")).collect::<Vec<_>>();
            let test = format!("if (glvet_switches.x > 0.0 && ({})) $r = glvet_numbers.x;\n", is_nan.join(" || "));
            tests += &for_component(&test, operands, selector);
        }
        (!tests.is_empty()).then_some(())?;
        let parameters: Vec<_> = operands.iter().map(|operand| operand.numbers.to_string()).collect();
        Some(self.helper(&result.to_string(), &parameters, &format!("{result} r = {formula};\n{tests}return r;")))
    }

    fn test(
        &mut self,
        Operation { tokens, sign, formula, operands, result, .. }: &Operation,
        case: &Case,
    ) -> Option<String> {
        let (class, scalar, mut shown) = (case.charge.class, result.scalar.vector(1), operands.clone());
        let text = self.edits.excerpt(tokens);
        let shows_result = case.charge.fault == super::site::Fault::TooLarge && formula != "a0";
        shown.extend(shows_result.then(|| Operand { text: "the result".into(), numbers: *result }));
        let site = self.site(case.charge, *sign, text, &shown)?.id;
        let change = match class {
            Class::Poison | Class::Input => format!("$r = glvet_is_poisoned@({site}.0) ? {} : 0.5;", case.result),
            _ => format!("$r = glvet_is_watched@({site}.0) ? {scalar}({}) : $r;", case.result),
        };
        let (mut tests, mut changes, mut flags) = (String::new(), String::new(), Vec::new());
        for (index, selector) in result.selectors().iter().enumerate() {
            tests += &for_component(&format!("bool b{index} = {};\n", case.when), operands, selector);
            changes += &for_component(&format!("if (b{index}) {change}\n"), operands, selector);
            flags.push(format!("b{index}"));
        }
        let kept_result = if shows_result { format!("{result} a{} = r; ", operands.len()) } else { String::new() };
        let hit = self.hit(site, &shown);
        Some(format!("{{ {tests}if ({}) {{ {kept_result}{hit}\n{changes}}} }}\n", flags.join(" || ")))
    }
}

/// An operation on `lowp` values is taken for `mediump`, since each sampler is `lowp` unless it is declared otherwise.
fn precision_cases(precision: Option<Precision>, result: Numbers) -> Vec<Case> {
    precision.map_or(Vec::new(), |precision| domains::of_precision(precision.max(Precision::Medium), result.scalar))
}

/// A scalar operand goes with each component.
fn for_component(text: &str, operands: &[Operand], selector: &str) -> String {
    let mut text = text.replace("$r", &format!("r{selector}"));
    for (index, operand) in operands.iter().enumerate().take(4) {
        text = text.replace(
            &format!("${index}"),
            &format!("a{index}{}", if operand.numbers.count() == 1 { "" } else { selector }),
        );
    }
    text
}
