//! Crashes are reported, and the process dies as it would have.

use crate::support::{Finished, ROOT, Run, compile, glvet, line_of, scenario};
use serde_json::Value;
use std::os::unix::process::ExitStatusExt;

const SOURCE: &str = "tests/programs/crashes.c";
const SIGABRT: i32 = 6;
const SIGSEGV: i32 = 11;

#[track_caller]
fn dies_of(signal: i32, run: Run) -> Finished {
    let finished = run.finish();
    assert_eq!(finished.status.signal(), Some(signal), "{}{}", finished.stdout, finished.stderr);
    finished
}

#[track_caller]
fn assert_passes_through(finding: &Value, source: &str, text: &str) {
    let line = line_of(source, text);
    assert!(finding["stack"].as_array().unwrap().iter().any(|frame| frame["line"] == line), "{finding}");
}

#[test]
fn a_crash_has_its_call_its_line_and_its_pointer() {
    let finished = dies_of(SIGSEGV, scenario("crashes.c", "short_upload"));
    assert_eq!(finished.found(), ["crash/in-call glTexImage2D"]);
    assert_eq!(finished.only_finding()["arguments"]["format"], "GL_RGBA");
    assert_passes_through(finished.only_finding(), SOURCE, "// the upload");
    assert_passes_through(finished.only_finding(), SOURCE, "// its caller");
    finished.assert_says("into `pixels`, where GL was entitled to read 1024 bytes");
    assert!(finished.report.iter().all(|line| line["pid"] == finished.report[0]["pid"]));
}

#[test]
fn a_crash_in_compiled_shader_code_names_the_client_array() {
    let finished = dies_of(SIGSEGV, scenario("crashes.c", "stale_array"));
    assert_eq!(finished.found(), ["crash/in-call glDrawArrays"]);
    assert_passes_through(finished.only_finding(), SOURCE, "// the draw");
    assert_passes_through(finished.only_finding(), SOURCE, "// what draws");
    finished.assert_says("the client array for GL_COLOR_ARRAY, where GL was entitled to read 36 bytes");
}

#[test]
fn a_command_without_rules_is_named_too() {
    let finished = dies_of(SIGSEGV, scenario("crashes.c", "unlisted_command"));
    assert_eq!(finished.found(), ["crash/in-call glLoadMatrixd"]);
    assert_passes_through(finished.only_finding(), SOURCE, "// the matrix");
}

#[test]
fn a_damaged_and_locked_heap_does_not_stop_the_report() {
    let finished = dies_of(SIGABRT, scenario("crashes.c", "damaged_heap"));
    assert_eq!(finished.found(), ["crash/in-call glBufferData"]);
    assert_passes_through(finished.only_finding(), SOURCE, "// the allocation");
}

#[test]
fn the_programs_own_crash_is_blamed_on_no_call() {
    assert_eq!(dies_of(SIGSEGV, scenario("crashes.c", "own_fault")).found(), [""; 0]);
    assert_eq!(dies_of(SIGABRT, scenario("crashes.c", "abort_in_callback")).found(), [""; 0]);
}

#[test]
fn a_crash_on_a_drivers_thread_names_the_last_calls() {
    let run = || scenario("crashes.c", "driver_thread").env("LP_NUM_THREADS", "2");
    let finished = dies_of(SIGSEGV, run());
    assert_eq!(finished.only_finding()["rule"], "crash/driver-thread");
    finished.assert_says("the last call: gl");
    dies_of(SIGSEGV, run().env("GLVET_LEVEL", "thorough")).assert_says("glDrawArrays at draw");
}

#[test]
fn the_command_names_the_signal_and_exports_the_crash() {
    let program = compile(SOURCE, "-pthread -lEGL -lGL");
    let own = glvet(&["run"]).arg(&program).arg("own_fault").finish();
    assert_eq!(own.status.code(), Some(128 + SIGSEGV));
    own.assert_says("SIGSEGV");
    for format in ["--sarif=-", "--junit=-"] {
        let finished = glvet(&["run", format]).arg(&program).arg("short_upload").finish();
        assert_eq!(finished.status.code(), Some(128 + SIGSEGV));
        assert!(finished.stdout.contains("crash/in-call"), "{}{}", finished.stdout, finished.stderr);
    }
}

#[test]
fn the_family_can_be_disabled() {
    assert_eq!(dies_of(SIGSEGV, scenario("crashes.c", "short_upload").env("GLVET_DISABLE", "crash")).found(), [""; 0]);
}

#[test]
fn a_handler_that_recovers_never_sees_glvet() {
    for name in ["recovers_installed_first", "recovers_installed_last"] {
        for level in ["default", "thorough"] {
            let finished = scenario("crashes.c", name).env("GLVET_LEVEL", level).succeed();
            assert_eq!((finished.stdout.as_str(), finished.found().len()), ("uploaded\n", 0));
        }
    }
}

#[test]
fn a_handler_that_passes_the_signal_on_runs_first() {
    let finished = dies_of(SIGSEGV, scenario("crashes.c", "crash_reporter"));
    assert_eq!(finished.stdout, "handled");
    assert_eq!(finished.found(), ["crash/in-call glTexImage2D"]);
    finished.assert_says("into `pixels`");
}

#[test]
fn a_parent_sees_its_child_die_and_no_other_process() {
    assert_eq!(scenario("crashes.c", "in_child").succeed().found(), ["crash/in-call glTexImage2D"]);
}

#[test]
fn pythons_faulthandler_works_in_both_orders() {
    const SCRIPT: &str = "tests/programs/with_faulthandler.py";
    for order in ["first", "last"] {
        let finished = dies_of(SIGSEGV, Run::new("python3").arg(format!("{ROOT}/{SCRIPT}")).arg(order).preloaded());
        finished.assert_says("Fatal Python error: Segmentation fault");
        assert_eq!(finished.found(), ["crash/in-call glBufferData"]);
        assert_passes_through(finished.only_finding(), SCRIPT, "# the upload");
    }
}

#[test]
fn a_jvm_keeps_its_faults_and_its_own_report() {
    const CLASS: &str = "tests/programs/CrashInJvm.java";
    let java = crate::runtimes::java();
    let log = format!("-XX:ErrorFile={}/jvm.log", java.scratch.path().display());
    let finished = java.args([&log, CLASS]).preloaded().with_display().finish();
    // The display's script stands between.
    assert_eq!(finished.status.code(), Some(128 + SIGABRT));
    assert!(finished.stdout.contains("counted 100000") && finished.stdout.contains("A fatal error has been detected"));
    assert_eq!(finished.found(), ["crash/in-call glTexImage2D"]);
    // From Java 21 on, the first use of the tool interface needs the JVM's other threads, which the reporter lacks.
    if finished.stdout.contains("JRE version: OpenJDK Runtime Environment (17.") {
        assert_passes_through(finished.only_finding(), CLASS, "// the upload");
    } else {
        finished.assert_says("0 bytes into `pixels`");
    }
}

#[test]
fn go_keeps_its_faults_and_its_own_report() {
    let (folder, source) = (env!("CARGO_TARGET_TMPDIR"), format!("{ROOT}/tests/programs/crash_in_go.go"));
    let program = format!("{folder}/crash_in_go");
    Run::new("go").args(["build", "-o", &program, &source]).env("GOCACHE", format!("{folder}/go")).succeed();
    let checked = Run::new(&program).preloaded().finish();
    assert_eq!(checked.report.iter().map(|line| &line["kind"]).collect::<Vec<_>>(), ["context"]);
    for finished in [Run::new(&program).finish(), checked] {
        assert_eq!((finished.status.code(), finished.stdout.trim()), (Some(2), "recovered: true"));
        finished.assert_says("SIGSEGV");
    }
}

#[test]
fn address_sanitizer_keeps_its_own_report() {
    let program = compile(SOURCE, "-fsanitize=address -lEGL -lGL");
    let finished = glvet(&["run"]).arg(program).arg("own_fault").under(&["setarch", "-R"]).finish();
    assert_eq!(finished.status.code(), Some(1));
    finished.assert_says("AddressSanitizer: SEGV");
}

#[test]
fn a_debugger_stops_once() {
    let gdb = ["gdb", "-nx", "-batch", "-ex", "run", "-ex", "continue", "--args"];
    // gdb can lose its place when several threads die at once.
    let run = scenario("crashes.c", "short_upload").env("LP_NUM_THREADS", "0").env("MESA_SHADER_CACHE_DISABLE", "true");
    let stdout = run.under(&gdb).finish().stdout;
    assert_eq!(stdout.matches("received signal SIGSEGV").count(), 1, "{stdout}");
    assert!(stdout.contains("terminated with signal SIGSEGV"), "{stdout}");
}
