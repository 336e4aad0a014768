//! Threads, forks, the edges of a process's life, and other tools in the same process.

use crate::support::{Driver, EGL_TRACER, Run, compile, compile_as, glvet, library, scenario, succeed};
use std::path::PathBuf;
use std::process::Command;

const STRESS: &str = "tests/programs/stress.c";
const REFUSAL: &str = "pixel-store/bad-alignment glPixelStorei";

/// softpipe makes contexts quickly, and starts no threads.
fn stress(name: &str) -> Run {
    scenario("stress.c", name).on(Driver::Softpipe)
}

fn at_both_levels(name: &str) -> [Run; 2] {
    ["default", "thorough"].map(|level| stress(name).env("GLVET_LEVEL", level))
}

#[test]
fn eight_threads_lose_no_finding_and_mix_up_no_error() {
    for finished in at_both_levels("eight_threads").map(Run::succeed) {
        assert_eq!((finished.findings().len(), finished.occurrences()), (2, finished.stdout.trim().parse().unwrap()));
    }
}

#[test]
fn memory_is_flat_over_a_million_objects_and_a_thousand_contexts() {
    let growth = |run: Run| run.succeed().stdout.trim().parse::<i64>().unwrap();
    let bare = growth(stress("heap_growth").bare());
    for own in at_both_levels("heap_growth").map(|run| growth(run) - bare) {
        assert!(own < 500_000, "{own} bytes");
    }
}

#[test]
fn a_child_can_report_though_it_was_forked_during_a_report() {
    for found in at_both_levels("fork_while_reporting").map(|run| run.succeed().found()) {
        assert_eq!(found.iter().filter(|finding| *finding == "no-context/not-current glFlush").count(), 100);
        assert!(found.iter().any(|finding| finding == REFUSAL));
    }
}

#[test]
fn calls_from_constructors_destructors_and_exit_handlers_are_checked() {
    let early = compile_as("libearly.so", "tests/programs/early_library.c", "-shared -fPIC -lEGL -lGL");
    let program = compile(STRESS, &format!("-pthread -Wl,--no-as-needed {} -lEGL -lGL", early.display()));
    let finished = Run::new(program).arg("late_calls").preloaded().succeed();
    let commands: Vec<_> = finished.findings().iter().map(|finding| &finding["command"]).collect();
    assert_eq!(commands, ["glActiveTexture", "glDepthFunc", "glCullFace", "glFrontFace"]);
    finished.assert_says("summary: 4 errors");
}

#[test]
fn egl_can_be_terminated_and_started_again() {
    assert_eq!(at_both_levels("terminate_and_start_again").map(|run| run.succeed().occurrences()), [3, 3]);
}

#[test]
fn a_library_can_be_reopened_and_variables_can_have_gl_names() {
    let finished = Run::new(compile("tests/programs/own_names.c", "-rdynamic")).preloaded().succeed();
    assert_eq!((finished.found(), finished.occurrences()), (vec!["binding/bad-unit glActiveTexture".into()], 3));
}

#[test]
fn a_closed_stderr_and_the_file_that_takes_its_place_are_left_alone() {
    assert_eq!(stress("stderr_is_closed").succeed().findings().len(), 2);
    let program = compile(STRESS, "-pthread -lEGL -lGL");
    let closed = Run::new("sh").args(["-c", "exec $0 one_error 2>&-"]).arg(program).preloaded();
    assert_eq!(closed.succeed().found(), [REFUSAL]);
}

#[test]
fn address_sanitizer_works_with_the_layer() {
    let program = compile(STRESS, "-fsanitize=address -pthread -lEGL -lGL");
    let runtime = PathBuf::from(succeed(Command::new("cc").arg("-print-file-name=libasan.so")).trim());
    let by_hand = Run::new(&program).env("LD_PRELOAD", std::env::join_paths([runtime, library()]).unwrap());
    for run in [by_hand, glvet(&["run", "--fail-on=never"]).arg(&program)] {
        // Mesa leaks a little. Without address randomisation, the runtime starts on every kernel.
        let finished = run.arg("one_error").env("ASAN_OPTIONS", "detect_leaks=0").under(&["setarch", "-R"]).succeed();
        assert_eq!(finished.found(), [REFUSAL]);
        assert_eq!(finished.only_finding()["stack"][0]["function"], "refuse");
    }
}

#[test]
fn apitrace_stacks_in_both_orders() {
    let tracer = PathBuf::from(EGL_TRACER);
    for order in [[tracer.clone(), library()], [library(), tracer]] {
        for flags in ["-lEGL -lGL", "-DLOOK_UP=eglGetProcAddress -lEGL"] {
            let scratch = tempfile::tempdir().unwrap();
            let trace = scratch.path().join("trace");
            let run = Run::new(compile("tests/programs/routes.c", flags)).env("TRACE_FILE", &trace);
            let found = run.env("LD_PRELOAD", std::env::join_paths(&order).unwrap()).succeed().found();
            assert_eq!(found, ["texture-storage/too-many-levels glTexStorage3D"], "{order:?} {flags}");
            assert!(succeed(Command::new("apitrace").arg("dump").arg(trace)).contains("levels = 3"));
        }
    }
}

#[test]
fn valgrind_finds_nothing_in_glvet() {
    let options =
        ["valgrind", "-q", "--leak-check=full", "--show-leak-kinds=definite", "--num-callers=4", "--log-fd=1"];
    let finished = stress("one_error").under(&options).succeed();
    assert_eq!(finished.found(), [REFUSAL]);
    assert!(!finished.stdout.contains("glvet"), "{}", finished.stdout);
}

#[test]
fn valid_hot_calls_allocate_nothing_and_ask_the_driver_nothing() {
    let counter = compile_as("libcounter.so", "tests/programs/counter.c", "-shared -fPIC");
    let counts = |disabled, arguments: &[&str]| {
        let run = Run::new(compile("tests/programs/hot_calls.c", "-lEGL -lGL"))
            .args(arguments)
            .env("GLVET_DISABLE", disabled);
        let finished = run.env("LD_PRELOAD", std::env::join_paths([&library(), &counter]).unwrap()).succeed();
        assert_eq!(finished.stderr, "");
        finished.stdout
    };
    // Of a frame's 17 calls, the choice of a unit, the two binds of a texture and the depth mask cannot fail.
    assert_eq!(counts("", &[]), format!("0 0 {} ", 98 * 13));
    assert_eq!(counts("driver", &[]), "0 0 0 ");
    assert!(counts("", &["all"]).split_whitespace().all(|count| count != "0"), "the counters work");
}
