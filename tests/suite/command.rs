//! `glvet run`, and the small subcommands.

use crate::support::{Folder, Run, assert_is_current, built, compile, compile_as, glvet, line_of, read_report};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

pub const SOURCE: &str = "tests/programs/findings.c";

pub fn program() -> PathBuf {
    compile(SOURCE, "-pthread -lEGL -lGL")
}

pub fn run(options: &[&str], scenario: &str) -> Run {
    glvet(&["run"]).args(options).arg("--").arg(program()).arg(scenario)
}

fn shell(script: &str) -> Run {
    glvet(&["run", "--", "sh", "-c", script]).arg(program())
}

fn status(run: Run) -> i32 {
    run.finish().status.code().unwrap()
}

#[test]
fn the_status_tells_of_the_program_first_and_then_of_findings() {
    let clean = run(&[], "clean").succeed().stderr;
    assert!(clean.starts_with("glvet: no findings in 1 process on llvmpipe") && clean.lines().count() == 1, "{clean}");
    assert!(clean.ends_with("at level default; --level thorough looks harder\n"), "{clean}");
    assert!(run(&["--level", "thorough"], "clean").succeed().stderr.ends_with("at level thorough\n"));
    assert_eq!(status(run(&[], "two_bugs")), 1);
    assert_eq!(status(run(&["--fail-on", "never"], "two_bugs")), 0);
    assert_eq!(status(shell("$0 two_bugs; exit 7")), 7);
    assert_eq!(status(run(&["--fail-on", "never"], "killed")), 128 + 9);
    let warning = |fail_on| {
        glvet(&["run", "--fail-on", fail_on]).arg(built("glscript")).input("[core] glActiveTextureARB(GL_TEXTURE1)")
    };
    assert_eq!((status(warning("error")), status(warning("warning"))), (0, 1));
}

#[test]
fn its_own_failures_have_statuses_of_their_own() {
    for (arguments, expected, text) in [
        (&["run", "--", "no-such-program"][..], 127, "cannot run no-such-program: No such file"),
        (&["run", "--", "./Cargo.toml"], 126, "Permission denied"),
        (&["run"], 125, "<PROGRAM>"),
        (&["run", "--on-eror", "abort", "true"], 125, "--on-error"),
        (&["run", "--disable", "drivers", "true"], 125, "glvet: --disable names \"drivers\", which is not one"),
        (&["run", "--suppress", "Cargo.toml", "true"], 125, "Cargo.toml:1: "),
        (&["run", "--suppress", "a\nb", "true"], 125, "has a line end in it"),
        (&["run", "--report", "/no/folder/r", "true"], 125, "cannot write the report /no/folder/r"),
        (&["run", "--sarif", "/no/folder/s", "echo", "ran"], 125, "cannot write /no/folder/s"),
        (&["explain", "driver/invalid-emum"], 125, "did you mean driver/invalid-enum?"),
    ] {
        let finished = glvet(arguments).finish();
        assert_eq!((finished.status.code(), finished.stdout.as_str()), (Some(expected), ""), "{arguments:?}");
        finished.assert_says(text);
    }
}

#[test]
fn an_error_names_the_flag_or_the_variable_that_was_given() {
    for (flag, variable) in [
        ("--disable", "GLVET_DISABLE"),
        ("--enable", "GLVET_ENABLE"),
        ("--suppress", "GLVET_SUPPRESS"),
        ("--profile", "GLVET_PROFILE"),
        ("--report", "GLVET_REPORT"),
    ] {
        let by_flag = glvet(&["run", flag, "/no/such", "true"]).finish().stderr;
        assert!(by_flag.starts_with(&format!("glvet: {flag}")) && !by_flag.contains("GLVET_"), "{by_flag}");
        let by_variable = glvet(&["run", "true"]).env(variable, "/no/such").finish().stderr;
        assert!(by_variable.starts_with(&format!("glvet: {variable}")), "{by_variable}");
    }
}

#[test]
fn suppression_files_add_up_and_hold_in_any_folder() {
    let folder = Folder::new();
    folder.write("a", "driver");
    folder.write("b", "texture-storage");
    let in_folder = |options: &[&str]| {
        let run = glvet(&["run"]).args(options).args(["sh", "-c", "cd /; $0 two_bugs"]).arg(program());
        run.under(&["env", "-C", &folder.path("")])
    };
    assert_eq!(status(in_folder(&["--suppress", "a"])), 1);
    in_folder(&["--suppress", "a", "--suppress", "b"]).succeed();
    in_folder(&[]).env("GLVET_SUPPRESS", "a:b").succeed();
    in_folder(&[]).env("GLVET_SUPPRESS", "a\nb").succeed();
}

#[test]
fn suppressed_findings_are_counted_and_unused_lines_listed() {
    let folder = Folder::new();
    let (first, second) = (folder.write("a", "# known\nmipmap\nleak  # old\n"), folder.write("b", "\nbuffer\n"));
    let used =
        serde_json::json!({ "version": 1, "kind": "suppressed", "file": first, "line": 2, "findings": 2, "pid": 1 });
    let lines = format!("{used}\n{used}\n");
    let run = |options: &[&str]| {
        let run = glvet(&["run", "--suppress", &first, "--suppress", &second]).args(options);
        let finished =
            run.args(["sh", "-c", "$0 clean; cat >>$GLVET_RUN_REPORTS"]).arg(program()).input(&lines).succeed();
        finished.stderr.split_once("looks harder\n").unwrap().1.to_owned()
    };
    assert_eq!(run(&[]), "glvet: 4 findings suppressed\n");
    let expected = format!(
        "glvet: 4 findings suppressed\nglvet: {first}:3: unused suppression: leak  # old\n\
         glvet: {second}:2: unused suppression: buffer\nglvet: 2 of 3 suppressions unused\n"
    );
    assert_eq!(run(&["--unused-suppressions"]), expected);
    assert!(glvet(&["report", "-"]).input(&lines).succeed().stdout.contains("glvet: 4 findings suppressed\n"));
}

#[test]
fn the_printed_path_can_be_preloaded() {
    let path = glvet(&["path"]).succeed().stdout;
    assert_eq!(Run::new(program()).arg("two_bugs").env("LD_PRELOAD", path.trim_end()).succeed().findings().len(), 2);
}

#[test]
fn a_run_that_checked_nothing_says_so() {
    glvet(&["run", "true"]).succeed().assert_says("no GL context was seen, so nothing was checked");
    assert_eq!(status(glvet(&["run", "--require-context", "true"])), 1);
    run(&["--require-context"], "clean").succeed();
}

#[test]
fn the_summary_covers_all_processes_and_shows_the_source() {
    let finished = shell("$0 two_bugs; cd /; $0 two_bugs again").finish();
    let line = line_of(SOURCE, "glTexStorage3D");
    finished.assert_says(&format!("--> {SOURCE}:{line}:5"));
    finished.assert_says(&format!("{line} |     glTexStorage3D(GL_TEXTURE_3D, 9, GL_RGBA8, 100, 100, 3);"));
    finished.assert_says("glvet: summary: 2 errors and 0 warnings\n  2 x texture-storage/too-many-levels");
    finished.assert_says(&format!("\n    in {0} two_bugs\n    in {0} two_bugs again\n", program().display()));
    assert_eq!(finished.stderr.matches("error[texture-storage").count(), 1);
    assert_eq!(finished.stderr.matches("summary:").count(), 1);
}

#[test]
fn a_finding_is_printed_while_the_program_still_runs() {
    let (folder, glvet) = (Folder::new(), built("glvet"));
    let script =
        r#""$0" run -- sh -c '$0 two_bugs; until grep -q too-many-levels $1; do sleep 0.1; done' "$1" "$2" 2>"$2""#;
    let run = Run::new("sh").args(["-c", script]).arg(glvet).arg(program()).arg(folder.path("log"));
    assert_eq!(status(run.within(60)), 1);
}

#[test]
fn a_run_within_a_run_counts_in_both() {
    let finished = glvet(&["run", "--"])
        .arg(built("glvet"))
        .args(["run", "--fail-on=never"])
        .arg(program())
        .arg("two_bugs")
        .finish();
    assert_eq!(finished.status.code(), Some(1));
    assert_eq!(finished.stderr.matches("summary: 2 errors").count(), 2);
}

#[test]
fn flags_reach_the_layer_and_old_report_lines_do_not_count() {
    let scratch = tempfile::tempdir().unwrap();
    let (report, suppressions) = (scratch.path().join("report"), scratch.path().join("suppressions"));
    let options = ["--report", report.to_str().unwrap(), "--on-error", "forward", "--disable", "driver"];
    assert_eq!(status(run(&options, "two_bugs")), 1);
    run(&options, "clean").succeed();
    let lines = read_report(&report);
    assert_eq!(lines.iter().map(|line| &line["kind"]).collect::<Vec<_>>(), ["context", "finding", "context"]);
    assert_eq!(lines[1]["outcome"], "driver-rejected");

    std::fs::write(&suppressions, "* command=gl*").unwrap();
    run(&["--suppress", suppressions.to_str().unwrap()], "two_bugs").succeed();
}

#[test]
fn the_thorough_level_refuses_what_the_default_explains() {
    let outcome = |level| {
        let run = glvet(&["run", "--fail-on=never", "--level", level]).arg(built("glscript"));
        run.input("[core] fbo(); glClear(GL_COLOR_BUFFER_BIT)").succeed().only_finding()["outcome"].clone()
    };
    assert_eq!([outcome("default"), outcome("thorough")], ["driver-rejected", "blocked"]);
    let wrong = glvet(&["run", "true"]).env("GLVET_LEVEL", "through").finish();
    wrong.assert_says("GLVET_LEVEL is \"through\", but must be default or thorough");
}

#[test]
fn streams_and_an_existing_preload_are_kept() {
    let other = compile_as("libother.so", "tests/programs/other_preload.c", "-shared -fPIC");
    let finished = shell("cat; echo $LD_PRELOAD").input("typed\n").env("LD_PRELOAD", &other).succeed();
    assert!(finished.stdout.starts_with(&format!("typed\n{}:/", other.display())), "{}", finished.stdout);
}

#[test]
fn a_signal_to_glvet_reaches_the_program() {
    let script = "trap 'exit 42' TERM; $0 two_bugs; /bin/sh -c \"kill -TERM $PPID\"; while :; do sleep 0.05; done";
    let finished = shell(script).finish();
    assert_eq!(finished.status.code(), Some(42));
    finished.assert_says("summary: 2 errors");
}

#[test]
fn a_hang_up_reaches_the_program_where_glvet_leads_the_session() {
    let script = "import os, pty, sys
pid, terminal = pty.fork()
if pid == 0:
    os.execv(sys.argv[1], ['glvet', 'run', '--', 'sh', '-c', 'echo ready; exec sleep 500'])
os.read(terminal, 1)
os.close(terminal)
print(os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]))";
    let run = glvet(&[]).under(&["/usr/bin/python3", "-c", script]).within(60);
    assert_eq!(run.succeed().stdout, "129\n");
}

#[test]
fn the_temporary_folder_may_have_any_bytes_in_its_name() {
    let folder = Folder::new();
    let odd = Path::new(&folder.path("")).join(std::ffi::OsStr::from_bytes(b"caf\xe9"));
    std::fs::create_dir(&odd).unwrap();
    assert_eq!(status(run(&[], "two_bugs").env("TMPDIR", odd)), 1);
}

#[test]
fn a_misspelt_family_gets_a_suggestion() {
    glvet(&["run", "--disable", "texture-incomplet", "true"])
        .finish()
        .assert_says("; did you mean texture-incomplete?");
}

#[test]
fn ctrl_c_stops_the_calling_script_as_it_would_bare() {
    let folder = Folder::new();
    // The script has a process group of its own, all of which gets the signal, as from a terminal.
    let script = |inner: &str| {
        let run = glvet(&["run", "--junit", &folder.path("j"), "sh", "-c", inner]).arg(program());
        let caller = ["setsid", "-w", "env", "--default-signal=INT", "bash", "-c", "\"$@\"; echo next $?", "bash"];
        run.under(&caller).env("TMPDIR", folder.path("")).finish()
    };
    let interrupted = script("$0 two_bugs >&2; kill -INT 0");
    assert_eq!(interrupted.stdout, "");
    interrupted.assert_says("summary: 2 errors");
    assert!(folder.read("j").contains("failures=\"2\""));
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 1, "a temporary file was left");

    assert_eq!(script("trap 'exit 3' INT; kill -INT 0").stdout, "next 3\n");
    assert_eq!(status(shell("kill -INT $$").under(&["env", "--default-signal=INT"])), 130);
}

#[test]
fn the_layer_is_unpacked_only_where_others_cannot_replace_it() {
    let scratch = tempfile::tempdir().unwrap();
    let (open, home) = (scratch.path().join("open"), scratch.path().join("home"));
    std::fs::create_dir(&open).unwrap();
    std::fs::set_permissions(&open, std::fs::Permissions::from_mode(0o777)).unwrap();
    let unpacked = || shell("echo $LD_PRELOAD").env("XDG_CACHE_HOME", &open).env("HOME", &home).succeed().stdout;
    let path = PathBuf::from(unpacked().trim());
    assert!(path.starts_with(&home) && open.read_dir().unwrap().next().is_none());

    let original = std::fs::read(&path).unwrap();
    std::fs::write(&path, "damaged").unwrap();
    unpacked();
    assert!(std::fs::read(&path).unwrap() == original);
}

#[test]
fn rules_are_listed_and_explained() {
    assert_eq!(glvet(&["rules"]).succeed().stdout.lines().count(), glvet_core::rules::all().count());
    let listed = glvet(&["rules"]).succeed().stdout;
    let level = |id| listed.lines().find(|line| line.starts_with(id)).unwrap().split_whitespace().nth(2);
    assert_eq!((level("mipmap/bad-format"), level("leak/undeleted")), (Some("default"), Some("opt-in")));
    let explained = glvet(&["explain", "texture-storage/too-many-levels"]).succeed().stdout;
    for expected in ["GL_INVALID_OPERATION", "Why: Each level halves", "Fix: levels can be at most", "section 8.19"] {
        assert!(explained.contains(expected), "{explained}");
    }
    assert_is_current("docs/rules.md", &glvet(&["rules", "--markdown"]).succeed().stdout);
}

#[test]
fn there_are_completions_and_a_man_page() {
    assert!(glvet(&["completions", "bash"]).succeed().stdout.contains("--fail-on"));
    assert!(glvet(&["man"]).succeed().stdout.contains(".TH glvet 1"));
}
