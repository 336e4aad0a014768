//! One mistake gives one finding, and what follows from it is counted.

use crate::support::{Driver, Finished, Folder, Run, compile, glvet, line_of};
use serde_json::Value;
use std::os::unix::process::ExitStatusExt;

const SOURCE: &str = "tests/programs/consequences.c";

fn path() -> String {
    compile(SOURCE, "-lglvet -lEGL -lGL").display().to_string()
}

fn program(api: &str, name: &str, form: &str) -> Run {
    Run::new(path()).args([api, name, form])
}

fn consequences(finished: &Finished) -> Vec<&Value> {
    finished.report.iter().filter(|line| line["kind"] == "consequence").collect()
}

/// Gives the bad form's run.
fn check(driver: Driver, api: &str, name: &str, found: &str, words: &str) -> Finished {
    assert_eq!(program(api, name, "good").on(driver).succeed().report.len(), 1, "{name} has more than its context");
    let bad = program(api, name, "bad").on(driver).succeed();
    assert_eq!(bad.found(), [found], "{name}: {}", bad.stderr);
    assert!(!consequences(&bad).is_empty(), "{name}");
    assert!(consequences(&bad).iter().all(|line| line["follows"] == bad.only_finding()["fold"]), "{name}");
    assert_eq!(bad.stderr.matches("error[").count(), 1, "{}", bad.stderr);
    bad.assert_says(words);
    bad.assert_says("the same cause");
    bad
}

fn check_failed_shaders(driver: Driver, api: &str) {
    let compile = "shader-failed/compile glCompileShader";
    let semicolon = check(driver, api, "semicolon", compile, "seems to lack its semicolon");
    semicolon.assert_says(" |   colour = vec4(1)\n");
    assert!(semicolon.only_finding()["shaders"][0]["text"].as_str().unwrap().contains("out vec4 colour;"));
    check(driver, api, "in_many_programs", compile, "syntax error");
    check(driver, api, "swapped", compile, "the fragment shader writes gl_Position, as a vertex shader does");
    check(driver, api, "empty_source", compile, "did not compile: its source is empty");
    assert_eq!(program(api, "probing", "bad").on(driver).succeed().found(), [""; 0]);
    let thorough = |name| program(api, name, "bad").on(driver).env("GLVET_ENABLE", "shader-failed").succeed().found();
    assert_eq!(thorough("probing"), [""; 0]);
    assert_eq!(thorough("semicolon"), [compile]);
    if api == "es" {
        let link =
            check(driver, api, "one_stage", "shader-failed/link glLinkProgram", "no fragment shader is attached");
        assert_eq!(link.only_finding()["stack"][0]["line"], line_of(SOURCE, "the link"));
    }
}

#[test]
fn a_failed_shader_is_shown_where_it_was_built() {
    check_failed_shaders(Driver::Llvmpipe, "core");
    check_failed_shaders(Driver::Llvmpipe, "es");
    check(
        Driver::Llvmpipe,
        "core",
        "never_linked",
        "shader-failed/link glUseProgram",
        "glLinkProgram was never called",
    );
}

#[test]
fn a_dispatch_follows_from_the_shader_that_was_not_replaced() {
    let run = |form| program("core", "dispatch_anyway", form).env("GLVET_LEVEL", "thorough").succeed();
    let bad = run("bad");
    assert_eq!(bad.found(), ["shader-failed/compile glCompileShader"]);
    assert_eq!(consequences(&bad)[0]["rule"], "draw/no-compute-shader");
    assert_eq!(run("good").found(), ["draw/no-compute-shader glDispatchCompute"]);
}

#[test]
fn a_missing_vertex_array_or_context_is_one_finding() {
    let check = |name, found, words| check(Driver::Llvmpipe, "core", name, found, words);
    check("no_array", "vertex-array/none-bound glVertexAttribPointer", "2 more findings");
    check("deleted_array", "name/no-such-object glBindVertexArray", "it was deleted by glDeleteVertexArrays");
    check("after_the_context", "no-context/not-current glDeleteBuffers", "this thread had has been destroyed");
    let replaced = check("replaced_context", "binding/unused-name glBindTexture", "was lost when that was destroyed");
    let says_so = |line: &&Value| line["message"].as_str().unwrap().contains("was lost when that was destroyed");
    assert_eq!(consequences(&replaced).into_iter().filter(says_so).count(), 7, "{:?}", replaced.report);
}

#[test]
fn an_error_after_the_state_is_put_right_stands_alone() {
    let found = program("core", "mended", "bad").succeed().found();
    assert_eq!(found, ["shader-failed/compile glCompileShader", "uniform/wrong-type glUniform1i"]);
}

#[test]
fn expectations_and_suppressions_still_see_what_is_folded() {
    program("core", "expected", "bad").succeed();
    let with = |lines: &str| program("core", "semicolon", "bad").env_file("GLVET_SUPPRESS", lines).succeed();
    let rules = |run: &Finished| consequences(run).iter().map(|line| line["rule"].to_string()).collect::<String>();
    assert!(
        rules(&with("")).contains("uniform/no-program") && !rules(&with("uniform/no-program")).contains("uniform/")
    );
    let by_failing_calls =
        "shader-failed/compile command=glUseProgram\nshader-failed/compile command=glGetUniformLocation";
    for lines in [by_failing_calls, "shader-failed/compile command=glCompileShader"] {
        assert_eq!((with(lines).found(), rules(&with(lines))), (vec![], String::new()), "{lines}");
    }
}

#[test]
fn a_run_prints_the_cause_once_and_a_baseline_covers_all() {
    let folder = Folder::new();
    let (report, baseline) = (folder.path("report.jsonl"), folder.path("known"));
    let run =
        |options: &[&str]| glvet(&["run"]).args(options).args(["--", &path(), "core", "semicolon", "bad"]).finish();
    let first = run(&["--report", &report]);
    assert_eq!((first.status.code(), first.stderr.matches("syntax error").count()), (Some(1), 1), "{}", first.stderr);
    first.assert_says("glvet: summary: 1 error and 0 warnings\n  1 x shader-failed/compile: glCompileShader at add");
    first.assert_says("; 4 more findings have the same cause\n");
    let shown = glvet(&["report", &report, "--write-suppressions", &baseline]).succeed().stdout;
    assert!(shown.matches("error[").count() == 1 && shown.contains("4 more findings have the same cause"), "{shown}");
    assert_eq!(run(&["--suppress", &baseline]).status.code(), Some(0));
}

#[test]
fn a_call_through_a_loaders_null_pointer_is_named() {
    let [loaders, own] = ["not_loaded", "own_null"].map(|name| program("core", name, "bad").finish());
    assert_eq!([&loaders, &own].map(|run| run.status.signal()), [Some(libc::SIGSEGV); 2]);
    assert_eq!((loaders.found(), own.found()), (vec!["loader/null-function glCreateProgram".into()], vec![]));
    assert_eq!(loaders.only_finding()["stack"][0]["line"], line_of(SOURCE, "static void not_loaded"));
}

#[test]
fn a_maybe_fails_a_run_and_traps_only_on_request() {
    let mistakes = compile("tests/programs/mistakes.c", "-lEGL -lGL").display().to_string();
    let run = |fail_on, on_error, name| {
        let options = ["run", "--level", "thorough", "--fail-on", fail_on, "--on-error", on_error];
        glvet(&options).args(["--", &mistakes, "core", name, "bad"]).finish()
    };
    let trapped = 128 + libc::SIGTRAP;
    for (fail_on, of_bug, of_maybe) in [("error", 0, 0), ("bug", 1, 0), ("warning", 1, 1)] {
        for (name, status) in [("member", of_bug), ("offset", of_maybe)] {
            assert_eq!(run(fail_on, "block", name).status.code(), Some(status), "{fail_on} {name}");
            assert_eq!(run(fail_on, "trap", name).status.code(), Some(status * trapped), "{fail_on} {name}");
        }
    }
    let brief = run("bug", "block", "offset");
    brief.assert_says(
        "glvet: maybe a mistake, though often meant:\n  warning[uniform-value/never-set]: the vec4 uniform glow",
    );
    assert_eq!(brief.stderr.trim().lines().count(), 4, "{}", brief.stderr);
}
