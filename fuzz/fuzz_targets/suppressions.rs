//! Any bytes as a suppression file, and as a function's name in a line that glvet writes.
#![no_main]

use glvet_core::record::Frame;
use glvet_core::suppress::Suppressions;
use glvet_core::text;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    const RULE: &str = "driver/invalid-enum";
    let stack = [Frame { function: Some(text::from_bytes(bytes)), ..Frame::default() }];
    Suppressions::parse("file", &text::decode(bytes)).0.matches(RULE, "glEnable", &stack);

    let line = Suppressions::line_for(RULE, "glEnable", &stack[0]);
    let (written, errors) = Suppressions::parse("file", &text::decode(line.as_bytes()));
    assert!(errors.is_empty() && written.matches(RULE, "glEnable", &stack), "{line}");
});
