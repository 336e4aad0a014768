//! Any bytes as a suppression file, and as a function's name in a line that glvet writes.
#![no_main]

use glvet_core::record::{Finding, Frame};
use glvet_core::suppress::{Baseline, Candidate, Suppressions, Tally, Verdict};
use glvet_core::text;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    const RULE: &str = "driver/invalid-enum";
    let stack = vec![Frame { function: Some(text::from_bytes(bytes)), ..Frame::default() }];
    let finding = Finding { rule: RULE.into(), command: "glEnable".into(), stack, ..Finding::default() };
    let candidate =
        Candidate { ids: &[RULE], command: "glEnable", arguments: &finding.arguments, stack: &finding.stack };
    Tally::new().judge(&Suppressions::parse("file", &text::decode(bytes)).0, &candidate);

    let mut baseline = Baseline::new(Suppressions::default());
    baseline.add(1, &finding);
    let line: String = baseline.lines().map(|(line, _)| line).collect();
    let (written, errors) = Suppressions::parse("file", &text::decode(line.as_bytes()));
    assert!(errors.is_empty() && Tally::new().judge(&written, &candidate) == Verdict::Silenced(0), "{line}");
});
