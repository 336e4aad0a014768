//! Colour, on a terminal that wants it.

use crate::record::Severity;
use crate::text::Harmless;
use std::fmt::Display;
use std::io::IsTerminal;

#[derive(Clone, Copy)]
pub struct Style {
    colour: bool,
}

impl Style {
    pub fn for_stream(stream: &impl IsTerminal) -> Self {
        let declined = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
            || std::env::var_os("TERM").is_some_and(|terminal| terminal == "dumb");
        Self { colour: stream.is_terminal() && !declined }
    }

    pub fn has_colour(self) -> bool {
        self.colour
    }

    /// Such as `error[driver/invalid-enum]`.
    pub fn heading(self, severity: Severity, rule: &str) -> String {
        self.alarm(severity, format_args!("{severity}[{}]", Harmless(rule)))
    }

    pub fn alarm(self, severity: Severity, text: impl Display) -> String {
        self.paint(if severity == Severity::Error { "1;31" } else { "1;33" }, text)
    }

    pub fn label(self, text: impl Display) -> String {
        self.paint("36", text)
    }

    pub fn bold(self, text: impl Display) -> String {
        self.paint("1", text)
    }

    fn paint(self, code: &str, text: impl Display) -> String {
        if self.colour { format!("\x1b[{code}m{text}\x1b[0m") } else { text.to_string() }
    }
}
