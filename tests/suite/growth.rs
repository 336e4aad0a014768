//! Objects that pile up.

use crate::support::{Finished, Run, compile, line_of};

const SOURCE: &str = "tests/programs/growth.c";

fn program(api: &str, name: &str, form: &str) -> Run {
    Run::new(compile(SOURCE, "-lEGL -lGL")).args([api, name, form]).preloaded()
}

/// Gives the bad form's run.
fn check(api: &str, name: &str, command: &str) -> Finished {
    assert_eq!(program(api, name, "good").succeed().found(), [""; 0], "{name}");
    let bad = program(api, name, "bad").succeed();
    assert_eq!(bad.found(), [format!("growth/objects {command}")], "{name}: {}", bad.stderr);
    bad
}

#[test]
fn a_leak_is_reported_at_its_line_with_its_rate() {
    for api in ["core", "es"] {
        let bad = check(api, "label", "glGenTextures");
        assert_eq!(bad.only_finding()["stack"][0]["line"], line_of(SOURCE, "the texture"));
        bad.assert_says("grow by 1 each frame: 512 textures");
        bad.assert_says("1.0 KiB a frame");
    }
}

#[test]
fn caches_and_loaders_are_no_leaks() {
    for name in ["cache_with_limit", "old_ones_used", "slowing_down", "loading", "progress_bar"] {
        check("core", name, "glGenTextures");
    }
}

#[test]
fn objects_that_hold_one_another_are_one_finding() {
    check("core", "render_target", "glGenTextures").assert_says("with them pile up 512 framebuffers");
    check("core", "meshes", "glGenBuffers").assert_says("with them pile up 512 vertex arrays");
}

#[test]
fn objects_without_storage_count_too() {
    check("es", "fences", "glFenceSync");
    check("core", "queries", "glGenQueries");
    check("core", "programs", "glCreateProgram");
    check("compat", "lists", "glGenLists").assert_says("2 each frame");
}

#[test]
fn another_context_may_do_the_deleting() {
    check("compat", "deleted_by_another_context", "glGenTextures");
}

#[test]
fn a_leak_that_begins_late_is_found_in_a_busy_program() {
    check("core", "late_among_many", "glGenTextures");
}

#[test]
fn the_family_can_be_switched_off() {
    assert_eq!(program("core", "label", "bad").env("GLVET_DISABLE", "growth").succeed().found(), [""; 0]);
}
