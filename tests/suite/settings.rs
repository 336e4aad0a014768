//! `GLVET_ON_ERROR`, `GLVET_SUPPRESS`, and wrong values.

use crate::support::{Run, compile, library, scenario};
use std::os::unix::process::ExitStatusExt;

fn two_bugs() -> Run {
    scenario("findings.c", "two_bugs")
}

#[test]
fn forward_records_what_the_driver_did() {
    let rejected = two_bugs().env("GLVET_ON_ERROR", "forward").succeed();
    assert_eq!(rejected.found(), ["texture-storage/too-many-levels glTexStorage3D", "state/fixed-function glEnable"]);
    assert_eq!(rejected.findings()[0]["outcome"], "driver-rejected");
    assert_eq!(rejected.findings()[0]["driver_error"], "GL_INVALID_OPERATION");

    let accepted = scenario("findings.c", "accepted_by_mesa").env("GLVET_ON_ERROR", "forward").succeed();
    assert_eq!(accepted.stdout, "0\n");
    assert_eq!(accepted.only_finding()["outcome"], "driver-accepted");
    accepted.assert_says("invalid, but this driver accepts it");
    assert_eq!(scenario("findings.c", "accepted_by_mesa").succeed().stdout, "1282\n");
}

#[test]
fn abort_and_trap_stop_at_the_first_error_once_it_is_reported() {
    for (mode, signal) in [("abort", libc::SIGABRT), ("trap", libc::SIGTRAP)] {
        let finished = two_bugs().env("GLVET_ON_ERROR", mode).finish();
        assert_eq!(finished.status.signal(), Some(signal));
        assert_eq!(finished.found(), ["texture-storage/too-many-levels glTexStorage3D"]);
    }
}

#[test]
fn trap_stops_in_gdb_at_the_call_and_can_continue() {
    let preload = format!("set environment LD_PRELOAD {}", library().display());
    let commands = [preload.as_str(), "run", "backtrace", "continue", "continue"];
    let gdb = Run::new("gdb").args(["-batch", "-nx"]).args(commands.iter().flat_map(|command| ["-ex", command]));
    let program = compile("tests/programs/findings.c", "-pthread -lEGL -lGL");
    let output = gdb.arg("--args").arg(program).arg("two_bugs").env("GLVET_ON_ERROR", "trap").succeed().stdout;
    for expected in ["SIGTRAP", "in load_volume", "went on", "exited normally"] {
        assert!(output.contains(expected), "{output}");
    }
}

#[test]
fn a_wrong_value_gets_one_message_and_the_default() {
    let run = two_bugs().env("GLVET_ON_ERROR", "explode").env("GLVET_RULES", "man").env("GLVET_DISABLE", "drivers");
    let finished = run.succeed();
    finished
        .assert_says("GLVET_ON_ERROR is \"explode\", but must be block, forward, trap or abort; the default is block");
    finished.assert_says("GLVET_RULES is \"man\", but must be spec or refpages");
    finished.assert_says("GLVET_DISABLE names \"drivers\", which is not one of the families; did you mean driver?");
    assert_eq!(finished.stderr.matches("GLVET_").count(), 3);
    assert_eq!(finished.findings()[0]["outcome"], "blocked");
}

// The program checks that it still gets each error.
#[test]
fn a_suppression_silences_and_changes_nothing_else() {
    let content = "\u{feff}# known\r\n\r\n  texture-storage/*   function=load_volume \r\n";
    let utf16: Vec<_> = content.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for file in [content.as_bytes(), &utf16] {
        assert_eq!(two_bugs().env_file("GLVET_SUPPRESS", file).succeed().found(), ["state/fixed-function glEnable"]);
    }
    let silent = two_bugs().env_file("GLVET_SUPPRESS", "* module=program").env("GLVET_ON_ERROR", "abort").succeed();
    assert_eq!(silent.stderr, "");
}

#[test]
fn an_error_that_has_gained_a_reason_keeps_its_driver_name() {
    let found = |suppression| {
        let lines = "[core] buf(GL_ARRAY_BUFFER, 4); glBufferSubData(GL_ARRAY_BUFFER, -1, 0, NULL) then glPixelStorei(GL_PACK_ALIGNMENT, 3)";
        crate::script::glscript().env_file("GLVET_SUPPRESS", suppression).input(lines).succeed().found()
    };
    for suppression in ["driver", "driver/invalid-value", "dr*-value", "argument"] {
        assert_eq!(found(suppression), ["pixel-store/bad-alignment glPixelStorei"]);
    }
    assert_eq!(found("driver/invalid-enum").len(), 2);
}

#[test]
fn a_stored_line_with_a_driver_name_still_matches_its_call() {
    let found = |line: String| two_bugs().env_file("GLVET_SUPPRESS", line).succeed().found();
    for rule in ["driver/invalid-enum", "driver", "driver/*"] {
        let left = found(format!("{rule} command=glEnable caller=two_bugs"));
        assert_eq!(left, ["texture-storage/too-many-levels glTexStorage3D"], "{rule}");
    }
    assert_eq!(found("driver/invalid-enum command=glDisable".into()).len(), 2);
}

#[test]
fn a_wrong_suppression_is_named_by_its_line() {
    let finished = two_bugs().env_file("GLVET_SUPPRESS", "driver\ntexture-storage/too-many-level\n").succeed();
    finished.assert_says(
        ":2: no rule matches \"texture-storage/too-many-level\"; did you mean texture-storage/too-many-levels?",
    );
    assert_eq!(finished.found(), ["texture-storage/too-many-levels glTexStorage3D"]);
}

#[test]
fn a_suppression_file_that_is_endless_or_missing_is_refused() {
    two_bugs()
        .env("GLVET_SUPPRESS", "/dev/zero")
        .succeed()
        .assert_says("/dev/zero: it is larger than the limit of 1 MiB");
    two_bugs().env("GLVET_SUPPRESS", "/no/such/file").succeed().assert_says("/no/such/file: cannot read it");
}
