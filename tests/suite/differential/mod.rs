//! Generated calls on the bare driver and under glvet: glvet must refuse nothing that the driver
//! accepts, and give the driver's code where only one error applies.
//!
//! `DIFFERENTIAL_SEED` tries other calls, and `--nocapture` shows the share of errors caught first.

mod boundaries;
mod families;
pub mod generator;
mod slips;

use crate::script::{Answer, answers, glscript};
use crate::support::{Driver, Run};
use generator::{Line, Role};
use glvet_core::gl::{Api, Device, Version};
use std::collections::BTreeMap;

const CALLS_EACH: usize = 32_000;

const CALLS_OF_FAMILIES: usize = 16_000;

fn seed(salt: u64) -> u64 {
    std::env::var("DIFFERENTIAL_SEED").map_or(0, |seed| seed.parse::<u64>().unwrap()) << 8 | salt
}

pub fn lines_for(context: &str, version: Version, salt: u64, count: usize) -> Vec<Line> {
    generator::generate(seed(salt), context, version, count)
}

fn lines_of_families(context: &str, version: Version, salt: u64) -> Vec<Line> {
    let api = match context {
        "es" => Api::Es,
        "compat" => Api::Compatibility,
        _ => Api::Core,
    };
    let device = Device::new(api, version, ["GL_KHR_debug".into()].into(), |_| None);
    families::generate(seed(salt), context, &device, CALLS_OF_FAMILIES)
}

pub fn play(run: Run, lines: &[Line]) -> Vec<Answer> {
    // Nothing is looked at, so llvmpipe need not optimise its shaders.
    let run = run.env("GALLIVM_PERF", "nopt").env("LP_NUM_THREADS", "0");
    // Lines pass one kind of name for another, and the objects of a probe would shift the names.
    answers(run.env("GLVET_DISABLE", "empty-draw"), &lines.iter().map(|line| &line.text).collect::<Vec<_>>())
}

/// Gives the percentages of the invalid calls that were refused, and that got a reason.
fn compare(lines: &[Line], bare: &[Answer], layer: &[Answer]) -> (usize, usize) {
    let (mut compared, mut invalid, mut caught, mut explained, mut has_diverged) = (0, 0, 0, 0, false);
    let mut faults: BTreeMap<String, Vec<String>> = BTreeMap::new();
    let mut missed = BTreeMap::new();
    for (index, line) in lines.iter().enumerate() {
        let (driver, glvet) = (&bare[index], &layer[index]);
        has_diverged &= line.role != Role::Start;
        if has_diverged {
            continue;
        }
        assert_eq!((&driver.failure, &glvet.failure), (&None, &None), "{}", line.text);
        let is_valid = |answer: &Answer| answer.error == "NO_ERROR";
        let is_refused = !is_valid(glvet) && !glvet.driver_erred;
        compared += 1;
        invalid += usize::from(!is_valid(driver));
        caught += usize::from(!is_valid(driver) && is_refused);
        if glvet.rules.iter().any(|rule| rule.starts_with("driver/")) {
            *missed.entry(format!("{:?} {:?}", glvet.calls, glvet.rules)).or_insert(0) += 1;
        } else {
            explained += usize::from(!is_valid(driver));
        }
        // If the call is valid but for one argument, that is its only fault.
        let has_one_fault = line.role == Role::Twin && is_valid(&bare[index + 1]);
        let fault = if is_valid(glvet) && glvet.driver_erred && !driver.driver_erred {
            "glvet's own call raised an error"
        } else if is_valid(driver) != is_valid(glvet) {
            // From here on the two contexts differ.
            has_diverged = true;
            "one side accepts it"
        } else if driver.error != glvet.error && has_one_fault {
            "the codes differ"
        } else if is_valid(driver) && !slips::are_tolerated(glvet) {
            "a call that the driver accepts is reported"
        } else {
            continue;
        };
        if !(is_refused && slips::explains(driver, glvet)) {
            let command = line.text.split('(').next().unwrap().replace(['1', '2', '3'], "");
            let kind = format!("{fault}: {command}: {:?} {}, driver {}", glvet.rules, glvet.error, driver.error);
            faults.entry(kind).or_default().push(format!("line {index}: {:?} {:?}", glvet.calls, glvet.messages));
        }
    }
    println!(
        "{compared} calls compared; of {invalid} invalid ones, {caught} caught first and {explained} with a reason"
    );
    let mut missed: Vec<_> = missed.into_iter().map(|(what, count)| (count, what)).collect();
    missed.sort();
    missed.iter().rev().take(25).for_each(|(count, what)| println!("  no reason: {count} x {what}"));
    let faults: Vec<_> = faults.iter().map(|(kind, all)| format!("{} x {kind}\n    {}", all.len(), all[0])).collect();
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
    assert!(compared * 100 >= lines.len() * 75);
    (caught * 100 / invalid, explained * 100 / invalid)
}

fn compare_images(context: &str, version: Version, salt: u64, prepare: impl Fn(Run) -> Run) {
    let lines = lines_for(context, version, salt, CALLS_EACH);
    let (caught, _) = compare(&lines, &play(prepare(glscript()).bare(), &lines), &play(prepare(glscript()), &lines));
    assert!(caught >= 75);
}

fn compare_families(context: &str, version: Version, salt: u64, prepare: impl Fn(Run) -> Run) {
    let lines = lines_of_families(context, version, salt);
    let bare = play(prepare(glscript()).bare(), &lines);
    for level in ["thorough", "default"] {
        let (_, explained) = compare(&lines, &bare, &play(prepare(glscript()).env("GLVET_LEVEL", level), &lines));
        assert!(explained >= 95, "{explained}% at {level}");
    }
}

macro_rules! comparisons {
    ($compare:ident; $($name:ident: $salt:literal, $context:literal $version:literal, $driver:ident $(, $variable:literal = $value:literal)?;)*) => {$(
        #[test]
        fn $name() {
            $compare($context, Version::from_digits($version), $salt, |run| run.on(Driver::$driver)$(.env($variable, $value))?);
        }
    )*};
}

comparisons! {
    compare_families;
    families_on_llvmpipe_core: 11, "core" 45, Llvmpipe;
    families_on_llvmpipe_compatibility: 12, "compat" 45, Llvmpipe;
    families_on_llvmpipe_es: 13, "es" 32, Llvmpipe;
    families_on_softpipe: 14, "core" 33, Softpipe;
    families_on_zink: 15, "core" 45, Zink;
}

comparisons! {
    compare_images;
    llvmpipe_core: 1, "core" 45, Llvmpipe;
    llvmpipe_compatibility: 2, "compat" 45, Llvmpipe;
    llvmpipe_gl_2_1: 3, "compat" 21, Llvmpipe, "MESA_GL_VERSION_OVERRIDE" = "2.1";
    llvmpipe_es: 4, "es" 32, Llvmpipe;
    llvmpipe_es_3_0: 5, "es" 30, Llvmpipe, "MESA_GLES_VERSION_OVERRIDE" = "3.0";
    llvmpipe_es_2_0: 6, "es" 20, Llvmpipe, "MESA_GLES_VERSION_OVERRIDE" = "2.0";
    softpipe: 7, "core" 45, Softpipe;
    zink: 8, "core" 45, Zink;
}

/// Bad calls crash Mesa where it does not check them. Calls that glvet leaves to the driver are left out.
#[test]
fn a_context_without_errors_survives_the_invalid_image_calls() {
    survives(lines_for("core", Version(4, 5), 9, 12_000));
}

#[test]
fn a_context_without_errors_survives_the_invalid_calls_of_all_families() {
    survives(lines_of_families("core", Version(4, 5), 10).into_iter().take(8_000).collect());
}

fn survives(mut lines: Vec<Line>) {
    let glscript = || glscript().env("GLVET_LEVEL", "thorough");
    // An error that Mesa tolerates is refused only without errors, so those calls go too.
    let is_kept = |line: &Line, answer: &Answer| {
        let is_error = |rule: &String| glvet_core::rules::named(rule).unwrap().error != 0;
        line.role == Role::Start
            || (!answer.driver_erred && (answer.error != "NO_ERROR" || !answer.rules.iter().any(is_error)))
    };
    // Without the calls that were left out, some later ones fare differently.
    let checked = loop {
        let checked = play(glscript(), &lines);
        let mut answers = checked.iter();
        lines.retain(|line| is_kept(line, answers.next().unwrap()));
        if lines.len() == checked.len() {
            break checked;
        }
    };

    lines.iter_mut().for_each(|line| line.text = line.text.replace("[core]", "[core-no-error]"));
    let unchecked = play(glscript(), &lines);
    assert!(checked.iter().filter(|answer| answer.error != "NO_ERROR").count() > 1500);
    for ((line, checked), unchecked) in lines.iter().zip(checked).zip(unchecked) {
        assert_eq!((checked.error, checked.rules), (unchecked.error, unchecked.rules), "{}", line.text);
    }
}
