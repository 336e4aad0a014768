//! Errors from any command: their arguments, and the program's own debug output.

use crate::script::{answers, glscript};
use crate::support::scenario;

#[test]
fn arguments_are_decoded() {
    let cases = [
        ("glDrawArrays(0, 0, -1)", "glDrawArrays(mode=GL_POINTS, first=0, count=-1)"),
        ("glDrawArrays(1, 0, -1)", "glDrawArrays(mode=GL_LINES, first=0, count=-1)"),
        ("glBlendFunci(99, 1, 0)", "glBlendFunci(buf=99, src=GL_ONE, dst=GL_ZERO)"),
        ("glNamedFramebufferReadBuffer(9, 0)", "glNamedFramebufferReadBuffer(framebuffer=9, src=GL_NONE)"),
        ("glEnable(0xDEAD)", "glEnable(cap=0xDEAD)"),
        ("glClear(0x4101)", "glClear(mask=GL_DEPTH_BUFFER_BIT | GL_COLOR_BUFFER_BIT | 0x1)"),
        ("glLineWidth(-2)", "glLineWidth(width=-2.0)"),
        ("glDepthRangeIndexed(99, 0, 1)", "glDepthRangeIndexed(index=99, n=0.0, f=1.0)"),
        ("glGetUniformLocation(9, \"tint\")", "glGetUniformLocation(program=9, name=\"tint\")"),
        (
            "glSamplerParameteri(9, GL_TEXTURE_WRAP_S, GL_REPEAT)",
            "glSamplerParameteri(sampler=9, pname=GL_TEXTURE_WRAP_S, param=GL_REPEAT)",
        ),
        (
            "glVertexAttribPointer(99, 3, GL_FLOAT, 0, 12, NULL)",
            "glVertexAttribPointer(index=99, size=3, type=GL_FLOAT, normalized=GL_FALSE, stride=12, pointer=NULL)",
        ),
        (
            "b = buf(GL_ARRAY_BUFFER, 4); glObjectLabel(GL_BUFFER, b, -1, \"mesh\"); glMapNamedBufferRange(b, 0, 8, 10)",
            "glMapNamedBufferRange(buffer=1 \"mesh\", offset=0, length=8, \
             access=GL_MAP_WRITE_BIT | GL_MAP_INVALIDATE_BUFFER_BIT)",
        ),
    ];
    let answers = answers(glscript(), &cases.map(|(statements, _)| format!("[core] {statements}")));
    for ((_, expected), answer) in cases.iter().zip(answers) {
        assert_eq!(answer.calls, [*expected]);
    }
}

#[test]
fn strings_are_read_no_further_than_gl_would() {
    let finished = scenario("findings.c", "strings_at_the_edge").succeed();
    let labels: Vec<_> = finished.findings().iter().filter_map(|f| f["arguments"]["label"].as_str()).collect();
    assert_eq!(labels[..2], ["edge", "ed"]);
    assert!(labels[2].starts_with("0x"));
}

fn as_without_glvet(name: &str) -> crate::support::Finished {
    scenario("debug_output.cpp", name).bare().succeed();
    scenario("debug_output.cpp", name).succeed()
}

const REFUSAL: &str = "renderbuffer/bad-size glRenderbufferStorageMultisample";

#[test]
fn a_refusal_reaches_the_debug_callback() {
    let finished = as_without_glvet("callback");
    assert!(finished.stdout.starts_with("GL_INVALID_VALUE in glRenderbufferStorageMultisample: width is -1"));
    assert_eq!(finished.findings()[0]["stack"][0]["function"], "scene::Target::allocate(int)");
}

#[test]
fn a_refusal_obeys_the_debug_filters() {
    assert_eq!(as_without_glvet("filters").occurrences(), 4);
}

#[test]
fn a_refusal_reaches_the_message_log() {
    assert_eq!(as_without_glvet("message_log").found(), [REFUSAL]);
}

#[test]
fn an_error_in_the_callback_is_pinned_on_its_own_call() {
    let found = as_without_glvet("calls_from_the_callback").found();
    assert_eq!(found, [REFUSAL, "driver/invalid-value glViewport", "state/no-capability glEnable"]);
}

#[test]
fn an_exception_from_the_callback_passes_and_checks_go_on() {
    assert_eq!(as_without_glvet("callback_throws").found(), [REFUSAL; 2]);
}

#[test]
fn a_failed_upload_points_to_the_refused_allocation() {
    let finished = scenario("findings.c", "upload_after_refusal").succeed();
    let line = crate::support::line_of("tests/programs/findings.c", "glTexStorage3D");
    let upload = finished.report.iter().find(|line| line["kind"] == "consequence").unwrap();
    assert_eq!(upload["rule"], "texture-region/no-image");
    assert_eq!(upload["follows"], finished.only_finding()["fold"]);
    let note = format!(
        "an earlier allocation of texture 1 failed: glTexStorage3D at load_volume (tests/programs/findings.c:{line})"
    );
    assert!(upload["notes"][0].as_str().unwrap().starts_with(&note), "{upload}");
}

#[test]
fn an_unexplained_error_has_the_drivers_words_and_the_program_hears_no_more() {
    let scenarios = [
        ("fail_twice", 0),
        ("log_only", 2),
        ("callback", 2),
        ("filtered_log", 0),
        ("filtered_callback", 0),
        ("output_off", 0),
    ];
    for (name, heard) in scenarios {
        let (bare, checked) =
            (scenario("driver_says.c", name).bare().succeed(), scenario("driver_says.c", name).succeed());
        assert_eq!(bare.stdout.matches("GL_INVALID_").count(), heard, "{name}");
        assert_eq!(checked.stdout, bare.stdout, "{name}");
        assert_eq!(
            checked.found(),
            ["driver/invalid-enum glPixelTransferi", "driver/invalid-value glMapGrid1f"],
            "{name}"
        );
        checked.assert_says("note: the driver says: GL_INVALID_ENUM in glPixelTransfer");
        checked.assert_says("note: the driver says: GL_INVALID_VALUE in glMapGrid1f");
    }
}

#[test]
fn a_deleted_name_points_to_its_deletion() {
    let line = crate::support::line_of("tests/programs/findings.c", "glDeleteBuffers(1, &buffer)");
    scenario("findings.c", "uses_a_deleted_name").succeed().assert_says(&format!(
        "there is no buffer 1: it was deleted by glDeleteBuffers at release (tests/programs/findings.c:{line})"
    ));
}

#[test]
fn a_finding_shows_what_was_passed_and_where() {
    for (line, shown) in [
        ("glTexParameterf(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, -1)", "param=-1.0)"),
        ("glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, -1)", "param=-1)"),
        ("glTexParameterf(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_LINEAR)", "param=GL_LINEAR)"),
        ("glPointParameterf(GL_POINT_SPRITE_COORD_ORIGIN, -2)", "param is -2, but"),
        ("glScissorArrayv(0, 2, [0, 0, 1, 1, 0, 0, 1, -1])", "it is element 1 of the array"),
        ("glMultiDrawArrays(GL_POINTS, [0, 0, 0], [1, 1, -1], 3)", "it is element 2 of the array"),
        (
            "r = rb(); glCopyImageSubData(r, GL_RENDERBUFFER, 1, 0, 0, 0, r, GL_RENDERBUFFER, 0, 0, 0, 0, 1, 1, 1)",
            "srcLevel is 1",
        ),
    ] {
        crate::script::glscript().input(format!("[core] {line}")).succeed().assert_says(shown);
    }
}

/// Newer drivers take these calls, and then nothing is said.
#[test]
fn the_advice_for_bgra_is_a_format_that_the_driver_takes() {
    for (call, refused, advised) in [
        ("rb(); glRenderbufferStorage(GL_RENDERBUFFER, @, 1, 1)", "GL_BGRA", "GL_RGBA8"),
        ("rb(); glRenderbufferStorage(GL_RENDERBUFFER, @, 1, 1)", "GL_BGRA8_EXT", "GL_RGBA8"),
        ("glTexImage2D(GL_TEXTURE_2D, 0, @, 1, 1, 0, GL_BGRA, GL_UNSIGNED_BYTE, NULL)", "GL_BGRA8_EXT", "GL_BGRA"),
    ] {
        let lines = [refused, advised].map(|format| format!("[es] {}", call.replace('@', format)));
        let answers = crate::script::answers(crate::script::glscript(), &lines);
        let advice = answers[0].messages.iter().filter_map(|message| message.split_once("use ")?.1.split(',').next());
        assert_eq!(Vec::from_iter(advice), Vec::from_iter((answers[0].error != "NO_ERROR").then_some(advised)));
        assert_eq!(answers[1].error, "NO_ERROR");
    }
}
