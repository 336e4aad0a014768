//! What a whole frame comes to.

use crate::support::{Finished, Run, built, compile, line_of};

const SOURCE: &str = "tests/programs/frames.c";

fn program(name: &str, form: &str) -> Run {
    Run::new(compile(SOURCE, "-lEGL -lGL -lX11")).args([name, form]).with_display()
}

fn watched(name: &str, form: &str, level: &str) -> Finished {
    let finished = program(name, form).preloaded().env("GLVET_LEVEL", level).succeed();
    assert_eq!(finished.stdout, program(name, form).succeed().stdout, "{name} {form} has left a trace");
    finished
}

/// The bad form has this finding alone at `level`, and the good one has none at all.
fn check(level: &str, name: &str, found: &str, words: &str) -> Finished {
    let bad = watched(name, "bad", level);
    for good in ["default", "thorough"].map(|level| watched(name, "good", level)) {
        assert_eq!(good.found(), [""; 0], "{name}: {}", good.stderr);
    }
    assert_eq!(bad.found(), [found], "{name}: {}", bad.stderr);
    if bad.only_finding()["maybe"] != true {
        bad.assert_says(words);
    }
    assert!(bad.only_finding().to_string().contains(words), "{name}: {}", bad.only_finding());
    bad
}

#[test]
fn what_is_shown_was_not_written() {
    check("default", "blank", "frame/nothing-drawn glXSwapBuffers", "nothing is ever drawn");
    check("default", "second_window", "frame/not-current glXSwapBuffers", "without being current");
    check("default", "bars", "frame/unpainted glDrawArrays", "no frame paints 25% of the 64x64 window");
    check(
        "default",
        "small_viewport",
        "frame/fraction glDrawArrays",
        "lower left 32x32 pixels of a window that has 64x64",
    );
    check("default", "small_blit", "frame/fraction glBlitFramebuffer", "lower left 32x32");
}

#[test]
fn what_was_written_is_never_shown() {
    let cleared =
        check("default", "clear_last", "frame/wiped glClear", "the last draw there was glDrawArrays at square");
    assert_eq!(cleared.only_finding()["stack"][0]["line"], line_of(SOURCE, "the late clear"));
    check("default", "clear_scene", "frame/wiped glClear", "drawn to framebuffer 1");
    check("default", "blit_last", "frame/wiped glBlitFramebuffer", "blit first");
    check("default", "passing", "frame/wiped glClear", "drawn to the window");
}

#[test]
fn a_window_that_is_never_swapped() {
    let found = "empty-draw/never-swapped glDrawArrays";
    check("default", "no_swap", found, "never swaps");
    check("thorough", "one_early_swap", found, "never swaps");
    check("thorough", "no_swap_after_loading", found, "never swaps");
    assert_eq!(watched("one_early_swap", "bad", "default").found(), [""; 0], "a test may draw a few times");
    assert_eq!(program("one_early_swap", "bad").arg("10").preloaded().succeed().found(), [found]);
    for level in ["default", "thorough"] {
        let killed = |form| {
            let run =
                Run::new(built("glvet")).args(["run", "--level", level, "--"]).arg(compile(SOURCE, "-lEGL -lGL -lX11"));
            run.args(["killed_before_a_swap", form]).with_display().finish().found()
        };
        assert_eq!((killed("bad"), killed("good")), (vec![found.into()], vec![]), "{level}");
    }
}

#[test]
fn a_window_that_gets_none_of_the_draws() {
    for name in ["left_bound", "shown_once"] {
        check("default", name, "empty-draw/window-unused glXSwapBuffers", "the draws went to framebuffer 1");
    }
}

#[test]
fn floats_are_too_coarse_for_the_geometry() {
    for (name, command) in [("far_vertices", "glDrawArrays"), ("far_translations", "glDrawElements")] {
        let coarse =
            check("thorough", name, &("frame/coarse-floats ".to_owned() + command), "lie 0.5 apart, which is 4 px");
        assert_eq!(coarse.only_finding()["maybe"], true);
    }
}

#[test]
fn a_missing_depth_test_follows_from_the_switch_that_failed() {
    let bad = check("thorough", "wrong_switch", "state/no-capability glEnable", "GL_DEPTH_TEST");
    assert!(bad.report.iter().any(|line| line["kind"] == "consequence" && line["rule"] == "frame/depth-untested"));
}

#[test]
fn a_window_whose_draw_fails_is_not_unused() {
    let found = watched("failing_last_pass", "bad", "thorough").found();
    assert!(
        found.len() == 1 && found[0].ends_with(" glDrawArrays") && !found[0].starts_with("empty-draw"),
        "{found:?}"
    );
}

#[test]
fn the_window_does_not_fit_the_drawing() {
    check("default", "no_depth_bits", "frame/no-depth-buffer glDrawArrays", "the window has no depth buffer");
    let untested = check("thorough", "no_depth_test", "frame/depth-untested glDrawArrays", "gives another picture");
    assert_ne!(untested.only_finding()["maybe"], true);
    let coarse = check("thorough", "few_depth_bits", "frame/coarse-depth glDrawArrays", "16 bits of depth");
    assert_eq!(coarse.only_finding()["maybe"], true);
    for name in ["straight_alpha", "unwanted_alpha"] {
        check("thorough", name, "frame/see-through glDrawArrays", "such as (0, 1, 0, 0.");
    }
}

#[test]
fn a_lasting_fault_is_reported_once_and_before_the_end() {
    let long = program("clear_last", "bad").arg("600").preloaded().succeed();
    assert_eq!((long.found(), long.occurrences()), (vec!["frame/wiped glClear".into()], 1));
    assert_eq!(long.only_finding()["frame"], 30);
    let run = Run::new(built("glvet")).args(["run", "--"]).arg(compile(SOURCE, "-lEGL -lGL -lX11"));
    assert_eq!(run.args(["killed", "bad"]).with_display().finish().found(), ["frame/wiped glClear"]);
}

#[test]
#[ignore = "it needs the Weston of Debian 13; scripts/test-wayland runs it"]
fn a_wayland_window_with_alpha_is_seen_through() {
    let script = r#"export XDG_RUNTIME_DIR=$0 WAYLAND_DISPLAY=wayland-test; layer=$1; shift
        weston --backend=headless --renderer=pixman --socket=$WAYLAND_DISPLAY --log=$0/log & trap 'kill $!' EXIT
        until [ -S $0/$WAYLAND_DISPLAY ]; do kill -0 $! || exit; sleep 0.1; done
        LD_PRELOAD=$layer "$@""#;
    for (form, expected) in [("bad", &["frame/see-through glClear"][..]), ("good", &[])] {
        let (folder, client) = (
            tempfile::tempdir().unwrap(),
            compile("tests/programs/on_wayland.c", "-lwayland-client -lwayland-egl -lEGL -lGL"),
        );
        let run =
            Run::new("sh").args(["-c", script]).arg(folder.path()).arg(built("libglvet.so")).arg(client).arg(form);
        assert_eq!(run.env("GLVET_LEVEL", "thorough").succeed().found(), expected, "{form}");
    }
}
