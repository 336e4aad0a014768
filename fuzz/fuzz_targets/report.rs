//! Any bytes as a line of a report. What is accepted must be written as one harmless line that reads back.
#![no_main]

use glvet_core::record::Line;
use glvet_core::text;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (Some((line, _)), _) = Line::parse(bytes) else { return };
    let json = line.to_json();
    assert!(!json.trim_end_matches('\n').chars().any(text::is_hazard));
    assert!(Line::parse(json.as_bytes()).1.is_none(), "{json}");
});
