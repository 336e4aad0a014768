//! What goes wrong in a shader as it runs. tests/shaders/README.md describes the table.

use crate::script::{answers, answers_and_report, glscript};
use crate::support::{Driver, Finished, Folder, ROOT, Run, compile, glvet, line_of};
use serde_json::Value;

struct Case {
    line: usize,
    stage: String,
    dialects: Vec<String>,
    /// The declarations, the body and the GL statements.
    parts: Vec<String>,
    rule: Option<String>,
    is_maybe: bool,
    says: Vec<String>,
}

fn table() -> Vec<Case> {
    let content = std::fs::read_to_string(format!("{ROOT}/tests/shaders/values.txt")).unwrap();
    let (mut heading, mut definitions, mut cases) = (Vec::new(), Vec::new(), Vec::new());
    for (text, line) in content.lines().zip(1..).filter(|(text, _)| !text.is_empty() && !text.starts_with('#')) {
        if text.starts_with('[') {
            heading = text.trim_matches(['[', ']']).split(' ').map(String::from).collect();
        } else if let Some((name, definition)) = text.split_once(" := ") {
            definitions.push((format!("${name}"), definition));
        } else {
            let text =
                definitions.iter().fold(text.to_owned(), |text, (name, definition)| text.replace(name, definition));
            let (parts, expected) = text.split_once(" =>").unwrap();
            let mut says = expected.split(" says=");
            let words: Vec<_> = says.next().unwrap().split_whitespace().collect();
            cases.push(Case {
                line,
                stage: heading[0].clone(),
                dialects: heading[1..].to_vec(),
                parts: parts.split(" | ").chain([""]).map(String::from).collect(),
                rule: words
                    .first()
                    .map(|rule| if rule.contains('/') { rule.to_string() } else { format!("shader-value/{rule}") }),
                is_maybe: words.contains(&"maybe"),
                says: says.map(|says| says.trim_matches('"').into()).collect(),
            });
        }
    }
    cases
}

fn is_es(dialect: &str) -> bool {
    dialect == "100" || dialect.ends_with("es")
}

impl Case {
    /// The stages with their texts, as arguments of `linked`.
    fn shaders(&self, dialect: &str) -> String {
        let is_old = matches!(dialect, "100" | "110");
        let [input, output, varying] = if is_old { ["attribute", "varying", "varying"] } else { ["in", "out", "in"] };
        let colour = if is_old {
            "#define o gl_FragColor\\n#define SAMPLE texture2D\\n"
        } else {
            "#define SAMPLE texture\\nout vec4 o;"
        };
        let precision =
            if is_es(dialect) { "precision highp float; precision highp int; precision highp sampler2D;" } else { "" };
        let shader = |kind: &str, text: String| {
            format!("{kind}, \"#version {}\\n{precision}\\n{text}\"", dialect.replace("es", " es"))
        };
        let own = |start: &str, end: &str| {
            let (declarations, body, line) = (&self.parts[0], &self.parts[1], self.line);
            format!(
                "uniform float zero, one; uniform sampler2D image; {declarations} void main() {{ {start} {body} {end} }} // case {line}."
            )
        };
        let vertex = shader(
            "GL_VERTEX_SHADER",
            format!(
                "{input} vec2 p; {output} vec2 uv; void main() {{ uv = p * 0.5 + 0.5; gl_Position = vec4(p, 0.0, 1.0); }}"
            ),
        );
        let shows_v =
            shader("GL_FRAGMENT_SHADER", format!("{colour} {varying} vec4 v; void main() {{ o = vec4(v.xyz, 1.0); }}"));
        let shaders = match self.stage.as_str() {
            "fragment" => {
                vec![vertex, shader("GL_FRAGMENT_SHADER", format!("{colour} {varying} vec2 uv; {}", own("", "")))]
            }
            "vertex" => {
                let main = own("gl_Position = vec4(p, 0.0, 1.0); v = vec4(1.0);", "");
                vec![shader("GL_VERTEX_SHADER", format!("{input} vec2 p; {output} vec4 v; {main}")), shows_v]
            }
            "geometry" => {
                let main = own(
                    "for (int k = 0; k < 3; k++) { gl_Position = gl_in[k].gl_Position; v = vec4(1);",
                    "EmitVertex(); }",
                );
                let layout = "layout(triangles) in; layout(triangle_strip, max_vertices = 3) out;";
                vec![vertex, shader("GL_GEOMETRY_SHADER", format!("{layout} out vec4 v; {main}")), shows_v]
            }
            "evaluation" => {
                let main = own("gl_Position = vec4(gl_TessCoord.xy * 4.0 - 1.0, 0, 1); v = vec4(1);", "");
                vec![
                    vertex,
                    shader("GL_TESS_EVALUATION_SHADER", format!("layout(triangles) in; out vec4 v; {main}")),
                    shows_v,
                ]
            }
            _ => {
                let layout =
                    "layout(local_size_x = 8) in; layout(std430, binding = 0) buffer Values { float values[]; };";
                vec![shader("GL_COMPUTE_SHADER", format!("{layout} {}", own("uint i = gl_GlobalInvocationID.x;", "")))]
            }
        };
        shaders.join(", ")
    }

    /// Its value stands for the pixels, or for the buffer.
    fn script(&self, dialect: &str) -> String {
        const ONE: &str = "0x3F800000";
        let kind = if is_es(dialect) {
            "es"
        } else if dialect == "110" {
            "compat"
        } else {
            "core"
        };
        let start = format!(
            "[{kind}] p = linked({}); glUseProgram(p); glUniform1f(glGetUniformLocation(p, \"zero\"), 0); \
             glUniform1f(glGetUniformLocation(p, \"one\"), 1); tex(GL_TEXTURE_2D); \
             glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, PIXELS); \
             glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST); glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST)",
            self.shaders(dialect)
        );
        let own = self.parts[2].replace("$SRGB", if is_es(dialect) { "0" } else { "glEnable(GL_FRAMEBUFFER_SRGB)" });
        let own = if own.is_empty() { "0" } else { &own };
        if self.stage == "compute" {
            return format!(
                "{start}; glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, buf(GL_SHADER_STORAGE_BUFFER, 24)); \
                 glBufferSubData(GL_SHADER_STORAGE_BUFFER, 0, 24, [{}]); {own}; glDispatchCompute(1, 1, 1); \
                 glMemoryBarrier(GL_ALL_BARRIER_BITS); digest(glMapBufferRange(GL_SHADER_STORAGE_BUFFER, 0, 24, GL_MAP_READ_BIT), 24)",
                [ONE; 6].join(", ")
            );
        }
        let (mode, kind) = (
            if self.stage == "evaluation" { "GL_PATCHES" } else { "GL_TRIANGLES" },
            if own.contains("GL_RENDERBUFFER, GL_RGBA") { "GL_FLOAT" } else { "GL_UNSIGNED_BYTE" },
        );
        format!(
            "{start}; r = rb(); glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, 4, 4); fbo(); \
             glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, r); glViewport(0, 0, 4, 4); \
             glBindVertexArray(out(glGenVertexArrays, 1)); buf(GL_ARRAY_BUFFER, 24); \
             glBufferSubData(GL_ARRAY_BUFFER, 0, 24, [0xBF800000, 0xBF800000, 0x40400000, 0xBF800000, 0xBF800000, 0x40400000]); \
             glVertexAttribPointer(0, 2, GL_FLOAT, 0, 0, NULL); glEnableVertexAttribArray(0); \
             buf(GL_ELEMENT_ARRAY_BUFFER, 12); glBufferSubData(GL_ELEMENT_ARRAY_BUFFER, 0, 12, [0, 1, 2]); {own}; \
             glClear(GL_COLOR_BUFFER_BIT); glDrawElements({mode}, 3, GL_UNSIGNED_INT, NULL); \
             pixels = [{}]; glReadPixels(0, 0, 4, 4, GL_RGBA, {kind}, pixels); digest(pixels, 256)",
            ["0"; 64].join(", ")
        )
    }

    fn fault(&self, report: &[Value]) -> Option<String> {
        let is_own = |line: &&Value| {
            let is_of_shader = line["variant"].is_string() && line["shaders"][0]["line"].is_number();
            is_of_shader && line["shaders"][0]["text"].as_str().unwrap().contains(&format!("// case {}.", self.line))
        };
        let own: Vec<_> = report.iter().filter(is_own).collect();
        let found: Vec<_> =
            own.iter().map(|finding| (finding["rule"].as_str().unwrap(), finding["maybe"] == true)).collect();
        let texts: String = own.iter().map(|finding| format!("{} {}", finding["message"], finding["notes"])).collect();
        let is_right = found == Vec::from_iter(self.rule.as_deref().map(|rule| (rule, self.is_maybe)));
        (!is_right || !self.says.iter().all(|says| texts.contains(says))).then(|| format!("{found:?} {texts}"))
    }
}

fn check_table(driver: Driver, dialects: &[&str]) {
    /// One line of a program has only so many different findings.
    const IN_A_PROCESS: usize = 40;
    let (table, mut faults) = (table(), Vec::new());
    for dialect in dialects {
        let cases: Vec<_> = table.iter().filter(|case| case.dialects.iter().any(|own| own == dialect)).collect();
        assert!(!cases.is_empty());
        for cases in cases.chunks(IN_A_PROCESS) {
            let lines: Vec<_> = cases.iter().map(|case| case.script(dialect)).collect();
            let (checked, report) = answers_and_report(glscript().on(driver).env("GLVET_LEVEL", "thorough"), &lines);
            for ((case, checked), bare) in cases.iter().zip(checked).zip(answers(glscript().on(driver).bare(), &lines))
            {
                let is_whole = checked.failure.is_none() && checked.error == "NO_ERROR" && !checked.driver_erred();
                // What is undefined may differ from run to run.
                let is_same = checked.value == bare.value || case.rule.is_some();
                let fault = if is_whole && is_same {
                    case.fault(&report)
                } else {
                    Some(format!("{checked:?}, and bare {bare:?}"))
                };
                faults.extend(fault.map(|fault| format!("values.txt:{} in {dialect}: {fault}", case.line)));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn faults_and_their_twins_in_glsl() {
    check_table(Driver::Llvmpipe, &["110", "330", "430"]);
}

#[test]
fn faults_and_their_twins_in_glsl_es() {
    check_table(Driver::Llvmpipe, &["100", "300es", "310es"]);
}

#[test]
#[ignore = "scripts/test-angle runs it"]
fn faults_and_their_twins_on_angle() {
    check_table(Driver::Angle, &["100", "300es", "310es"]);
    check_printing(Driver::Angle, "es");
}

const SOURCE: &str = "tests/programs/shader_values.c";

fn program(api: &str, name: &str, form: &str) -> Run {
    // ANGLE has no libGL.
    Run::new(compile(SOURCE, if api == "es" { "-lEGL -lGLESv2 -lGL" } else { "-lEGL -lGL" })).args([api, name, form])
}

/// The program prints what it can see of its results, which must be the same without glvet.
fn watched(driver: Driver, api: &str, name: &str, form: &str) -> Finished {
    let finished = program(api, name, form).on(driver).preloaded().env("GLVET_LEVEL", "thorough").succeed();
    assert_eq!(finished.stdout, program(api, name, form).on(driver).succeed().stdout, "{name} {form} has left a trace");
    finished
}

fn check(api: &str, name: &str, found: &str) -> Finished {
    let (good, bad) = (watched(Driver::Llvmpipe, api, name, "good"), watched(Driver::Llvmpipe, api, name, "bad"));
    assert_eq!((good.found(), good.stderr.as_str()), (Vec::new(), ""), "{name}");
    assert_eq!(bad.found(), [found], "{name}: {}", bad.stderr);
    bad
}

#[test]
fn the_first_operation_is_named_and_not_the_pass_that_spreads_it() {
    for api in ["core", "es"] {
        let late = check(api, "spread", "shader-value/undefined glDrawArrays");
        assert_eq!(late.only_finding()["stack"][0]["line"], line_of(SOURCE, "makes the NaN"));
        late.assert_says("it happens for 1 pixel of this call: pixel (3, 5)");
        late.assert_says("the same cause");
    }
    check("core", "unchecked_maker", "shader-value/bad-input glDrawArrays")
        .assert_says("last written by glDrawArrays at unchecked_maker");
}

#[test]
fn a_fault_that_starts_after_thousands_of_draws_is_found() {
    check("core", "late", "shader-value/undefined glDrawArrays");
}

#[test]
fn primitives_pipelines_and_shaders_of_several_parts_are_checked() {
    check("compat", "immediate", "shader-value/undefined glBegin")
        .assert_says("the vertex whose gl_Vertex is (0, 0, 0, 1)");
    check("core", "pipeline", "shader-value/undefined glDrawArrays");
    check("core", "parts", "shader-value/undefined glDrawArrays")
        .assert_says("3 > float root(float x) { return sqrt(x); }");
}

#[test]
fn counters_images_and_queries_stay_as_they_are() {
    check("core", "effects", "shader-value/undefined glDrawArrays");
}

#[test]
fn two_shaders_of_one_draw_are_two_findings_and_copies_of_one_are_one() {
    let run = glvet(&["run", "--level", "thorough", "--"])
        .arg(compile(SOURCE, "-lEGL -lGL"))
        .args(["core", "many", "bad"])
        .finish();
    run.assert_says("0 errors and 2 warnings");
    run.assert_says("`sqrt(u)`");
    run.assert_says("`log(u)`");
}

#[test]
fn a_shader_without_a_copy_is_named_once() {
    let finished = watched(Driver::Llvmpipe, "core", "unchecked_maker", "bad");
    assert_eq!(
        finished.stderr.matches("are not checked as they run: it has a uniform of 64 bits").count(),
        1,
        "{}",
        finished.stderr
    );
}

#[test]
fn a_copy_does_not_hide_the_use_of_a_deleted_program() {
    let run = program("core", "deleted", "bad").env("force_gl_names_reuse", "true");
    let finished = run.preloaded().env("GLVET_LEVEL", "thorough").succeed();
    assert!(finished.stdout.starts_with("programs: 1\n"), "{}", finished.stdout);
    assert_eq!(finished.found(), ["name/no-such-object glUseProgram"]);
}

#[test]
fn the_file_is_named_and_the_page_marks_the_pixels() {
    let folder = Folder::new();
    let text = "in vec2 uv;\nout vec4 colour;\nvoid main() {\n    colour = vec4(sqrt(uv.x - 0.5));\n}\n";
    folder.write("shaders/other.frag", text.replace("uv;", "st;").replace("vec4 colour", "vec3 colour"));
    let (shader, page) = (folder.write("shaders/root.frag", text), folder.path("page.html"));
    let run = glvet(&["run", "--level", "thorough", "--html", &page, "--"]).under(&["env", "-C", &folder.path("")]);
    run.arg(compile(SOURCE, "-lEGL -lGL"))
        .args(["core", "from_file", "bad"])
        .env("SHADER", shader)
        .finish()
        .assert_says("that is shaders/root.frag:4");
    assert!(folder.read("page.html").contains("with the pixels that are hit in magenta"));
}

fn check_printing(driver: Driver, api: &str) {
    let one = watched(driver, api, "printing", "good");
    assert_eq!(
        one.stderr.lines().map(|line| line.split_once(" of the ").unwrap().1).collect::<Vec<_>>(),
        [
            "vertex shader, vertex 1: corner 3.0, -1.0",
            "fragment shader, pixel (3, 5): at 3, 5: 0.75 ffffffff -70000",
            "fragment shader, pixel (3, 5): 100% gone",
        ]
    );
    let all = watched(driver, api, "printing", "bad");
    assert_eq!(all.stderr.matches("printf: line ").count(), 1000);
    all.assert_says("dropped 497 more lines of this call");
    all.assert_says("that was 1000 lines, so all further ones are dropped");
}

#[test]
fn printf_is_bounded_and_says_what_it_dropped() {
    check_printing(Driver::Llvmpipe, "core");
    check_printing(Driver::Llvmpipe, "es");
    assert_eq!(program("core", "printing", "good").preloaded().succeed().stderr, "");
    program("core", "unguarded", "bad")
        .preloaded()
        .succeed()
        .assert_says("between #ifdef GL_EXT_debug_printf and #endif");
}
