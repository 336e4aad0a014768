//! Report files.

use crate::support::{Run, built, compile, line_of, read_report, scenario};
use serde_json::json;
use std::os::unix::process::ExitStatusExt;

const SOURCE: &str = "tests/programs/findings.c";

#[test]
fn a_finding_has_the_documented_fields() {
    let finished = scenario("findings.c", "two_bugs").succeed();
    assert!(finished.report.iter().all(|line| line["version"] == 1 && line["pid"].is_u64()));
    assert_eq!(finished.report[0]["kind"], "context");
    let finding = finished.findings()[0];
    let arguments = json!({
        "target": "GL_TEXTURE_3D", "levels": 9, "internalformat": "GL_RGBA8", "width": 100, "height": 100, "depth": 3,
    });
    for (field, value) in [
        ("rule", json!("texture-storage/too-many-levels")),
        ("severity", json!("error")),
        ("command", json!("glTexStorage3D")),
        ("arguments", arguments),
        ("message", json!("9 levels asked for, but 100x100x3 has at most 7")),
        ("gl_error", json!("GL_INVALID_OPERATION")),
        ("object", json!("texture 1 \"fog\"")),
    ] {
        assert_eq!(finding[field], value);
    }
    let stack = finding["stack"].as_array().unwrap();
    assert_eq!(stack.iter().map(|frame| &frame["function"]).collect::<Vec<_>>(), ["load_volume", "two_bugs", "main"]);
    assert!(stack[0]["file"].as_str().unwrap().ends_with(SOURCE));
    assert_eq!(stack[0]["line"], line_of(SOURCE, "glTexStorage3D"));
    assert!(stack[0]["module"].as_str().unwrap().ends_with("/program"));
}

fn built_with(flags: &str) -> Run {
    Run::new(compile(SOURCE, &format!("{flags} -pthread -lEGL -lGL"))).arg("two_bugs").preloaded()
}

#[test]
fn an_optimised_program_still_has_its_line() {
    let finished = built_with("-O2 -Wno-unused-result -fomit-frame-pointer").succeed();
    let site = &finished.findings()[1]["stack"][0];
    assert_eq!(site["function"], "two_bugs");
    assert_eq!(site["line"], line_of(SOURCE, "glEnable(GL_TEXTURE_2D)"));
}

#[test]
fn a_stripped_program_has_module_and_offset() {
    let (stripped, whole) = (built_with("-s").succeed(), built_with("").succeed());
    let site = &stripped.findings()[0]["stack"][0];
    assert!(site["function"].is_null() && site["file"].is_null());
    assert_eq!(site["offset"], whole.findings()[0]["stack"][0]["offset"]);
    stripped.assert_says(&format!("/program+{:#x}", site["offset"].as_u64().unwrap()));
}

#[test]
fn rust_names_are_demangled() {
    let finished = Run::new(built("glscript")).preloaded().input("[core] glEnable(0)").succeed();
    let function = finished.only_finding()["stack"][0]["function"].as_str().unwrap();
    assert!(function.starts_with("glscript::gl::") && !function.contains("::h"), "{function}");
}

#[test]
fn repeats_fold_by_call_site() {
    let finished = scenario("findings.c", "repeats").succeed();
    assert_eq!(finished.found(), ["state/no-capability glDisable"; 2]);
    assert_eq!(finished.occurrences(), 12345 + 13);
    assert!(finished.report.len() < 12 && finished.stderr.lines().count() < 20);
    finished.assert_says("summary: 2 errors and 0 warnings\n  12345 x state/no-capability: glDisable at repeats");
}

#[test]
fn threads_and_processes_share_a_file() {
    let finished = scenario("findings.c", "crowd").succeed();
    assert_eq!((finished.findings().len(), finished.occurrences()), (4, 4 * 4 * 25));
}

#[test]
fn a_finding_survives_sigkill() {
    let finished = scenario("findings.c", "killed").finish();
    assert_eq!(finished.status.signal(), Some(libc::SIGKILL));
    assert_eq!(finished.found(), ["texture-storage/too-many-levels glTexStorage3D"]);
}

#[test]
fn a_relative_path_starts_where_the_program_did() {
    let scratch = tempfile::tempdir().unwrap();
    let program = compile(SOURCE, "-pthread -lEGL -lGL");
    let run = Run::new("env").arg("-C").arg(scratch.path()).arg(program).arg("moves_away");
    run.preloaded().env("GLVET_REPORT", "here.jsonl").succeed();
    assert_eq!(read_report(&scratch.path().join("here.jsonl"))[1]["kind"], "finding");
}

#[test]
fn a_report_that_cannot_be_written_gets_one_message() {
    for (path, cause) in [("/no/such/folder/report", "No such file"), ("/dev/full", "No space left")] {
        let finished = scenario("findings.c", "two_bugs").env("GLVET_REPORT", path).succeed();
        finished.assert_says(&format!("cannot write the report {path}: {cause}"));
        assert_eq!(finished.stderr.matches("cannot write").count(), 1);
        finished.assert_says("error[state/fixed-function]");
    }
}

#[test]
fn a_failed_write_raises_no_signal() {
    scenario("findings.c", "file_size_is_limited").succeed().assert_says("File too large");
    assert_eq!(scenario("findings.c", "stderr_is_a_broken_pipe").succeed().findings().len(), 2);
}
