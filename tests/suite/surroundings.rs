//! Other people's stacks, locks and runtimes.

use crate::support::{Run, compile, compile_as, line_of};

const SOURCE: &str = "tests/programs/surroundings.c";

/// The scenario works bare, and glvet finds its mistakes on their lines.
fn is_undisturbed(scenario: &str, is_probed: bool) {
    let plugin = compile_as("plugin.so", "tests/programs/waiting_plugin.c", "-shared -fPIC");
    let program = compile(SOURCE, "-pthread -rdynamic -lEGL -lGL");
    let run = || Run::new(&program).arg(scenario).env("PLUGIN", &plugin).within(60);
    run().succeed();
    for level in ["default", "thorough"] {
        let disabled = if is_probed { "portability" } else { "portability,empty-draw" };
        let finished = run().preloaded().env("GLVET_LEVEL", level).env("GLVET_DISABLE", disabled).succeed();
        let found: Vec<_> = finished.findings().iter().map(|finding| finding["stack"][0]["line"].as_u64()).collect();
        let mut expected = vec![Some(line_of(SOURCE, "// the error"))];
        if is_probed && level == "thorough" {
            expected.push(Some(line_of(SOURCE, "// out of view")));
        }
        assert_eq!(found, expected, "{}", finished.stderr);
    }
}

#[test]
fn a_small_stack_is_enough() {
    is_undisturbed("fibre", true);
    is_undisturbed("small_thread", true);
}

/// No draw is probed, since llvmpipe itself calls the loader when it compiles a shader.
#[test]
fn the_loader_is_left_alone() {
    is_undisturbed("busy_loader", false);
    is_undisturbed("pending_dlerror", false);
}

#[test]
#[ignore = "it needs Java 21 or later; scripts/test-java runs it"]
fn a_critical_foreign_call_does_not_enter_the_jvm() {
    const CLASS: &str = "tests/programs/CriticalCalls.java";
    let run = |kind| {
        let java = Run::new("java").args(["--enable-native-access=ALL-UNNAMED", CLASS, kind]);
        java.preloaded().env("GLVET_LEVEL", "thorough").within(120).succeed()
    };
    let (plain, critical) = (run("plain"), run("critical"));
    assert_eq!([plain.found(), critical.found()], [["argument/negative glBufferData"]; 2]);
    assert_eq!([plain.occurrences(), critical.occurrences()], [50_000; 2]);
    plain.assert_says("CriticalCalls.main");
}
