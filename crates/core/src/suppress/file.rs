//! A suppression file, or several.

use super::line::Suppression;
use crate::text::{self, FileError};
use std::path::Path;

#[derive(Debug, Default)]
pub struct Suppressions(Vec<Suppression>);

impl Suppressions {
    /// How the note starts on a finding for which a line had no room.
    pub const ONE_TOO_MANY: &str = "one more than the suppressions allow";

    /// The lines that are right, and what is wrong with the others.
    pub fn read(path: &Path) -> (Self, Vec<FileError>) {
        match text::read_file(path) {
            Ok(content) => Self::parse(&text::from_path(path), &content),
            Err(error) => (Self::default(), vec![error]),
        }
    }

    pub fn parse(file: &str, content: &str) -> (Self, Vec<FileError>) {
        // A file of another kind altogether would otherwise fill the screen.
        const MAX_ERRORS: usize = 20;
        let (mut suppressions, mut errors) = (Vec::new(), Vec::new());
        for (line, number) in content.lines().zip(1..) {
            let error = |cause| FileError { file: file.into(), line: Some(number), cause };
            match Suppression::parse(file, number, line) {
                Ok(suppression) => suppressions.extend(suppression),
                Err(cause) if errors.len() < MAX_ERRORS => errors.push(error(cause)),
                Err(_) => {
                    errors.push(error("too many wrong lines; the rest of the file was not read".into()));
                    break;
                }
            }
        }
        (Self(suppressions), errors)
    }

    pub fn append(&mut self, more: Self) {
        self.0.extend(more.0);
    }

    pub fn lines(&self) -> &[Suppression] {
        &self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::record::{Finding, Frame};
    use crate::suppress::{Baseline, Candidate, Tally, Verdict};

    const RULE: &str = "driver/invalid-enum";

    fn frame(function: &str) -> Frame {
        Frame { function: Some(function.into()), module: Some("/opt/game/libui.so".into()), ..Frame::default() }
    }

    fn verdicts(content: &str, stacks: &[&[Frame]]) -> Vec<Verdict> {
        let (suppressions, errors) = Suppressions::parse("file", content);
        assert_eq!(errors, []);
        let (mut tally, arguments) = (Tally::new(), &serde_json::json!({ "cap": "GL_FOG" }));
        let judge = |stack: &&[Frame]| {
            tally.judge(&suppressions, &Candidate { ids: &[RULE], command: "glEnable", arguments, stack })
        };
        stacks.iter().map(judge).collect()
    }

    fn silences(line: &str, stack: &[Frame]) -> bool {
        verdicts(line, &[stack]) == [Verdict::Silenced(0)]
    }

    fn written_for(site: &Frame) -> String {
        let mut baseline = Baseline::new(Suppressions::default());
        baseline.add(
            1,
            &Finding { rule: RULE.into(), command: "glEnable".into(), stack: vec![site.clone()], ..Finding::default() },
        );
        baseline.lines().map(|(line, _)| line).collect()
    }

    #[test]
    fn callers_files_and_arguments_narrow() {
        let at = |function, file: &str| Frame { file: Some(file.into()), line: Some(1), ..frame(function) };
        let stack = [
            Frame { glue: true, ..at("glad_glEnable", "/a/glad.c") },
            at("Ui::init()", "/a/src/ui.cpp"),
            at("main", "/a/main.c"),
        ];
        for conditions in [
            "caller=init",
            "caller=Ui::init caller=main",
            "file=src/ui.cpp",
            "file=glad.c",
            "cap=GL_F*",
            "caller=\u{201c}Ui::init()\u{201d}",
            "caller='Ui::init()' cap='GL_FOG'",
        ] {
            assert!(silences(&format!("driver {conditions}"), &stack), "{conditions}");
        }
        for conditions in [
            "caller=main caller=init",
            "caller=inlined caller=init",
            "file=main.c",
            "file=i.cpp",
            "cap=GL_BLEND",
            "mode=*",
        ] {
            assert!(!silences(&format!("driver {conditions}"), &stack), "{conditions}");
        }
    }

    #[test]
    fn a_finding_gives_up_its_line_to_one_that_has_no_other() {
        let content = "driver caller=a caller=main sites=1\ndriver caller=inlined caller=main sites=1";
        let (in_main, in_a) = (&[frame("main")][..], &[frame("a"), frame("main")][..]);
        let expected = [Verdict::Silenced(0), Verdict::Silenced(1), Verdict::OneTooMany(0)];
        assert_eq!(verdicts(content, &[in_main, in_a, in_a]), expected);
    }

    #[test]
    fn each_filter_narrows() {
        let stack = [frame("Menu::draw(int) const"), frame("main")];
        for line in [
            "driver",
            "  driver/*   # known",
            "* command = glEn*",
            "driver function=Menu::draw module=libui.so",
            "driver function=\"Menu::draw(int) const\" module=/opt/*",
        ] {
            assert!(silences(line, &stack), "{line}");
        }
        for line in ["# driver", "no-context", "driver command=glDisable", "driver function=main", "* module=ui.so"] {
            assert!(!silences(line, &stack), "{line}");
        }
    }

    #[test]
    fn a_function_matches_what_was_inlined_into_it() {
        assert!(silences("driver function=draw", &[Frame { inlined: true, ..frame("helper") }, frame("draw")]));
    }

    #[test]
    fn an_empty_name_narrows_nothing() {
        let site = Frame { module: Some("/".into()), ..frame("") };
        assert!(silences(&written_for(&site), &[site]));
    }

    #[test]
    fn a_written_line_silences_its_finding() {
        for function in ["f", "operator==(A const*, \"b\") #1", "A::operator=", "a\nb", "a\u{2003}b"] {
            let line = written_for(&frame(function));
            assert!(silences(&line, &[frame(function)]), "{line}");
            assert!(!silences(&line, &[frame("other")]), "{line}");
        }
    }

    #[test]
    fn wrong_lines_are_named_and_the_rest_apply() {
        let content = "drivr\n\ndriver funtion=f\ndriver command=glEnabel\ndriver module=\"a\ndriver\n";
        let (suppressions, errors) = Suppressions::parse("s.txt", content);
        let errors: Vec<_> = errors.iter().map(ToString::to_string).collect();
        assert_eq!(
            errors,
            [
                "s.txt:1: no rule matches \"drivr\"; did you mean driver?",
                "s.txt:3: \"funtion\" is neither a condition nor a parameter of a GL command; did you mean function?",
                "s.txt:4: \"glEnabel\" is not a GL command; did you mean glEnable?",
                "s.txt:5: a quotation mark is not closed",
            ]
        );
        assert_eq!(suppressions.lines().iter().map(|line| line.number).collect::<Vec<_>>(), [6]);
    }
}
