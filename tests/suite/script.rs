//! Running lines of GL calls through `glscript`.

use crate::support::{Run, built, compile_as, library};
use serde_json::Value;

/// `glscript` under glvet, with a witness of the driver's errors behind that.
pub fn glscript() -> Run {
    let witness = compile_as("libwitness.so", "tests/programs/witness.c", "-shared -fPIC");
    Run::new(built("glscript")).env("LD_PRELOAD", std::env::join_paths([library(), witness]).unwrap())
}

/// What one line did.
#[derive(Debug)]
pub struct Answer {
    pub failure: Option<String>,
    pub value: Value,
    /// Without `GL_`.
    pub error: String,
    driver_erred: Option<bool>,
    /// glvet did not ask the driver for an error after a call that raised one.
    pub is_unpolled: bool,
    pub rules: Vec<String>,
    pub calls: Vec<String>,
    pub messages: Vec<String>,
}

impl Answer {
    /// Whether the driver raised an error, for one of the line's calls or for one of glvet's own.
    pub fn driver_erred(&self) -> bool {
        self.driver_erred.expect("the witness is preloaded")
    }
}

pub fn answers(run: Run, lines: &[impl AsRef<str>]) -> Vec<Answer> {
    answers_and_report(run, lines).0
}

pub fn answers_and_report(run: Run, lines: &[impl AsRef<str>]) -> (Vec<Answer>, Vec<Value>) {
    let finished = run.input(lines.iter().flat_map(|line| [line.as_ref(), "\n"]).collect::<String>()).finish();
    let answers: Vec<_> = finished.stdout.lines().map(|line| answer(serde_json::from_str(line).unwrap())).collect();
    if let Some(line) = lines.get(answers.len()) {
        let last_words: Vec<_> = finished.stderr.lines().rev().take(10).collect();
        let before: Vec<_> = lines[answers.len().saturating_sub(20)..answers.len()].iter().map(AsRef::as_ref).collect();
        let kept = concat!(env!("CARGO_TARGET_TMPDIR"), "/fatal-script.txt");
        std::fs::write(kept, lines[..=answers.len()].iter().flat_map(|line| [line.as_ref(), "\n"]).collect::<String>())
            .unwrap();
        panic!(
            "glscript ended ({}) at {}, after {before:#?}\n{last_words:#?}\nAll lines are in {kept}",
            finished.status,
            line.as_ref()
        );
    }
    // Even bare, zink can crash as it ends, once an allocation has failed.
    let may_crash = finished.stderr.contains("zink: can't allocate");
    assert!(finished.status.success() || may_crash, "glscript ended with {}:\n{}", finished.status, finished.stderr);
    (answers, finished.report)
}

fn answer(line: Value) -> Answer {
    let of_findings = |field| {
        // Those about empty draws come when a context ends, and so belong to an earlier line.
        let is_own = |finding: &&Value| !finding["rule"].as_str().unwrap().starts_with("empty-draw/");
        let findings = line["findings"].as_array().into_iter().flatten().filter(is_own);
        findings.map(|finding| finding[field].as_str().unwrap().to_owned()).collect()
    };
    Answer {
        failure: line["failure"].as_str().map(String::from),
        value: line["value"].clone(),
        error: line["error"].as_str().unwrap_or_default().replacen("GL_", "", 1),
        driver_erred: line["driver_erred"].as_bool(),
        is_unpolled: line["unpolled"] == true,
        rules: of_findings("rule"),
        calls: of_findings("call"),
        messages: of_findings("message"),
    }
}
