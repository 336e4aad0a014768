//! A second vendor under libglvnd, beside Mesa.

use crate::support::{Run, compile, compile_as, line_of};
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
