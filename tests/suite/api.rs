//! `glvet.h`, in programs that link the library.

use crate::support::{Run, compile};

const LINKED: &str = "-pthread -lglvet -lEGL -lGL";

fn scenario(name: &str) -> Run {
    Run::new(compile("tests/programs/api.c", &format!("-std=c99 -pedantic {LINKED}"))).arg(name)
}

#[test]
fn findings_can_be_counted_read_and_cleared() {
    let finished = scenario("list").succeed();
    assert_eq!(finished.stdout.trim(), env!("CARGO_PKG_VERSION"));
    assert_eq!((finished.findings().len(), finished.occurrences()), (2, 4));
}

#[test]
fn the_callback_sees_each_occurrence_and_may_call_gl() {
    assert_eq!(
        scenario("callback").succeed().found(),
        ["driver/invalid-enum glEnable", "driver/invalid-enum glDisable"]
    );
}

#[test]
fn only_the_expected_rule_on_the_expecting_thread_is_silent() {
    let finished = scenario("expectations").succeed();
    let expected =
        ["no-context/not-current glFlush", "driver/invalid-enum glEnable", "expectation/unmet glvet_expect_end"];
    assert_eq!(finished.found(), expected);
    finished.assert_says("did you mean driver/invalid-enum?");
}

#[test]
fn the_example_tests_pass_in_silence() {
    let finished = Run::new(compile("examples/unit_test.cpp", LINKED)).succeed();
    assert_eq!((finished.stdout.matches("ok: ").count(), finished.stderr.as_str()), (3, ""));
}
