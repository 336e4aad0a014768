//! Scenes in random state, in which glvet probes lost draws. What they draw next must be as it is bare.

use super::{Variables, script, seed};
use crate::script::answers_and_report;
use crate::support::Driver;
use fastrand::Rng;
use glvet_core::gl::Version;

const PARTS: &str = include_str!("scenes.txt");
const SCENES: usize = 40;

struct Author {
    context: &'static str,
    version: Version,
    random: Rng,
}

impl Author {
    /// The lines under a heading that the context has.
    fn lines(&self, heading: &str) -> Vec<&'static str> {
        let section = PARTS.split_once(&format!(": {heading}]\n")).unwrap().1.split("\n\n").next().unwrap();
        let is_offered = |versions: &str| {
            let least = versions.split(' ').nth(usize::from(self.context == "es")).unwrap();
            let digits = least.trim_end_matches('c').parse().unwrap();
            digits != 0
                && Version::from_digits(digits) <= self.version
                && (self.context == "compat" || !least.ends_with('c'))
        };
        let lines = section.lines().map(|line| line.split_once(": ").unwrap());
        lines.filter(|(versions, _)| is_offered(versions)).map(|(_, line)| line).collect()
    }

    fn choose_within(&mut self, mut line: &str) -> String {
        let mut chosen = String::new();
        while let Some((before, rest)) = line.split_once('<') {
            let (choices, after) = rest.split_once('>').unwrap();
            chosen += before;
            chosen += self.random.choice(choices.split('/').collect::<Vec<_>>()).unwrap();
            line = after;
        }
        chosen + line
    }

    /// Each of the lines, with so many chances in four.
    fn some_of(&mut self, heading: &str, chances: u8) -> Vec<String> {
        let mut lines = self.lines(heading);
        lines.retain(|_| self.random.u8(..4) < chances);
        lines.into_iter().map(|line| self.choose_within(line)).collect()
    }

    fn one_of(&mut self, heading: &str) -> String {
        let line = self.random.choice(self.lines(heading)).unwrap();
        self.choose_within(line)
    }

    /// The uniform `at` moves the triangle, or has its fragments discarded.
    fn program(&mut self) -> Vec<String> {
        let (Version(major, minor), is_es) = (self.version, self.context == "es");
        let (head, input, output, colours) = match (major, is_es) {
            (2, false) => ("#version 120".into(), "attribute", "", "gl_FragData[0] = gl_FragData[1]"),
            (2, true) => ("precision highp float;".into(), "attribute", "", "gl_FragColor"),
            _ => (
                format!("#version {major}{minor}0 {}", if is_es { "es\\nprecision highp float;" } else { "" }),
                "in",
                "layout(location = 0) out vec4 o[2];",
                "o[0] = o[1]",
            ),
        };
        let other = self.one_of("what the fragment shader has besides its colours");
        let head = format!("{head}\\nuniform vec2 at;\\n");
        let vertex = format!("{head}{input} vec2 p; void main() {{ gl_Position = vec4(p.x + at.x, p.y, 0, 1); }}");
        let main = format!("void main() {{ other(); if (at.y != 0.0) discard; {colours} = vec4(0.25, 0.5, 0, 0.5); }}");
        let mut lines = vec![format!(
            r#"p = linked(GL_VERTEX_SHADER, "{vertex}", GL_FRAGMENT_SHADER, "{head}{other}\n{output}{main}")"#
        )];
        if major >= 3 {
            lines.push(r#"glTransformFeedbackVaryings(p, 1, strings("gl_Position"), GL_INTERLEAVED_ATTRIBS); glLinkProgram(p)"#.into());
        }
        lines.push(r#"glUseProgram(p); at = glGetUniformLocation(p, "at")"#.into());
        if other.contains("kept()") {
            lines.push(r#"glUniformSubroutinesuiv(GL_FRAGMENT_SHADER, 1, [glGetSubroutineIndex(p, GL_FRAGMENT_SHADER, "kept")])"#.into());
        }
        lines
    }

    /// Only the second of its programs gets to draw in view, so the first one's finding shows that there was a probe.
    fn scene(&mut self) -> Vec<String> {
        let mut lines = vec![format!("[{}] TO = PIXELS + 0x2000000", self.context)];
        lines.extend(self.some_of("setting up", 4));
        let mut state = self.some_of("state", 1);
        self.random.shuffle(&mut state);
        lines.extend(state);
        for _ in 0..2 {
            lines.extend(self.program());
            lines.extend([self.one_of("losing a draw"), self.one_of("drawing"), self.one_of("drawing")]);
        }
        lines.extend(["glUniform2f(at, 0, 0)".into(), self.one_of("drawing")]);
        lines.extend(self.some_of("seeing", 4));
        lines
    }
}

/// `least` is how many lost draws must be found in a hundred scenes.
pub fn compare_scenes(
    context: &'static str,
    version: Version,
    salt: u64,
    least: usize,
    driver: Driver,
    variables: Variables,
) {
    let mut author = Author { context, version, random: Rng::with_seed(seed(salt)) };
    let lines: Vec<_> = (0..SCENES).flat_map(|_| author.scene()).collect();
    let run = || script(driver, variables).talkative().env("GALLIVM_PERF", "nopt").env("LP_NUM_THREADS", "0");
    let (bare, _) = answers_and_report(run().bare(), &lines);
    let (probed, report) = answers_and_report(run().env("GLVET_LEVEL", "thorough"), &lines);
    let mut start = 0;
    for (index, (line, (bare, probed))) in lines.iter().zip(bare.iter().zip(&probed)).enumerate() {
        start = if line.starts_with('[') { index } else { start };
        let scene = || lines[start..=index].join("\n");
        assert_eq!((&bare.failure, &probed.failure), (&None, &None), "{}", scene());
        assert_eq!(bare.error, probed.error, "{}", scene());
        assert!(!probed.driver_erred() || bare.error != "NO_ERROR", "glvet's own call failed:\n{}", scene());
        assert!(!line.contains("digest(") || bare.value == probed.value, "the last line differs:\n{}", scene());
    }
    let is_lost_draw =
        |line: &&serde_json::Value| line["rule"].as_str().is_some_and(|rule| rule.starts_with("empty-draw/"));
    let found: u64 = report.iter().filter(is_lost_draw).map(|line| line["count"].as_u64().unwrap_or(1)).sum();
    println!("{found} lost draws in {SCENES} scenes");
    assert!(found as usize * 100 >= least * SCENES, "only {found} lost draws were found");
}
