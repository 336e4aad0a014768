//! Advice about what costs time in each frame.

use crate::support::{Finished, Run, compile, line_of};

const SOURCE: &str = "tests/programs/performance.c";

fn program(api: &str, name: &str, form: &str) -> Run {
    Run::new(compile(SOURCE, "-lEGL -lGL")).args([api, name, form]).preloaded()
}

/// Gives the bad form's run.
fn check(api: &str, name: &str, rule: &str) -> Finished {
    let run = |form| program(api, name, form).env("GLVET_ENABLE", "performance").succeed();
    assert_eq!(run("good").found(), [""; 0], "{name}");
    let bad = run("bad");
    assert_eq!(bad.only_finding()["rule"], rule, "{name}: {}", bad.stderr);
    bad
}

#[test]
fn a_line_gets_its_advice_once_with_its_count() {
    let bad = check("core", "state_queries", "performance/state-queries");
    assert_eq!(bad.only_finding()["stack"][0]["line"], line_of(SOURCE, "the queries"));
    assert_eq!(bad.occurrences(), 1);
    bad.assert_says("500 calls each frame");
}

#[test]
fn no_level_gives_advice() {
    let finished = program("core", "state_queries", "bad").env("GLVET_LEVEL", "thorough").succeed();
    assert!(!finished.stderr.contains("performance/"), "{}", finished.stderr);
}

#[test]
fn waiting_in_every_frame_is_a_stall() {
    for api in ["core", "es"] {
        for name in ["read_back", "screenshots", "query_result"] {
            check(api, name, "performance/stall");
        }
    }
}

#[test]
fn many_small_calls_are_told_from_few_large_ones() {
    check("es", "rows", "performance/small-uploads").assert_says("256 calls each frame");
    check("core", "pieces", "performance/small-uploads");
    check("core", "lookups", "performance/lookups");
    check("core", "redundant_state", "performance/redundant-state");
}

#[test]
fn building_in_every_frame_is_told_from_loading() {
    check("core", "compiles", "performance/compiles");
    check("core", "allocations", "performance/allocations");
}

#[test]
fn the_slowest_draw_is_named() {
    check("core", "slow_draw", "performance/slow-draws");
}
