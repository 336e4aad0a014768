//! Written suppressions silence what was there, and nothing new.

use crate::runtimes::python;
use crate::support::{Finished, Run, built, compile};

const BUILDS: [&str; 4] = ["", "-O2", "-O2 -g0", "-O2 -g0 -DSHIFTED"];

fn compile_old_bugs(flags: &str) -> std::path::PathBuf {
    compile("tests/programs/old_bugs.cpp", &format!("{flags} -lEGL -lGL"))
}

fn old_bugs(flags: &str) -> Run {
    Run::new(compile_old_bugs(flags)).preloaded()
}

/// The file that is written for a run's findings, and what the command said.
fn baseline(run: Run) -> (String, Finished) {
    let (folder, finished) = (tempfile::tempdir().unwrap(), run.succeed());
    let (file, lines) = (folder.path().join("baseline"), finished.report.iter().map(|line| format!("{line}\n")));
    let command = Run::new(built("glvet")).args(["report", "-", "--write-suppressions"]).arg(&file);
    let written = command.input(lines.collect::<String>()).succeed();
    (std::fs::read_to_string(file).unwrap(), written)
}

#[test]
fn a_baseline_survives_shifted_lines_and_other_builds() {
    for written_from in BUILDS {
        let (lines, written) = baseline(old_bugs(written_from));
        assert!(!written.stderr.contains("broad"), "{}", written.stderr);
        for used_on in BUILDS {
            let finished = old_bugs(used_on).env_file("GLVET_SUPPRESS", &lines).succeed();
            assert!(finished.findings().is_empty(), "{written_from} on {used_on}:\n{lines}{}", finished.stderr);
        }
    }
}

#[test]
fn a_baseline_silences_no_new_bug() {
    let (lines, _) = baseline(old_bugs(""));
    for build in BUILDS {
        for bug in ["same_function", "other_enum", "lambda", "loader", "helper", "method"] {
            let finished = old_bugs(build).arg(bug).env_file("GLVET_SUPPRESS", &lines).succeed();
            assert_eq!(finished.findings().len(), 1, "{bug} in {build}:\n{lines}{}", finished.stderr);
        }
    }
}

#[test]
fn a_stripped_program_gets_broad_lines_and_a_warning() {
    let (lines, written) = baseline(old_bugs("-s"));
    written.assert_says("had to be broad");
    assert!(old_bugs("-s").env_file("GLVET_SUPPRESS", &lines).succeed().findings().is_empty());
    assert_eq!(old_bugs("-s").arg("other_enum").env_file("GLVET_SUPPRESS", &lines).succeed().findings().len(), 1);
}

#[test]
fn a_python_baseline_silences_no_other_function() {
    let (lines, _) = baseline(python("by_ctypes.py").arg("sky"));
    let finished = python("by_ctypes.py").args(["ground", "sky"]).env_file("GLVET_SUPPRESS", &lines).succeed();
    assert_eq!(finished.findings().len(), 1, "{lines}");
    finished.assert_says("from ground (");
}

#[test]
fn the_lines_of_several_files_silence_a_real_run_and_the_unused_one_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let [first, second] = ["first", "second"].map(|name| folder.path().join(name));
    std::fs::write(&first, "* command=glEnable\n* command=glFlush\n").unwrap();
    std::fs::write(&second, "* file=programs/old_bugs.cpp\n").unwrap();
    let run = Run::new(built("glvet")).args(["run", "--unused-suppressions", "--suppress"]).arg(first);
    let program = compile_old_bugs("");
    let finished = run.arg("--suppress").arg(second).arg("--").arg(program).succeed();
    finished.assert_says(" 9 findings");
    finished.assert_says("first:2");
    assert!(!finished.stderr.contains("first:1") && !finished.stderr.contains("second:1"), "{}", finished.stderr);
}

/// Files that a release could read must work in every later one.
#[test]
fn lines_of_the_first_format_still_silence_what_they_did() {
    let found = old_bugs("").env("GLVET_SUPPRESS", "tests/formats/suppressions-1.txt").succeed().found();
    assert_eq!(found, ["argument/out-of-range glLineWidth"]);
}
