//! The files of tests/cases, whose README describes them.

use crate::fake_driver;
use crate::script::{Answer, answers, glscript};
use crate::support::{Driver, ROOT, Run};
use glvet_core::rules::Level;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Mode {
    Default,
    Thorough,
    ByPages,
}

struct Case {
    place: String,
    /// The kind of context and any environment variables.
    setup: String,
    statements: String,
    error: String,
    rules: Vec<String>,
    page_error: Option<String>,
    forwarded: bool,
    explained: bool,
    tolerated: bool,
    doubtful: bool,
    is_only_for_mesa: bool,
    says: Option<String>,
}

fn read(file: &str) -> Vec<Case> {
    let content = std::fs::read_to_string(format!("{ROOT}/tests/cases/{file}")).unwrap();
    let (mut setup, mut definitions, mut cases) = (String::new(), Vec::new(), Vec::new());
    for (line, number) in content.lines().zip(1..).filter(|(line, _)| !line.is_empty() && !line.starts_with('#')) {
        let expand = |line: String, (name, text): &(String, String)| line.replace(name, text);
        let line = definitions.iter().rev().fold(line.to_owned(), expand);
        if line.starts_with('[') {
            setup = line.trim_matches(['[', ']']).into();
        } else if let Some((name, text)) = line.split_once(" := ") {
            definitions.push((format!("${name}"), text.into()));
        } else {
            let (statements, expected) = line.split_once(" => ").unwrap_or_else(|| panic!("{file}:{number}: no =>"));
            let (expected, says) = expected.split_once(" says=").map_or((expected, None), |(e, says)| (e, Some(says)));
            let words: Vec<_> = expected.split_whitespace().collect();
            cases.push(Case {
                place: format!("{file}:{number}"),
                setup: setup.clone(),
                statements: statements.into(),
                error: words[0].into(),
                rules: words.iter().filter(|word| word.contains('/')).map(|&rule| rule.into()).collect(),
                page_error: words.iter().find_map(|word| word.strip_prefix("page=")).map(String::from),
                forwarded: words.contains(&"forwarded"),
                explained: words.contains(&"explained"),
                tolerated: words.contains(&"tolerated"),
                doubtful: words.contains(&"doubtful"),
                is_only_for_mesa: words.contains(&"mesa"),
                says: says.map(|says| says.trim_matches('"').into()),
            });
        }
    }
    cases
}

impl Case {
    /// No call can be made after `glBegin`, in case it has succeeded.
    fn is_polled(&self) -> bool {
        !self.setup.contains("GLVET_DISABLE=driver") && !self.statements.contains("glBegin(")
    }

    fn fault(&self, answer: &Answer, mode: Mode) -> Option<String> {
        // Drivers differ on whether they take these.
        let is_left_to_driver = self.tolerated || self.doubtful;
        let is_accepted = is_left_to_driver && !answer.driver_erred();
        let is_forwarded =
            self.forwarded || (self.explained && mode != Mode::Thorough) || (is_left_to_driver && !is_accepted);
        let error = self.page_error.as_ref().filter(|_| mode == Mode::ByPages).unwrap_or(&self.error);
        let error = if is_accepted { "NO_ERROR" } else { error };
        let expected = if is_accepted && self.doubtful { &[] } else { &self.rules[..] };
        // A line that is about something else need not heed the warnings that only `thorough` has.
        let is_heeded = |rule: &&String| {
            mode != Mode::Thorough
                || self.setup.contains("GLVET_LEVEL")
                || self.rules.contains(rule)
                || glvet_core::rules::named(rule).unwrap().level == Level::Default
        };
        let rules: Vec<_> = answer.rules.iter().filter(is_heeded).cloned().collect();
        let fault = if let Some(failure) = &answer.failure {
            failure.clone()
        } else if answer.is_unpolled && self.is_polled() {
            "glvet held a call that failed to be certain".into()
        } else if answer.error != error || rules != expected {
            format!("gave {} {:?}, not {error} {expected:?}: {:?}", answer.error, answer.rules, answer.messages)
        } else if answer.driver_erred() != is_forwarded {
            format!("the driver {} an error", if answer.driver_erred() { "raised" } else { "did not raise" })
        } else if self.says.as_ref().is_some_and(|says| !answer.messages.iter().any(|message| message.contains(says))) {
            format!("said {:?}", answer.messages)
        } else if let Some((rule, command)) = undeclared_command(answer) {
            format!("{rule} was found in {command}, which the globs of its `rules!` block do not cover")
        } else {
            return None;
        };
        Some(format!("{}: {fault}", self.place))
    }
}

/// `glvet explain` finds a command's rules by those globs.
fn undeclared_command(answer: &Answer) -> Option<(&str, &str)> {
    let commands = answer.calls.iter().map(|call| call.split_once('(').map_or(call.as_str(), |(command, _)| command));
    let mut findings = answer.rules.iter().map(String::as_str).zip(commands);
    findings.find(|(rule, command)| !glvet_core::rules::named(rule).unwrap().covers(command))
}

fn check(file: &str, mode: Mode, prepare: impl Fn(Run) -> Run) {
    check_cases(&read(file), mode, prepare);
}

fn check_cases(cases: &[Case], mode: Mode, prepare: impl Fn(Run) -> Run) {
    assert!(!cases.is_empty());
    let mut by_setup: BTreeMap<_, Vec<_>> = BTreeMap::new();
    cases.iter().for_each(|case| by_setup.entry(&case.setup).or_default().push(case));
    let mut faults = Vec::new();
    for (setup, cases) in by_setup {
        let (kind, variables) = setup.split_once(' ').unwrap_or((setup, ""));
        let run = prepare(glscript()).env("GLVET_RULES", if mode == Mode::ByPages { "refpages" } else { "spec" });
        let run = run.env("GLVET_LEVEL", if mode == Mode::Thorough { "thorough" } else { "default" });
        let variables = variables.split_whitespace().filter_map(|variable| variable.split_once('='));
        let run = variables.fold(run, |run, (name, value)| run.env(name, value.replace(',', " ")));
        let lines: Vec<_> = cases.iter().map(|case| format!("[{kind}] {}", case.statements)).collect();
        faults.extend(cases.iter().zip(answers(run, &lines)).filter_map(|(case, answer)| case.fault(&answer, mode)));
    }
    assert!(faults.is_empty(), "{mode:?}:\n{}", faults.join("\n"));
}

macro_rules! case_tests {
    ($($(#[$attribute:meta])? $name:ident: $file:literal, $driver:ident $(, $variable:literal = $value:literal)?;)*) => {
        const FILES: &[&str] = &[$($file),*, "fake.txt"];
        $(
        #[test]
        $(#[$attribute])?
        fn $name() {
            for mode in [Mode::Default, Mode::Thorough] {
                check($file, mode, |run| run.on(Driver::$driver)$(.env($variable, $value))?);
            }
        }
        )*
    };
}

case_tests! {
    buffers: "buffers.txt", Llvmpipe;
    vertex_arrays: "vertex_arrays.txt", Llvmpipe;
    draws: "draws.txt", Llvmpipe;
    draw_inputs: "draw_inputs.txt", Llvmpipe;
    draw_review: "draw_review.txt", Llvmpipe;
    programs: "programs.txt", Llvmpipe;
    uniforms: "uniforms.txt", Llvmpipe;
    queries: "queries.txt", Llvmpipe;
    framebuffer_state: "framebuffer_state.txt", Llvmpipe;
    reading: "reading.txt", Llvmpipe;
    state: "state.txt", Llvmpipe;
    names: "names.txt", Llvmpipe;
    legacy: "legacy.txt", Llvmpipe;
    storage_on_llvmpipe: "storage.txt", Llvmpipe;
    storage_on_zink: "storage.txt", Zink;
    softpipe_storage: "softpipe.txt", Softpipe;
    images_on_llvmpipe: "images.txt", Llvmpipe;
    images_on_zink: "images.txt", Zink;
    sampling_on_llvmpipe: "sampling.txt", Llvmpipe;
    sampling_on_zink: "sampling.txt", Zink;
    framebuffers_and_programs: "framebuffers.txt", Llvmpipe;
    profiles: "profiles.txt", Llvmpipe;
    tolerated_violations: "tolerated.txt", Llvmpipe;
    valid_calls: "valid.txt", Llvmpipe;
    extensions_of_other_drivers: "extensions.txt", Llvmpipe;
    stale_state: "stale.txt", Llvmpipe;
    gates_of_versions_and_extensions: "gates.txt", Llvmpipe;
    driver_errors: "driver.txt", Llvmpipe;
    #[ignore = "scripts/test-angle runs it"]
    differences_on_angle: "angle.txt", Angle;
}

/// Mesa lists any name that it is told to. These are typical of NVIDIA, AMD and Mali, and one is of nobody.
const OF_OTHER_VENDORS: &str = "GL_NV_path_rendering GL_NV_command_list GL_NV_vertex_buffer_unified_memory \
    GL_NV_uniform_buffer_unified_memory GL_NV_shader_buffer_load GL_NV_internalformat_sample_query GL_ARB_imaging \
    GL_NV_framebuffer_mixed_samples GL_NV_explicit_multisample GL_NV_texture_shader GL_NV_depth_buffer_float \
    GL_NV_gpu_program4 GL_AMD_sparse_texture GL_AMD_framebuffer_sample_positions GL_AMD_debug_output \
    GL_ARM_mali_program_binary GL_ARM_mali_shader_binary GL_ARM_rgba8 GL_EXT_shader_pixel_local_storage \
    GL_EXT_YUV_target GL_EXT_protected_textures GL_ACME_anything";

#[test]
fn the_extensions_of_other_vendors_change_nothing_that_they_do_not_touch() {
    let added = OF_OTHER_VENDORS.replace("GL_", "+GL_");
    for file in
        ["storage.txt", "images.txt", "buffers.txt", "vertex_arrays.txt", "draws.txt", "draw_inputs.txt", "names.txt"]
    {
        let cases: Vec<_> = read(file).into_iter().filter(|case| !case.setup.contains("MESA_")).collect();
        check_cases(&cases, Mode::Default, |run| run.env("MESA_EXTENSION_OVERRIDE", &added));
    }
}

#[test]
#[ignore = "scripts/test-angle runs it"]
fn the_cases_for_opengl_es_hold_on_angle() {
    let is_portable = |case: &Case| case.setup == "es" && !case.is_only_for_mesa;
    let cases: Vec<_> =
        FILES.iter().collect::<BTreeSet<_>>().into_iter().flat_map(|file| read(file)).filter(is_portable).collect();
    assert!(cases.len() > 80);
    for mode in [Mode::Default, Mode::Thorough] {
        check_cases(&cases, mode, |run| run.on(Driver::Angle));
    }
}

#[test]
fn storage_with_the_codes_of_the_reference_pages() {
    check("storage.txt", Mode::ByPages, |run| run);
}

#[test]
fn fake_limits_and_errors() {
    for mode in [Mode::Default, Mode::Thorough, Mode::ByPages] {
        check("fake.txt", mode, fake_driver::on_fake);
    }
}

/// Rules that no case can show, with the test that does.
const TESTED_ELSEWHERE: &[&str] = &[
    "api.rs",
    "consequences.rs",
    "contexts.rs",
    "crashes.rs",
    "empty_draws.rs",
    "frames.rs",
    "gallery.rs",
    "growth.rs",
    "interposition.rs",
    "memory.rs",
    "mistakes.rs",
    "pastes.rs",
    "performance.rs",
    "window_system.rs",
];

#[test]
fn every_rule_has_a_test_that_triggers_it() {
    let files = std::fs::read_dir(format!("{ROOT}/tests/cases")).unwrap().map(|entry| entry.unwrap().file_name());
    let mut files = files.filter_map(|name| name.into_string().ok()).filter(|name| name.ends_with(".txt"));
    assert_eq!(files.find(|name| !FILES.contains(&name.as_str())), None, "no test runs it");
    let in_cases: Vec<_> = FILES.iter().flat_map(|file| read(file)).flat_map(|case| case.rules).collect();
    let source = |file| std::fs::read_to_string(format!("{ROOT}/tests/suite/{file}")).unwrap();
    let in_tests: String = TESTED_ELSEWHERE.iter().map(source).collect();
    let in_shaders = std::fs::read_to_string(format!("{ROOT}/tests/shaders/values.txt")).unwrap();
    let is_tested = |id: &&str| {
        in_cases.iter().any(|rule| rule == id)
            || in_shaders.contains(&format!("=> {}", id.trim_start_matches("shader-value/")))
            || ['"', ' ', '?'].iter().any(|end| in_tests.contains(&format!("\"{id}{end}")))
    };
    let untested: Vec<_> = glvet_core::rules::all().map(|rule| rule.id).filter(|id| !is_tested(id)).collect();
    assert_eq!(untested, [""; 0]);
}
