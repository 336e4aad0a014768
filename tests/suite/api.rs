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
    assert_eq!((finished.findings().len(), finished.occurrences()), (3, 4));
}

#[test]
fn the_callback_sees_each_occurrence_and_may_call_gl() {
    assert_eq!(
        scenario("callback").succeed().found(),
        ["state/no-capability glEnable", "state/no-capability glDisable", "state/no-capability glEnable"]
    );
}

#[test]
fn only_the_expected_rule_on_the_expecting_thread_is_silent() {
    let finished = scenario("expectations").succeed();
    let expected =
        ["no-context/not-current glFlush", "state/no-capability glEnable", "expectation/unmet glvet_expect_end"];
    assert_eq!(finished.found(), expected);
    finished.assert_says("did you mean driver/invalid-enum?");
}

#[test]
fn the_example_tests_pass_in_silence() {
    let finished = Run::new(compile("examples/unit_test.cpp", LINKED)).succeed();
    assert_eq!((finished.stdout.matches("ok: ").count(), finished.stderr.as_str()), (3, ""));
}

#[test]
fn an_expectation_that_is_left_open_is_reported_and_silences_no_later_test() {
    let finished = scenario("left_open").succeed();
    assert_eq!(finished.found(), ["expectation/left-open glvet_expect_begin", "state/fixed-function glEnable"]);
    assert_eq!(finished.findings()[0]["stack"][0]["function"], "returns_early");
    assert_eq!(scenario("open_at_exit").succeed().found(), ["expectation/left-open glvet_expect_begin"]);
    assert_eq!(scenario("cleared_while_open").succeed().stderr, "");
}

#[test]
fn the_scope_guard_ends_its_expectation_on_every_path() {
    let finished = Run::new(compile("tests/programs/scope_guard.cpp", &format!("-std=c++98 {LINKED}"))).succeed();
    assert_eq!(finished.only_finding()["call"], "glEnable(cap=GL_LIGHTING)");
}

#[test]
fn an_expected_driver_name_matches_a_call_that_has_gained_a_rule() {
    let found = scenario("former_names").succeed().found();
    assert_eq!(found, ["state/fixed-function glEnable", "expectation/unmet glvet_expect_end"]);
}
