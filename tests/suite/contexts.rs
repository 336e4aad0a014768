//! Following contexts through their lives.

use crate::support::{Driver, Run, compile};

const REFUSAL: &str = "renderbuffer/bad-target glRenderbufferStorageMultisample";

fn scenario(name: &str) -> Run {
    Run::new(compile("tests/programs/contexts.c", "-pthread -lEGL -lGL -lX11")).arg(name).preloaded()
}

#[test]
fn an_error_moves_between_threads_with_its_context() {
    assert_eq!(scenario("error_moves_with_its_context").succeed().found(), [REFUSAL]);
}

#[test]
fn a_reused_handle_is_a_new_context() {
    let mut found = scenario("handles_are_reused").succeed().found();
    found.sort();
    assert_eq!(found, [REFUSAL, "unsupported/enum glTexStorage3D"]);
}

#[test]
fn a_context_is_checked_for_as_long_as_it_is_current() {
    assert_eq!(
        scenario("destroyed_while_current").succeed().found(),
        ["window-system/no-display eglMakeCurrent", REFUSAL]
    );
}

#[test]
fn a_call_with_no_context_is_a_finding() {
    let finished = scenario("call_without_context").succeed();
    assert_eq!(finished.found(), ["no-context/not-current glGetString", "no-context/not-current glFinish"]);
    assert!(finished.findings()[0]["gl_error"].is_null());
}

#[test]
fn a_context_that_was_not_seen_created_is_left_to_the_driver() {
    let finished = scenario("context_made_behind_our_back").succeed();
    assert_eq!(finished.found(), ["driver/invalid-enum glRenderbufferStorageMultisample"]);
    assert_eq!(finished.occurrences(), 1);
}

#[test]
fn glx_and_egl_share_a_process() {
    let finished = scenario("glx_and_egl_take_turns").with_display().succeed();
    assert_eq!(finished.found(), [REFUSAL; 2]);
}

#[test]
fn a_handle_that_is_reused_while_current_is_a_new_context() {
    let finished = scenario("glx_handle_is_reused_while_current").on(Driver::Softpipe).with_display().succeed();
    assert_eq!(finished.found(), ["unsupported/enum glTexImage2D"]);
}

#[test]
fn names_stay_valid_though_another_calls_error_lands_on_theirs() {
    assert_eq!(scenario("error_from_a_call_that_went_around").succeed().found(), ["driver/invalid-enum glGenTextures"]);
}

#[test]
fn names_that_were_generated_unseen_are_taken_in_a_context_without_errors() {
    assert_eq!(scenario("names_that_went_around_without_errors").succeed().found(), [""; 0]);
}

/// OpenGL ES 3.0 has no query that would show the image.
#[test]
fn a_texture_that_a_surface_fills_is_complete() {
    let found = |name| {
        let run = Run::new(compile("tests/programs/surfaces.c", "-lEGL -lGL -lX11")).arg(name).preloaded();
        run.env("MESA_GLES_VERSION_OVERRIDE", "3.0").with_display().succeed().found()
    };
    assert_eq!([found("bound_pbuffer"), found("bound_pixmap")].concat(), [""; 0]);
    assert_eq!(found("forgotten_pbuffer"), ["texture-incomplete/no-storage glDrawArrays"]);
}
