//! SARIF, JUnit and `glvet report`.

use crate::command::{SOURCE, glvet, run};
use crate::support::{ROOT, Run, line_of};
use serde_json::{Value, json};
use std::path::Path;

struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> String {
        self.0.path().join(name).display().to_string()
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// The path of a report of one scenario.
    fn report(&self, scenario: &str) -> String {
        run(&["--report", &self.path(scenario)], scenario).finish();
        self.path(scenario)
    }
}

fn sarif_results(text: &str) -> Vec<Value> {
    serde_json::from_str::<Value>(text).unwrap()["runs"][0]["results"].as_array().unwrap().clone()
}

#[test]
fn sarif_names_files_relative_to_the_repository() {
    let folder = Folder::new();
    run(&["--sarif", &folder.path("s")], "two_bugs").finish();
    let log: Value = serde_json::from_str(&folder.read("s")).unwrap();
    assert_eq!(log["version"], "2.1.0");
    assert_eq!(log["runs"][0]["tool"]["driver"]["rules"][1]["id"], "texture-storage/too-many-levels");
    let result = &log["runs"][0]["results"][1];
    assert_eq!((&result["ruleId"], &result["level"]), (&json!("texture-storage/too-many-levels"), &json!("error")));
    let expected = json!({
        "artifactLocation": { "uri": SOURCE, "uriBaseId": "SRCROOT" },
        "region": { "startLine": line_of(SOURCE, "glTexStorage3D") },
    });
    assert_eq!(result["locations"][0]["physicalLocation"], expected);
}

#[test]
fn a_report_from_another_checkout_finds_this_one() {
    let folder = Folder::new();
    let report = std::fs::read_to_string(folder.report("two_bugs")).unwrap().replace(ROOT, "/builds/job 7");
    let results = sarif_results(&glvet(&["report", "-", "--sarif", "-"]).input(report).succeed().stdout);
    assert_eq!(results[0]["locations"][0]["physicalLocation"]["artifactLocation"]["uri"], SOURCE);
}

/// What a real XML parser reads: the suite's counts, then each case's verdict and text.
fn parse_junit(path: &str) -> String {
    let script = "import sys, xml.etree.ElementTree as E; suite = E.parse(sys.argv[1]).getroot()[0]; \
        print(*map(suite.get, ['tests', 'failures', 'errors', 'skipped'])); [print(c[0].tag, c[0].text) for c in suite]";
    Run::new("python3").args(["-c", script, path]).succeed().stdout
}

#[test]
fn junit_is_well_formed_whatever_the_labels() {
    let (folder, label) = (Folder::new(), "<a&\x01\"]]>");
    let junit = folder.path("j");
    run(&["--junit", &junit], "two_bugs").env("LABEL", label).finish();
    let parsed = parse_junit(&junit);
    assert!(
        parsed.starts_with("2 2 0 0\nfailure error[driver/invalid-enum]") && parsed.contains(r#"<a&\x01"]]>"#),
        "{parsed}"
    );
    run(&["--junit", &junit], "clean").succeed();
    assert!(parse_junit(&junit).starts_with("1 0 0 0\n"));
    glvet(&["run", "--junit", &junit, "false"]).finish();
    assert!(parse_junit(&junit).starts_with("2 0 1 1\nskipped no GL context"));
}

#[test]
fn reports_merge_even_into_one_of_themselves() {
    let folder = Folder::new();
    let (bugs, repeats) = (folder.report("two_bugs"), folder.report("repeats"));
    let expected = "summary: 12362 errors and 0 warnings at 4 call sites";
    assert!(glvet(&["report", &bugs, &repeats, &bugs, "-o", &bugs]).succeed().stdout.contains(expected));
    let merged = glvet(&["report", &bugs, "--fail-on", "error"]).finish();
    assert!(merged.stdout.contains(expected) && merged.status.code() == Some(1));
    glvet(&["report", &bugs, "--sarif", &bugs]).finish().assert_says("would lose its content");
}

#[test]
fn a_torn_line_is_reported_and_the_rest_kept() {
    let whole = std::fs::read_to_string(Folder::new().report("two_bugs")).unwrap();
    let torn = &whole[..whole.len() - 30];
    for (report, errors) in
        [(torn.to_owned(), "1 error "), (format!("{torn}{}", whole.lines().nth(2).unwrap()), "2 errors")]
    {
        let finished = glvet(&["report", "-"]).input(report).succeed();
        finished.assert_says("-:3: skipped a torn or damaged line");
        assert!(finished.stdout.contains(&format!("summary: {errors}")), "{}", finished.stdout);
    }
}

#[test]
fn what_is_no_report_is_refused() {
    for (file, input, message) in [
        ("Cargo.toml", "", "Cargo.toml is not a glvet report"),
        ("missing", "", "cannot read missing"),
        ("/dev/zero", "", "longer than 16 MiB"),
        ("-", r#"{"version":2,"kind":"new","pid":1}"#, "format version 2 needs a newer glvet"),
    ] {
        let finished = glvet(&["report", file]).input(input).finish();
        assert_eq!(finished.status.code(), Some(125));
        finished.assert_says(message);
    }
}

#[test]
fn written_suppressions_leave_only_new_findings() {
    let folder = Folder::new();
    let known = folder.path("known");
    glvet(&["report", &folder.report("two_bugs"), "--write-suppressions", &known]).succeed();
    assert!(folder.read("known").contains("texture-storage/too-many-levels command=glTexStorage3D caller=load_volume"));
    run(&["--suppress", &known], "two_bugs").succeed();
    assert_eq!(run(&["--suppress", &known], "repeats").finish().status.code(), Some(1));

    glvet(&["report", &folder.report("repeats"), "--write-suppressions", &known]).succeed().assert_says("added 1 line");
    for scenario in ["two_bugs", "repeats"] {
        run(&["--suppress", &known], scenario).succeed();
    }
}

/// Files that a release wrote must open in every later one.
#[test]
fn the_first_report_format_opens_whole() {
    let path = Path::new(ROOT).join("tests/formats/report-1.jsonl");
    let finished = glvet(&["report", "--sarif", "-"]).arg(path).succeed();
    assert!(!finished.stderr.contains("skipped"));
    let counts: Vec<_> =
        sarif_results(&finished.stdout).iter().map(|result| result["occurrenceCount"].clone()).collect();
    assert_eq!(counts, [10, 1]);
}
