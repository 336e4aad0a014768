//! GLs other than Mesa: a second vendor under libglvnd, one that is built on another, and ANGLE.

use crate::support::{Driver, Run, compile, compile_as, line_of};
use serde_json::json;

const SOURCE: &str = "tests/programs/vendors.c";
const REFUSAL: &str = "pixel-store/bad-alignment glPixelStorei";

fn scenario(name: &str) -> Run {
    let vendor = compile_as("libEGL_second.so", "tests/programs/second_vendor.c", "-shared -fPIC");
    let description = json!({ "file_format_version": "1.0.0", "ICD": { "library_path": vendor } });
    let run = Run::new(compile(SOURCE, "-lEGL -lX11")).arg(name).preloaded();
    run.env_file("__EGL_VENDOR_LIBRARY_FILENAMES", description.to_string())
}

#[test]
fn calls_reach_it_though_mesas_stubs_are_in_the_global_scope() {
    let finished = scenario("after_mesas_glx").with_display().succeed();
    assert_eq!((finished.stdout.as_str(), finished.found()), ("the second vendor cleared\n", vec![REFUSAL.into()]));
}

#[test]
fn a_context_is_checked_for_as_long_as_its_display_has_a_user() {
    assert_eq!(scenario("terminated_by_one_of_two_users").succeed().found(), [REFUSAL]);
}

#[test]
fn a_command_that_glvet_does_not_know_gets_its_arguments_and_answers_for_its_error() {
    let finished = scenario("unknown_command").succeed();
    assert_eq!(finished.found(), ["driver/invalid-value glRaiseACME"]);
    assert_eq!(finished.only_finding()["stack"][0]["line"], line_of(SOURCE, "0, GL_INVALID_VALUE, 0)"));
}

#[test]
fn a_gl_that_is_built_on_another_is_not_called_before_it_has_started() {
    const SOURCE: &str = "tests/programs/stacked_gl.c";
    let gl = compile_as("libGL.so.1", SOURCE, "-shared -fPIC -Wl,-soname,libGL.so.1 -lEGL");
    let run = Run::new(compile(SOURCE, &format!("-DPROGRAM {} -lEGL", gl.display())));
    let finished = run.env("LD_LIBRARY_PATH", gl.parent().unwrap()).preloaded().succeed();
    assert_eq!((finished.stdout.as_str(), finished.found()), ("2.1 stacked\n", vec![REFUSAL.into()]));
}

#[test]
#[ignore = "scripts/test-angle runs it"]
fn an_extension_that_is_switched_on_later_is_honoured_on_angle() {
    let run = Run::new(compile("tests/programs/requested_extension.c", "-lEGL -lGLESv2")).on(Driver::Angle);
    let finished = run.preloaded().succeed();
    assert_eq!(finished.stdout, "before: 0x500, after: 0\n");
    assert_eq!(finished.found(), ["driver/invalid-enum glRenderbufferStorage"]);
}
