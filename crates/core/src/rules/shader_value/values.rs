//! Reading the operands of a site from a copy's answers.

use glvet_glsl::instrument::Operand;
use glvet_glsl::types::Scalar;
use std::fmt;

/// A scalar or a vector. A double holds each float and each integer of 32 bits.
#[derive(Clone)]
pub struct Value {
    pub scalar: Scalar,
    pub components: Vec<f64>,
}

/// As [`glvet_glsl::instrument::Word::Operands`] says. A matrix has none.
pub fn words(operand: &Operand) -> usize {
    if operand.numbers.columns > 1 { 0 } else { 1 + usize::from(operand.numbers.scalar.is_whole()) }
}

/// `None` inside for a matrix.
pub fn decode(operands: &[Operand], mut answers: &[[f32; 4]]) -> Vec<Option<Value>> {
    let one = |operand: &Operand| {
        let own = answers.split_off(..words(operand)).filter(|own| !own.is_empty())?;
        let component =
            |index: usize| own.iter().map(|word| f64::from(word[index])).reduce(|upper, lower| upper * 65536.0 + lower);
        Some(Value {
            scalar: operand.numbers.scalar,
            components: (0..operand.numbers.rows.into()).filter_map(component).collect(),
        })
    };
    operands.iter().map(one).collect()
}

impl Value {
    pub fn floats(components: &[f32]) -> Self {
        Self { scalar: Scalar::Float, components: components.iter().map(|&own| own.into()).collect() }
    }
}

/// With all the digits that tell a float from its neighbours, since 1.0000001 is not 1.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let shown = |&component: &f64| match component as f32 {
            _ if self.scalar.is_whole() => component.to_string(),
            float if float == 0.0 || !float.is_finite() || (1e-4..1e9).contains(&float.abs()) => {
                (float + 0.0).to_string()
            }
            float => format!("{float:e}"),
        };
        let texts: Vec<_> = self.components.iter().map(shown).collect();
        if texts.len() == 1 { f.write_str(&texts[0]) } else { write!(f, "({})", texts.join(", ")) }
    }
}
