//! Runs lines of GL calls from standard input, and answers each with a line of JSON.
//! tests/cases/README.md describes the language.
//!
//! It reaches GL as a language binding does, and runs with or without glvet.

mod gl;
mod interpreter;
mod layer;

use glvet_core::gl::Enum;
use interpreter::Interpreter;
use serde_json::json;
use std::io::Write;

fn main() -> std::io::Result<()> {
    let mut interpreter = Interpreter::new();
    let layer = layer::Layer::find();
    let mut output = std::io::stdout().lock();
    for line in std::io::stdin().lines() {
        let earlier_errors = layer::witnessed_errors();
        let answer = match interpreter.run(&line?) {
            Ok((value, error)) => json!({
                "value": value,
                "error": if error == 0 { "GL_NO_ERROR".into() } else { Enum(error).to_string() },
                "driver_erred": earlier_errors.map(|_| layer::witnessed_errors() > earlier_errors),
                "unpolled": interpreter.has_unpolled_error,
                "findings": layer.as_ref().map(layer::Layer::take_findings).unwrap_or_default(),
            }),
            Err(failure) => json!({ "failure": failure }),
        };
        writeln!(output, "{answer}")?;
    }
    Ok(())
}
