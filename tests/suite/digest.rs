//! Which findings count as one, and what is shown of them. The tests write the reports themselves.

use crate::conversions::sarif_results;
use crate::support::{Folder, Run, glvet};
use serde_json::{Value, json};

fn frame(function: &str, file: &str, line: u32) -> Value {
    json!({ "function": function, "file": file, "line": line })
}

fn with(mut value: Value, fields: Value) -> Value {
    value.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    value
}

fn record(kind: &str, pid: u32, fold: &str) -> Value {
    json!({
        "version": 1, "kind": kind, "rule": "driver/invalid-enum", "severity": "error", "command": "glEnable",
        "pid": pid, "fold": fold,
    })
}

fn finding(pid: u32, fold: &str, stack: &[Value]) -> Value {
    with(record("finding", pid, fold), json!({ "message": "it failed", "stack": stack }))
}

fn repeats(pid: u32, fold: &str, site: &Value, count: u64) -> Value {
    with(record("repeats", pid, fold), json!({ "site": site, "count": count }))
}

struct Results {
    summary: String,
    sarif: Vec<Value>,
    junit: String,
}

impl Results {
    /// The source root is the folder's `root`.
    fn of(folder: &Folder, lines: &[Value]) -> Self {
        std::fs::create_dir_all(folder.path("root")).unwrap();
        let [root, sarif, junit] = ["root", "sarif", "junit"].map(|name| folder.path(name));
        let run = glvet(&["report", "-", "--source-root", &root, "--sarif", &sarif, "--junit", &junit]);
        let summary = run.input(lines.iter().map(|line| format!("{line}\n")).collect::<String>()).succeed().stdout;
        Self { summary, sarif: sarif_results(&folder.read("sarif")), junit: folder.read("junit") }
    }

    fn counts(&self) -> Vec<u64> {
        self.sarif.iter().map(|result| result["occurrenceCount"].as_u64().unwrap()).collect()
    }

    fn file(&self, result: usize) -> &Value {
        &self.sarif[result]["locations"][0]["physicalLocation"]["artifactLocation"]["uri"]
    }

    #[track_caller]
    fn assert_shows(&self, text: &str) {
        assert!(self.summary.contains(text), "the summary lacks {text:?}:\n{}", self.summary);
    }
}

#[test]
fn callers_make_findings_of_their_own_that_share_an_entry() {
    let site = frame("enable", "/src/gl.c", 3);
    let through = |caller: u32| {
        let mut stack = vec![site.clone()];
        stack.extend((1..6).map(|line| frame("helper", "/src/gl.c", 10 + line)));
        stack.push(frame(&format!("test_{caller}"), "/src/tests.c", caller));
        finding(1, &caller.to_string(), &stack)
    };
    let mut lines: Vec<_> = (1..=5).map(through).collect();
    lines.push(repeats(1, "2", &site, 9));
    let results = Results::of(&Folder::new(), &lines);
    assert_eq!(results.counts(), [1, 10, 1, 1, 1]);
    assert_eq!(results.summary.matches("error[").count(), 1);
    results.assert_shows("enable (/src/gl.c:3), 14 times\n");
    results.assert_shows("helper (/src/gl.c:13) < ... < test_2 (/src/tests.c:2)\n");
    results.assert_shows("from: and 2 more callers\n");
    results.assert_shows("1 error and 0 warnings\n");
    let cases: std::collections::BTreeSet<_> =
        results.junit.lines().filter(|line| line.contains("<testcase")).collect();
    assert_eq!(cases.len(), 5);
}

#[test]
fn only_telling_arguments_tell_findings_apart() {
    let call = |pid, cap: &str, index: u32| {
        let fields = json!({ "arguments": { "cap": cap, "index": index }, "told_apart_by": ["cap"] });
        with(finding(pid, cap, &[frame("f", "/src/a.c", 1)]), fields)
    };
    let results = Results::of(&Folder::new(), &[call(1, "GL_FOG", 1), call(1, "GL_LIGHTING", 1), call(2, "GL_FOG", 2)]);
    assert_eq!((results.counts(), results.summary.matches("error[").count()), (vec![2, 1], 2));
    assert!(results.junit.contains(r#"name="glEnable(cap=GL_LIGHTING) at f (/src/a.c:1)""#), "{}", results.junit);
}

#[test]
fn repeats_find_the_finding_of_their_own_process() {
    let (a, b) = (frame("a", "/src/a.c", 1), frame("b", "/src/b.c", 1));
    let stacks = [[a.clone(), b.clone()], [a.clone(), frame("c", "/src/c.c", 1)]];
    let lines = [
        repeats(2, "x", &a, 20),
        finding(1, "x", &stacks[0]),
        finding(2, "x", &stacks[1]),
        repeats(1, "x", &a, 10),
        repeats(1, "lost", &b, 5),
    ];
    assert_eq!(Results::of(&Folder::new(), &lines).counts(), [11, 21, 5]);

    let first_release = lines.map(|line| with(line, json!({ "fold": null })));
    let of_another_process = with(first_release[0].clone(), json!({ "pid": 3, "count": 100 }));
    let lines = [&first_release[..], &[of_another_process]].concat();
    assert_eq!(Results::of(&Folder::new(), &lines).counts(), [111, 21, 5]);
}

#[test]
fn checkouts_merge_and_namesakes_do_not() {
    let folder = Folder::new();
    let at = |file: &str, offset: u32| {
        let site = with(frame("main", file, 1), json!({ "module": format!("{file}.out"), "offset": offset }));
        finding(offset, "x", &[site])
    };
    let lines = [
        at(&folder.write("copy/a/main.c", "int main() { glEnable(1); }"), 1),
        at(&folder.write("root/a/main.c", "int main() { glEnable(1); }"), 2),
        at("/builds/7/a/main.c", 3),
        at(&folder.write("root/b/main.c", "glEnable(2);"), 4),
        at("/builds/7/gone.c", 5),
        at("/builds/8/gone.c", 6),
    ];
    let results = Results::of(&folder, &lines);
    assert_eq!(results.counts(), [2, 3, 1]);
    assert_eq!([results.file(1), results.file(2)], ["a/main.c", "b/main.c"]);
}

#[test]
fn the_site_is_the_users_frame_in_every_language() {
    for (function, named, path) in [
        ("draw", "/builds/7/src/game.c", "src/game.c"),
        ("<module>", "tools/game.py", "tools/game.py"),
        ("com.example.Game.draw", "Game.java", "src/main/java/com/example/Game.java"),
        ("com.example.Game$1.run", "com/example/Game.java", "src/main/java/com/example/Game.java"),
    ] {
        let folder = Folder::new();
        folder.write(&format!("root/{path}"), "draw\n  my_glEnable = glEnable(wrong)\n");
        folder.write("root/src/main/java/org/other/Game.java", "");
        let glue = with(frame("glad_glEnable", &folder.write("root/glad.c", "glue"), 1), json!({ "glue": true }));
        let results = Results::of(&folder, &[finding(1, "x", &[glue, frame(function, named, 2)])]);
        results.assert_shows(&format!("--> {path}:2:17"));
        results.assert_shows("2 |   my_glEnable = glEnable(wrong)");
        assert_eq!(results.file(0), path);
        assert!(results.junit.contains(&format!(" ({path}:2)\">")), "{}", results.junit);
        assert!(!results.summary.contains("glad") && !results.junit.contains("glad"));
    }
}

#[test]
fn a_first_release_finding_is_shown_in_the_repository() {
    let folder = Folder::new();
    let stack = [frame("enable", "/usr/include/wrapper.h", 9), frame("main", &folder.write("root/a.c", "f();"), 1)];
    let lines = [finding(1, "", &stack), repeats(1, "", &stack[0], 4)].map(|line| with(line, json!({ "fold": null })));
    let results = Results::of(&folder, &lines);
    assert_eq!((results.file(0), results.counts()), (&json!("a.c"), vec![5]));
}

#[test]
fn the_summary_says_what_was_called_and_by_which_test() {
    let in_test = |number: u32| {
        let fields = json!({
            "call": "glEnable(cap=GL_FOG)", "object": "texture 1 \"\x1b[2J\"", "help": "use a shader", "frame": 3,
            "groups": ["shadows"], "notes": (1..=14).map(|note| format!("log {note}")).collect::<Vec<_>>(),
            "program": format!("./render_test {} --case {number}", "-v ".repeat(200)),
        });
        let context = json!({ "version": 1, "kind": "context", "gl_version": "", "renderer": "", "pid": 7 });
        [context, with(finding(7, "x", &[frame("f", "/src/a.c", 1), frame("main", "/src/a.c", 9)]), fields)]
    };
    let results = Results::of(&Folder::new(), &(1..=7).flat_map(in_test).collect::<Vec<_>>());
    for text in [
        "7 times in 7 processes",
        "= call: glEnable(cap=GL_FOG)",
        r#"= object: texture 1 "\x1b[2J""#,
        "= when: frame 3 (after 2 swaps), debug group \"shadows\"",
        "= from: main (/src/a.c:9)",
        "= program: ./render_test -v",
        "--case 5\n = program: and others",
        "= note: log 12\n = note: and 2 more notes",
        "= help: use a shader",
    ] {
        results.assert_shows(text);
    }
    assert!(results.summary.lines().all(|line| line.len() < 500));
    assert!(results.junit.contains("--case 2") && results.sarif[0]["message"].to_string().contains("--case 2"));
}

#[test]
fn findings_are_not_kept_in_memory() {
    let folder = Folder::new();
    let padding = json!({ "help": "x".repeat(10_000) });
    let line = |number| with(finding(1, "x", &[frame("f", "/src/a.c", number)]), padding.clone()).to_string() + "\n";
    let report = folder.write("report", (1..=2000).map(line).collect::<String>());
    // The limit on the heap is less than the 20 MB of the report.
    let run = glvet(&["report", &report, "--sarif", "/dev/null", "--junit", &folder.path("junit")]);
    let summary = run.under(&["prlimit", "--data=12000000"]).succeed().stdout;
    assert!(summary.contains("and 1950 more;") && summary.contains("2000 errors"));
    assert_eq!(Run::new("grep").args(["-c", "<testcase", &folder.path("junit")]).succeed().stdout, "2000\n");
}

#[test]
fn a_file_elsewhere_is_taken_for_the_users_only_if_it_has_the_function() {
    let folder = Folder::new();
    folder.write("root/src/util.c", "void load(void) { glEnable(0); }\n");
    let file = |function| {
        let lines = [finding(1, "x", &[frame(function, "/nowhere/src/util.c", 1)])];
        Results::of(&folder, &lines).file(0).clone()
    };
    assert_eq!([file("load"), file("foo_init")], ["src/util.c", "file:///nowhere/src/util.c"]);
}

#[test]
fn outside_the_root_only_source_files_are_quoted() {
    let folder = Folder::new();
    for (name, is_quoted) in [("a.c", true), ("notes.txt", false)] {
        let lines = [finding(1, "x", &[frame("f", &folder.write(name, "first line\n"), 1)])];
        assert_eq!(Results::of(&folder, &lines).summary.contains("first line"), is_quoted, "{name}");
    }
}

#[test]
fn a_position_beyond_all_floats_loses_only_its_diagram() {
    let geometry = json!({ "geometry": { "corners": 1, "positions": [[1e39, 0, 0, 1]] } });
    let lines = [with(finding(1, "x", &[frame("f", "/src/a.c", 1)]), geometry)];
    assert_eq!(Results::of(&Folder::new(), &lines).counts(), [1]);
}

#[test]
fn written_suppressions_count_jobs_apart_and_keep_the_file_readable() {
    let folder = Folder::new();
    let context = json!({ "version": 1, "kind": "context", "pid": 7, "gl_version": "4.5", "renderer": "r" });
    let known = finding(7, "x", &[frame("f", "/src/a.c", 1)]);
    let later = with(known.clone(), json!({ "rule": "future/rule" }));
    let path = folder.write("lines", b"# caf\xe9\r\n");
    let jobs = format!("{context}\n{known}\n{later}\n").repeat(3);
    glvet(&["report", "-", "--write-suppressions", &path]).input(jobs).succeed().assert_says("no rule future/rule");
    let expected = b"# caf\xe9\r\ndriver/invalid-enum command=glEnable file=a.c caller=f sites=1\r\n";
    assert_eq!(std::fs::read(path).unwrap().escape_ascii().to_string(), expected.escape_ascii().to_string());
}
