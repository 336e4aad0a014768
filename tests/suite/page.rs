//! The page of `--html`, as headless Chromium shows it.

use crate::support::{ROOT, Run, built, compile};
use serde_json::{Value, json};

/// What tests/programs/inspect_page.html finds, in a window as narrow as Chromium allows.
pub fn inspect(page: &str, flags: &[&str]) -> Value {
    assert!(!page.contains("<script") && !page.contains("http:") && !page.contains("https:"));
    assert!(page.contains("default-src 'none';"));
    let page = page.replacen("default-src 'none';", "default-src 'none'; script-src 'unsafe-inline';", 1);
    run_script(&page, "inspect_page.html", flags)
}

/// What a script of tests/programs makes the page's title.
pub fn run_script(page: &str, script: &str, flags: &[&str]) -> Value {
    let script = std::fs::read_to_string(format!("{ROOT}/tests/programs/{script}")).unwrap();
    let run = Run::new("chromium");
    let (folder, file) = (run.scratch.path().to_owned(), run.scratch.path().join("page.html"));
    std::fs::write(&file, page.to_owned() + &script).unwrap();
    // The sandbox cannot start as root, or in most containers.
    let run =
        run.args(["--headless", "--no-sandbox", "--disable-gpu", "--window-size=500,900", "--dump-dom"]).args(flags);
    let run = run.args(["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]);
    let dom = run.arg(format!("--user-data-dir={}", folder.display())).env("HOME", folder).arg(file).succeed().stdout;
    let title = dom.split_once("<title>").unwrap().1.split_once("</title>").unwrap().0;
    serde_json::from_str(&title.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&")).expect(title)
}

fn page_of_run(example: &str, level: &str) -> String {
    let program = compile(&format!("examples/gallery/{example}"), "-lEGL -lGL");
    let run = Run::new(built("glvet")).args(["run", "--level", level, "--html"]);
    let folder = tempfile::tempdir().unwrap();
    run.arg(folder.path().join("page.html")).arg("--").arg(program).succeed();
    std::fs::read_to_string(folder.path().join("page.html")).unwrap()
}

fn page_of_report(lines: impl IntoIterator<Item = Value>) -> String {
    let report: String = lines.into_iter().map(|line| format!("{line}\n")).collect();
    Run::new(built("glvet")).args(["report", "--html", "-", "-"]).input(report).succeed().stdout
}

fn finding(rule: &str, severity: &str, line: usize, message: &str) -> Value {
    let stack = [json!({ "function": message, "file": "examples/gallery/scene.h", "line": line })];
    json!({ "version": 1, "kind": "finding", "pid": 1, "rule": rule, "severity": severity, "command": "glClear",
        "message": message, "notes": [message], "stack": stack })
}

#[test]
fn an_empty_draw_has_its_source_its_pictures_and_its_diagram() {
    let page = page_of_run("nothing_drawn.c", "thorough");
    let seen = inspect(&page, &[]);
    let text = seen["text"].as_str().unwrap();
    let place = |part| text.find(part).unwrap_or_else(|| panic!("{part}: {text}"));
    assert!(place("behind the camera") < place("Fix: ") && place("Fix: ") < place("glDrawArrays(GL_TRIANGLE_STRIP, 0"));
    for part in ["set by glUniformMatrix4fv", "stack", "\"crate\""] {
        place(part);
    }
    for part in ["llvmpipe", "at level thorough", "0 errors and 1 warning", "gl_Position = projection * model"] {
        assert!(page.contains(part), "{part}");
    }
    assert_eq!(page.matches("<table").count(), 3, "the vertices and two matrices");
    assert_eq!(seen["pictures"], json!([16, 8]), "the target and the texture");
    assert!(seen["elements"].as_array().unwrap().contains(&json!("polygon")));
    assert_eq!(seen["overflows"], false);
    assert_ne!(seen["background"], inspect(&page, &["--blink-settings=preferredColorScheme=0"])["background"]);
}

#[test]
fn a_page_gets_pictures_at_the_default_level_too() {
    assert_eq!(page_of_run("black_texture.c", "default").matches("<img").count(), 2);
}

#[test]
fn text_from_the_program_stays_text() {
    let hostile = "</title></style></dd><script>alert(1)</script><img src=x onerror=\"alert(1)\">&lt;\u{202e}";
    let mut line = finding(&format!("{hostile}/{hostile}"), "error", 1, &hostile.repeat(9));
    line["pictures"] = json!([{ "caption": hostile, "png": format!("iVBORw0K\"{hostile}") }, { "caption": hostile, "png": "iVBORw0K" }]);
    line["geometry"] = json!({ "corners": 0, "positions": [[1e38, 0, 0, 1e-38], [0, 0, 0, 0]] });
    let page = page_of_report([line]);
    assert!(!page.contains("NaN") && !page.contains("inf,"));
    let seen = inspect(&page, &[]);
    assert!(seen["text"].as_str().unwrap().contains(&hostile.replace('\u{202e}', "\\u{202e}")));
    assert_eq!((&seen["pictures"], &seen["overflows"]), (&json!([0]), &json!(false)));
}

#[test]
fn the_filters_work_on_ten_thousand_findings() {
    let kinds = [("empty-draw/culled", "warning"), ("driver/invalid-enum", "error"), ("leak/undeleted", "warning")];
    let lines = (0..10_000).map(|line| finding(kinds[line % 3].0, kinds[line % 3].1, line + 1, "a message"));
    assert_eq!(inspect(&page_of_report(lines), &[])["shown"], json!([10_000, 3333, 6667, 10_000, 3334]));
}

#[test]
fn pictures_stop_where_a_page_would_grow_heavy() {
    let with_picture = |line| {
        let mut finding = finding("empty-draw/culled", "warning", line, "a message");
        finding["pictures"] = json!([{ "caption": "", "png": "iVBORw0K".repeat(30_000) }]);
        finding
    };
    let page = page_of_report((1..=50).map(with_picture));
    assert!(page.len() < 9 << 20 && page.contains("no room for more pictures"));
}

#[test]
fn a_report_of_the_first_release_converts() {
    let page =
        Run::new(built("glvet")).args(["report", "--html", "-", "tests/formats/report-1.jsonl"]).succeed().stdout;
    assert!(inspect(&page, &[])["shown"][0].as_u64().unwrap() > 0);
}
