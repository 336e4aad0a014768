//! The parts of a recorded frame, in words.

use crate::sources::Sources;
use glvet_core::record::{Finding, Frame};
use glvet_core::recorded::{Act, Input, RecordedFrame, Step};

#[derive(Clone, Copy)]
pub struct Told<'a> {
    pub frame: &'a RecordedFrame,
    pub sources: &'a Sources,
}

impl<'a> Told<'a> {
    pub fn title(self) -> String {
        format!("Frame {} of {}, on {}", self.frame.number, self.frame.program, self.frame.renderer)
    }

    /// Such as "tabs.c:41".
    fn line(self, call: usize) -> String {
        self.frame.calls[call].stack.first().map_or("an unknown line".into(), |site| self.place(site))
    }

    fn place(self, frame: &Frame) -> String {
        let (has_line, shown) = (frame.file.is_some() && frame.line.is_some(), self.sources.shown(frame));
        if has_line { Frame { function: None, symbol: None, ..shown } } else { shown }.to_string()
    }

    /// The nearest caller that tells a call from the others at its line.
    fn caller(self, call: usize) -> Option<String> {
        let own = &self.frame.calls[call].stack;
        let forks = self.frame.calls.iter().filter_map(|other| own.iter().zip(&other.stack).position(|(a, b)| a != b));
        Some(self.place(&own[forks.filter(|&depth| depth > 0).min()?]))
    }

    /// Such as "glDisable at tabs.c:41".
    pub fn call(self, call: usize) -> String {
        format!("{} at {}", self.frame.calls[call].command, self.line(call))
    }

    pub fn stack(self, call: usize) -> Vec<String> {
        self.frame.calls[call].stack.iter().map(|frame| self.sources.shown(frame).to_string()).collect()
    }

    /// A call with its arguments, and its line.
    pub fn call_as(self, text: &str, call: usize) -> String {
        format!("{text} at {}", self.line(call))
    }

    pub fn step(self, step: &Step) -> String {
        if step.act == Act::Other {
            return step.text.clone();
        }
        let groups: Vec<_> = step.groups.iter().map(|group| format!("\"{group}\"")).collect();
        let groups = if groups.is_empty() { String::new() } else { format!(", in {}", groups.join(" > ")) };
        let caller = self.caller(step.call).map(|caller| format!(", from {caller}")).unwrap_or_default();
        self.call_as(&step.text, step.call) + &caller + &groups
    }

    /// The call that set an input, with its frame if that is an earlier one.
    pub fn setter(self, input: &Input) -> Option<String> {
        let setter = input.set_by?;
        let is_earlier = (1..self.frame.number).contains(&setter.frame);
        Some(self.call(setter.call) + &if is_earlier { format!(" in frame {}", setter.frame) } else { String::new() })
    }

    pub fn writer(self, input: &Input) -> Option<String> {
        Some(self.call(input.written_by?))
    }

    /// Those at the step's line, when it is reached through the same callers.
    pub fn findings_at(self, step: &Step) -> impl Iterator<Item = (usize, &'a Finding)> {
        let call = &self.frame.calls[step.call];
        let is_here = move |finding: &Finding| {
            let Some((site, callers)) = call.stack.split_first() else { return false };
            finding.command == call.command
                && finding.site() == *site
                && finding.callers().zip(callers).all(|(own, caller)| own == caller)
        };
        self.frame.findings.iter().enumerate().filter(move |(_, finding)| is_here(finding))
    }
}
