//! Calls of EGL and GLX that fail.

use crate::support::{Run, compile, line_of};

const SOURCE: &str = "tests/programs/window_failures.c";

/// In both forms, the program must see the same errors as it does without glvet.
fn check(name: &str, found: &str, words: &str) {
    for (form, expected) in [("bad", &[found][..]), ("good", &[])] {
        let run = || Run::new(compile(SOURCE, "-pthread -lEGL -lGL -lX11")).args([name, form]).with_display();
        let (watched, bare) = (run().preloaded().finish(), run().finish());
        assert_eq!((watched.status, &watched.stdout), (bare.status, &bare.stdout), "{name} {form}");
        assert_eq!(watched.found(), expected, "{name} {form}: {}", watched.stderr);
        if form == "bad" {
            watched.assert_says(words);
            watched.assert_says(&format!("{name} ({SOURCE}:"));
        }
    }
}

#[test]
fn what_is_gone_is_named_with_the_line_that_ended_it() {
    let at = |function, marker| format!("at {function} ({SOURCE}:{})", line_of(SOURCE, marker));
    check("uninitialised", "window-system/no-display eglChooseConfig", "has not been initialised");
    check("terminated", "window-system/no-display eglMakeCurrent", &at("terminated", "end of the display"));
    check(
        "destroyed_surface",
        "window-system/destroyed eglMakeCurrent",
        &at("destroyed_surface", "end of the surface"),
    );
    check("destroyed_context", "window-system/destroyed eglMakeCurrent", "context was destroyed by eglDestroyContext");
}

#[test]
fn what_is_current_elsewhere_or_nowhere() {
    check("busy_context", "window-system/busy eglMakeCurrent", "\"loader\"");
    check("one_surface", "window-system/no-surface eglMakeCurrent", "only one of the draw and read surfaces");
    check("swap_after_release", "window-system/not-current eglSwapBuffers", "is current in no thread");
}

#[test]
fn the_attribute_that_no_config_has_is_named() {
    check(
        "too_deep",
        "window-system/no-config eglChooseConfig",
        "EGL_STENCIL_SIZE is 16, and beside the other attributes it can be at most 8",
    );
    check(
        "no_windows",
        "window-system/no-config eglChooseConfig",
        "EGL_SURFACE_TYPE is left out, so it is EGL_WINDOW_BIT",
    );
    check("stereo_visual", "window-system/no-config glXChooseVisual", "none has GLX_STEREO too");
    check("many_samples", "window-system/no-config glXChooseFBConfig", "GLX_SAMPLES is 64");
}

#[test]
fn a_failure_counts_only_if_no_other_attempt_succeeds() {
    check("too_new", "window-system/no-context eglCreateContext", "no context of version 4.9 could be made");
    check("negative_size", "window-system/failed eglCreatePbufferSurface", "call eglGetError");
    check("fatal_context", "window-system/no-context glXCreateContextAttribsARB", "has such a version");
}
