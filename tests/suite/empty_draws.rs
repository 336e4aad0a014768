//! Why nothing is drawn: each cause with its correct twin, and that probing leaves no trace.

use crate::support::{Driver, Finished, Run, built, compile, line_of, read_report};
use serde_json::Value;

const SOURCE: &str = "tests/programs/empty_draws.c";

/// The scenario, its rule, and a part of its message.
#[rustfmt::skip]
const EVERYWHERE: &[(&str, &str, &str)] = &[
    ("too_few", "empty-draw/too-few-vertices", "has 1 vertex, but GL_TRIANGLES needs at least 3"),
    ("no_vertices", "empty-draw/too-few-vertices", "has 0 vertices"),
    ("not_a_number", "empty-draw/nan-position", "NaN"),
    ("zero_matrix", "empty-draw/degenerate", "the same clip position, (0, 0, 0, 1)"),
    ("flat", "empty-draw/degenerate", "no triangle has any area"),
    ("behind", "empty-draw/behind-camera", "a clip w of -5"),
    ("direction", "empty-draw/behind-camera", "write a position as vec4(p, 1.0)"),
    ("behind_for_long", "empty-draw/behind-camera", "a clip w of -5"),
    ("behind_beside_one_that_blinks", "empty-draw/behind-camera", "a clip w of -5"),
    ("past_far", "empty-draw/clipped", "past the far clip plane"),
    ("past_right", "empty-draw/clipped", "past the right clip plane"),
    ("in_block", "empty-draw/clipped", "past the near clip plane"),
    ("tiny", "empty-draw/too-small", "0.032 by 0.032 pixels"),
    ("viewport", "empty-draw/viewport", "8x8 at (100, 0), lies outside framebuffer 1, which is 16x16"),
    ("viewport_large", "empty-draw/viewport", "800x600 at (0, 0), puts every primitive outside"),
    ("scissor", "empty-draw/scissor", "4x4 at (100, 0), lies outside"),
    ("scissor_beside", "empty-draw/scissor", "holds none of the pixels"),
    ("culled", "empty-draw/culled", "counter-clockwise on the screen, which is a back face with GL_CW"),
    ("discarded", "empty-draw/discarded", "discards every fragment"),
    ("stencil", "empty-draw/stencil-test", "GL_EQUAL with reference 1 and mask 0xff, against a stored value of 0"),
    ("depth", "empty-draw/depth-test", "GL_LESS with a depth of 0.5, against a stored value of 0.25"),
    ("masked", "empty-draw/write-masks", "glColorMask has switched all colour off"),
    ("masked_green", "empty-draw/write-masks", "(0, 1, 0, 1) differs only in components"),
    ("transparent", "empty-draw/transparent", "GL_SRC_ALPHA and GL_ONE_MINUS_SRC_ALPHA"),
    ("blended", "empty-draw/blended-away", "GL_ZERO and GL_ONE"),
    ("black", "empty-draw/same-colour", "had already, (0, 0, 0, 0)"),
    ("in_floats", "empty-draw/same-colour", "had already"),
    ("multisampled", "empty-draw/behind-camera", "-5"),
];

fn program(api: &str, name: &str, form: &str) -> Run {
    let run = Run::new(compile(SOURCE, "-lEGL -lGL")).args([api, name, form]);
    // A checked copy would name the NaN's line first, and takes names of its own.
    if matches!(name, "not_a_number" | "names_stay") { run.env("GLVET_DISABLE", "shader-value") } else { run }
}

fn probed(run: Run) -> Finished {
    run.preloaded().env("GLVET_LEVEL", "thorough").succeed()
}

/// Gives the bad form's finding.
fn check(driver: Driver, api: &str, (name, rule, words): (&str, &str, &str)) -> Value {
    let [good, bad] = ["good", "bad"].map(|form| probed(program(api, name, form).on(driver)));
    assert_eq!(good.found(), [""; 0], "{name}");
    for (form, probed) in [("good", &good), ("bad", &bad)] {
        assert_eq!(probed.stdout, program(api, name, form).on(driver).succeed().stdout, "{name} has left a trace");
    }
    assert_eq!(bad.findings().len(), 1, "{name}: {}", bad.stderr);
    assert_eq!(bad.only_finding()["rule"], rule, "{name}: {}", bad.stderr);
    bad.assert_says(words);
    bad.only_finding().clone()
}

fn check_all(driver: Driver, api: &str) {
    EVERYWHERE.iter().for_each(|case| _ = check(driver, api, *case));
}

#[test]
fn each_cause_in_a_core_context() {
    check_all(Driver::Llvmpipe, "core");
    check(Driver::Llvmpipe, "core", ("geometry_stage", "empty-draw/clipped", "far"));
    check(Driver::Llvmpipe, "core", ("behind_after_feedback", "empty-draw/behind-camera", "-5"));
    check(Driver::Llvmpipe, "core", ("with_subroutine", "empty-draw/no-fragments", "cannot be copied"));
}

#[test]
fn each_cause_in_an_es_context() {
    check_all(Driver::Llvmpipe, "es");
}

#[test]
fn each_cause_on_zink() {
    check_all(Driver::Zink, "core");
}

#[test]
fn causes_with_fixed_functions() {
    for driver in [Driver::Llvmpipe, Driver::Softpipe] {
        let finding =
            check(driver, "compat", ("fixed_behind", "empty-draw/behind-camera", "the projection matrix has"));
        assert_eq!(finding["stack"][0]["line"], line_of(SOURCE, "the primitive"));
        check(driver, "compat", ("fixed_alpha", "empty-draw/alpha-test", "GL_GREATER against 0.75"));
        check(driver, "compat", ("fixed_plane", "empty-draw/capability", "GL_CLIP_"));
        check(driver, "compat", ("fixed_quad", "empty-draw/too-few-vertices", "3 vertices, but GL_QUADS needs"));
    }
}

#[test]
fn a_primitive_that_another_finding_explains_is_not_reported_again() {
    check(
        Driver::Llvmpipe,
        "compat",
        ("incomplete_in_primitive", "texture-incomplete/missing-mipmaps", "reads as black"),
    );
}

#[test]
fn a_finding_has_the_values_and_points_to_the_calls_that_set_them() {
    let at = |function: &str, marker| format!("at {function} ({SOURCE}:{})", line_of(SOURCE, marker));
    let behind = probed(program("core", "behind", "bad"));
    behind.assert_says("position = (-1, -1) (3, -1) (-1, 3), and gl_Position = (-1, -1, 0, -5) (3, -1, 0, -5)");
    behind.assert_says(&format!("(0, 0, 0, -5), set by glUniformMatrix4fv {}", at("place", "the matrix */")));
    assert_eq!(behind.only_finding()["geometry"]["positions"][1], serde_json::json!([3.0, -1.0, 0.0, -5.0]));
    probed(program("core", "in_block", "bad")).assert_says("view (of the block Camera) has the rows (1, 0, 0, 0)");
    probed(program("core", "depth", "bad"))
        .assert_says(&format!("cleared to 0.25 by glClear {}", at("depth", "the clear")));
    probed(program("core", "culled", "bad")).assert_says(&format!("glFrontFace {}", at("culled", "the winding")));
}

#[test]
fn draws_that_need_no_pixel_are_left_alone() {
    let everywhere = [
        "seen_at_last",
        "seen_very_late",
        "seen_among_many",
        "seen_just_before_exit",
        "seen_just_before_release",
        "two_passes",
        "stencil_only",
        "nothing_to_add",
        "own_query",
        "own_feedback",
        "names_stay",
    ];
    let cases = everywhere.into_iter().flat_map(|name| [("core", name), ("es", name)]);
    for (api, name) in cases.chain([
        ("core", "own_storage"),
        ("compat", "in_list"),
        ("compat", "list_in_primitive"),
        ("compat", "query_in_list"),
    ]) {
        let finished = probed(program(api, name, "good"));
        assert_eq!(finished.found(), [""; 0], "{name}: {}", finished.stderr);
        assert_eq!(finished.stdout, program(api, name, "good").succeed().stdout, "{name}");
    }
}

#[test]
fn a_search_uses_up_no_names_where_the_driver_gives_them_out_again() {
    let run = || program("core", "names_after_a_search", "bad").env("force_gl_names_reuse", "true");
    // The copies that check shaders last, and so do take names.
    let searched = probed(run().env("GLVET_DISABLE", "shader-value"));
    assert_eq!(searched.found(), ["empty-draw/behind-camera glDrawArrays", "empty-draw/same-colour glDrawArrays"]);
    assert_eq!(searched.stdout, run().succeed().stdout);
}

#[test]
fn the_family_is_switched_like_any_other() {
    let behind = || program("core", "behind", "bad").preloaded();
    assert_eq!(behind().succeed().found(), [""; 0]);
    assert_eq!(behind().env("GLVET_ENABLE", "empty-draw").succeed().found(), ["empty-draw/behind-camera glDrawArrays"]);
    assert_eq!(probed(behind().env("GLVET_DISABLE", "empty-draw")).found(), [""; 0]);
    assert_eq!(probed(behind().env_file("GLVET_SUPPRESS", "empty-draw/*")).found(), [""; 0]);
}

#[test]
fn a_program_that_is_killed_still_gets_its_answer_from_the_command() {
    let run = |name| {
        let run = Run::new(built("glvet")).args(["run", "--level", "thorough", "--"]);
        run.arg(compile(SOURCE, "-lEGL -lGL")).args(["core", name, "bad"])
    };
    // The first shows another draw before it is killed.
    for (name, totals) in [("interrupted", "0 warnings and 1 maybe"), ("behind", "0 errors and 1 warning")] {
        let finished = run(name).finish();
        assert_eq!(finished.found(), ["empty-draw/behind-camera glDrawArrays"], "{name}");
        assert_eq!(finished.report.len(), 2, "a report has only its context and the finding");
        finished.assert_says(totals);
    }
    let folder = tempfile::tempdir().unwrap();
    let report = folder.path().join("report.jsonl");
    run("interrupted").env_file("GLVET_SUPPRESS", "empty-draw/*").env("GLVET_REPORT", &report).finish();
    assert_eq!(read_report(&report).len(), 1);
}

fn in_window(name: &str) -> Finished {
    probed(Run::new(compile("tests/programs/windows.c", "-lGL -lX11")).arg(name).with_display())
}

#[test]
fn a_frame_that_never_reaches_the_screen() {
    assert_eq!(in_window("never_swapped").found(), ["empty-draw/never-swapped glBegin"]);
    assert_eq!(in_window("shown_at_first").found(), ["empty-draw/window-unused glXSwapBuffers"]);
    let never_shown = in_window("never_shown");
    assert_eq!(never_shown.only_finding()["stack"][0]["line"], line_of("tests/programs/windows.c", "the swap"));
    never_shown.assert_says("the draws went to framebuffer 1, which is never read");
    never_shown.assert_says(&format!("windows.c:{})", line_of("tests/programs/windows.c", "the choice")));
    for name in ["swapped", "single_buffered", "read_back", "shown_later", "saved"] {
        assert_eq!(in_window(name).found(), [""; 0], "{name}");
    }
}

#[test]
fn draws_to_a_window() {
    in_window("beside_window").assert_says("48x32 at (48, 0), lies outside the window, which is 48x32");
    assert_eq!(in_window("black_on_black").found(), ["empty-draw/same-colour glBegin"]);
}

#[test]
fn a_window_without_depth_keeps_its_first_frame_and_is_still_probed() {
    assert_eq!(in_window("first_frame").stdout, "0 wrong\n");
    assert_eq!(in_window("culled_without_depth").found(), ["empty-draw/culled glDrawArrays"]);
}
