//! Which line of a native program a finding is pinned on, and which findings are told apart.

use crate::support::{Finished, Run, compile, line_of, scenario};
use serde_json::json;

const SOURCE: &str = "tests/programs/callers.c";

fn built_with(flags: &str, name: &str) -> Finished {
    Run::new(compile(SOURCE, &format!("{flags} -lEGL -lGL"))).arg(name).preloaded().succeed()
}

#[test]
fn the_callers_of_a_helper_are_told_apart() {
    for flags in ["", "-O2"] {
        let finished = built_with(flags, "helper");
        assert_eq!(finished.found(), ["texture-storage/too-many-levels glTexStorage2D"; 2], "{flags}");
        assert_eq!(finished.occurrences(), 6);
        finished.assert_says("from load_ui (");
        finished.assert_says("from load_terrain (");
    }
}

#[test]
fn the_users_line_comes_before_the_loaders() {
    let finished = scenario("callers.c", "loader").succeed();
    for call in ["/* first */", "/* second */"] {
        finished.assert_says(&format!("  at: loader ({SOURCE}:{})", line_of(SOURCE, call)));
    }
    finished.assert_says("  through: glad_debug_impl_glEnable (");
    assert_eq!(finished.findings()[0]["stack"][0]["glue"], true);
}

#[test]
fn bad_enums_are_told_apart_and_bad_numbers_are_not() {
    let finished = scenario("callers.c", "enums").succeed();
    let calls: Vec<_> = finished.findings().iter().map(|finding| &finding["call"]).collect();
    assert_eq!(calls, ["glEnable(cap=GL_LIGHTING)", "glEnable(cap=GL_FOG)"]);
    assert_eq!(scenario("callers.c", "numbers").succeed().findings().len(), 1);
}

#[test]
fn loops_and_recursion_give_few_findings_and_lose_no_count() {
    for (name, most, occurrences) in [("countless_enums", 33, 100_000), ("recursion", 4, 2001), ("tree", 33, 29_524)] {
        let finished = scenario("callers.c", name).succeed();
        assert!(finished.findings().len() <= most, "{name}: {}", finished.findings().len());
        assert_eq!(finished.occurrences(), occurrences, "{name}");
    }
}

#[test]
fn frames_that_change_size_mix_no_callers_up() {
    for flags in ["", "-O2"] {
        let finished = built_with(flags, "frames_of_any_size");
        let lines: Vec<_> = finished.findings().iter().map(|finding| &finding["stack"][1]["line"]).collect();
        assert_eq!(lines, [line_of(SOURCE, "/* small */"), line_of(SOURCE, "/* large */")]);
        assert_eq!(finished.stderr.matches("100 x state/fixed-function").count(), 2, "{}", finished.stderr);
    }
}

#[test]
fn the_open_debug_groups_and_the_frame_are_named() {
    let finished = scenario("callers.c", "groups_and_frames").succeed();
    let finding = finished.only_finding();
    assert_eq!((&finding["groups"], &finding["frame"]), (&json!(["shadows", "trees"]), &json!(3)));
    finished.assert_says("during: frame 3 (after 2 swaps), debug group \"shadows\" > \"trees\"");
}

#[test]
fn compressed_debug_information_is_read() {
    for method in ["zlib", "zstd"] {
        let finished = built_with(&format!("-Wl,--compress-debug-sections={method}"), "numbers");
        assert_eq!(finished.only_finding()["stack"][0]["line"], line_of(SOURCE, "glViewport"), "{method}");
    }
}

#[test]
fn osmesa_contexts_are_followed() {
    let finished = Run::new(compile("tests/programs/osmesa.c", "-lOSMesa")).preloaded().succeed();
    assert_eq!(finished.found(), ["texture-storage/too-many-levels glTexStorage2D"]);
    assert_eq!(finished.occurrences(), 2);
}
