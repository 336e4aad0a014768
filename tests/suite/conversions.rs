//! SARIF, JUnit and `glvet report`.

use crate::command::{SOURCE, run};
use crate::support::{Folder, ROOT, Run, built, glvet, line_of};
use serde_json::{Value, json};
use std::path::Path;

impl Folder {
    /// The path of a report of one scenario.
    fn report(&self, scenario: &str) -> String {
        run(&["--report", &self.path(scenario)], scenario).finish();
        self.path(scenario)
    }
}

pub fn sarif_results(text: &str) -> Vec<Value> {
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
        parsed.starts_with("2 2 0 0\nfailure error[state/fixed-function]") && parsed.contains(r#"<a&\x01"]]>"#),
        "{parsed}"
    );
    run(&["--junit", &junit], "clean").succeed();
    assert!(parse_junit(&junit).starts_with("1 0 0 0\n"));
    glvet(&["run", "--junit", &junit, "false"]).finish();
    assert!(parse_junit(&junit).starts_with("2 0 1 1\nskipped no GL context"));
}

#[test]
fn junit_has_only_the_attributes_of_jenkins_schema() {
    let folder = Folder::new();
    run(&["--junit", &folder.path("j")], "two_bugs").finish();
    let script = "import sys, xml.etree.ElementTree as E; \
        print(*sorted({' '.join([e.tag, *e.keys()]) for e in E.parse(sys.argv[1]).iter()}), sep='; ')";
    assert_eq!(
        Run::new("python3").args(["-c", script, &folder.path("j")]).succeed().stdout,
        "failure message; testcase classname name; testsuite name tests failures errors skipped; \
         testsuites name tests failures errors\n"
    );
}

#[test]
fn sarif_doubles_the_braces_of_messages() {
    let folder = Folder::new();
    run(&["--sarif", &folder.path("s")], "two_bugs").env("LABEL", "fog {0} []").finish();
    let text = sarif_results(&folder.read("s"))[1]["message"]["text"].to_string();
    assert!(text.contains("fog {{0}} []"), "{text}");
}

#[test]
fn reports_merge_even_into_one_of_themselves() {
    let folder = Folder::new();
    let (bugs, repeats) = (folder.report("two_bugs"), folder.report("repeats"));
    let expected = " 2 times";
    assert!(glvet(&["report", &bugs, &repeats, &bugs, "-o", &bugs]).succeed().stdout.contains(expected));
    let merged = glvet(&["report", &bugs, "--fail-on", "error"]).finish();
    assert!(merged.stdout.contains("summary: 4 errors and 0 warnings") && merged.stdout.contains("12345 times"));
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
fn a_torn_finding_does_not_pass_for_a_clean_run() {
    let whole = std::fs::read_to_string(Folder::new().report("two_bugs")).unwrap();
    let context = whole.lines().next().unwrap();
    let report = |text: &str| glvet(&["report", "-", "--fail-on", "error", "--junit", "-"]).input(text).finish();
    let (clean, torn) = (report(context), report(&whole[..context.len() + 40]));
    assert_eq!((clean.status.code(), torn.status.code()), (Some(0), Some(125)));
    assert!(clean.stdout.contains("no findings") && !torn.stdout.contains("no findings"));
    assert!(torn.stdout.contains(r#"errors="1""#), "{}", torn.stdout);
}

#[test]
fn junit_fails_where_a_context_is_required_and_missing() {
    for task in [&["run", "true"][..], &["report", "/dev/null"]] {
        let junit = |flags: &[&str]| glvet(&[task[0], "--junit", "-"]).args(flags).arg(task[1]).finish();
        let (plain, strict) = (junit(&[]), junit(&["--require-context"]));
        assert_eq!((plain.status.code(), strict.status.code()), (Some(0), Some(1)));
        assert!(plain.stdout.contains(r#"failures="0""#) && strict.stdout.contains(r#"failures="1""#));
    }
}

#[test]
fn standard_streams_are_neither_replaced_nor_shared() {
    let folder = Folder::new();
    let (log, script) = (folder.write("log", "earlier\n"), r#""$0" report /dev/null --junit /dev/stderr 2>>"$1""#);
    Run::new("sh").args(["-c", script]).arg(built("glvet")).arg(log).succeed();
    assert!(folder.read("log").starts_with("earlier\n<?xml"), "{}", folder.read("log"));
    glvet(&["report", "/dev/null", "--junit", "-", "--sarif", "-"]).finish().assert_says("only one result");
    glvet(&["run", "--report", "-", "true"]).finish().assert_says("cannot be -");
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
fn a_file_without_a_record_fails_and_says_why() {
    let folder = Folder::new();
    let path = folder.report("two_bugs");
    let whole = folder.read("two_bugs");
    let records = crate::support::read_report(Path::new(&path));
    let sarif = glvet(&["report", &path, "--sarif", "-"]).succeed().stdout;
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    for (content, cause) in [
        (records.iter().map(|record| format!("{record:#}\n")).collect::<String>().into(), "pretty-printed JSON"),
        (json!(records).to_string().into(), "a JSON array"),
        (serde_json::from_str::<Value>(&sarif).unwrap().to_string().into(), "it is SARIF"),
        (sarif.into(), "it is SARIF"),
        (glvet(&["report", &path, "--junit", "-"]).succeed().stdout.into(), "it is XML"),
        (utf16(&whole), "it is UTF-16"),
        (utf16(&format!("\u{feff}{whole}")), "it is UTF-16"),
        (vec![0x1F, 0x8B, 8], "it is compressed"),
        (whole[..30].into(), "no whole record: line 1 is torn"),
        ("\n\n".into(), "only blank lines"),
    ] {
        let finished = glvet(&["report", &path, &folder.write("wrong", content), "--sarif", "-"]).finish();
        assert_eq!((finished.status.code(), finished.stdout.as_str()), (Some(125), ""), "{cause}");
        finished.assert_says(cause);
    }
    assert!(glvet(&["report", &folder.write("empty", "")]).succeed().stdout.contains("nothing was checked"));
}

#[test]
fn written_suppressions_leave_only_new_findings() {
    let folder = Folder::new();
    let known = folder.path("known");
    glvet(&["report", &folder.report("two_bugs"), "--write-suppressions", &known]).succeed();
    assert!(folder.read("known").contains("texture-storage/too-many-levels command=glTexStorage3D caller=load_volume"));
    run(&["--suppress", &known], "two_bugs").succeed();
    assert_eq!(run(&["--suppress", &known], "repeats").finish().status.code(), Some(1));

    glvet(&["report", &folder.report("repeats"), "--write-suppressions", &known])
        .succeed()
        .assert_says("added 2 lines");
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
