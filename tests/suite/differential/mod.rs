//! Generated calls on the bare driver and under glvet: glvet must refuse nothing that the driver
//! accepts, and give the driver's code where only one error applies.
//!
//! `DIFFERENTIAL_SEED` tries other calls, and `--nocapture` shows the share of errors caught first.

mod boundaries;
mod comparison;
mod families;
pub mod generator;
mod probing;
mod slips;
mod soak;

use crate::script::{Answer, answers, glscript};
use crate::support::{Driver, Run};
use comparison::compare;
pub use comparison::play;
use generator::{Line, Role};
use glvet_core::gl::Version;
use probing::compare_scenes;

const CALLS_EACH: usize = 32_000;

const CALLS_OF_FAMILIES: usize = 16_000;

fn seed(salt: u64) -> u64 {
    std::env::var("DIFFERENTIAL_SEED").map_or(0, |seed| seed.parse::<u64>().unwrap()) << 8 | salt
}

pub fn lines_for(context: &str, version: Version, salt: u64, count: usize) -> Vec<Line> {
    generator::generate(seed(salt), context, version, count)
}

fn lines_of_families(context: &str, version: Version, salt: u64) -> Vec<Line> {
    families::generate(seed(salt), context, version, CALLS_OF_FAMILIES)
}

type Variables<'a> = &'a [(&'a str, &'a str)];

fn script(driver: Driver, variables: Variables) -> Run {
    variables.iter().fold(glscript().on(driver), |run, (name, value)| run.env(name, value))
}

fn compare_images(context: &str, version: Version, salt: u64, least: usize, driver: Driver, variables: Variables) {
    let lines = slips::survivable_on(driver, lines_for(context, version, salt, CALLS_EACH));
    let bare = play(script(driver, variables).bare(), &lines);
    let (caught, _) = compare(driver, &lines, &bare, &play(script(driver, variables), &lines));
    assert!(caught >= least, "{caught}%");
}

fn compare_families(context: &str, version: Version, salt: u64, least: usize, driver: Driver, variables: Variables) {
    let lines = lines_of_families(context, version, salt);
    let bare = play(script(driver, variables).bare(), &lines);
    for level in ["thorough", "default"] {
        let (_, explained) =
            compare(driver, &lines, &bare, &play(script(driver, variables).env("GLVET_LEVEL", level), &lines));
        assert!(explained >= least, "{explained}% at {level}");
    }
}

/// The share is the least of the errors that glvet must explain, for the families, or catch first, for images.
macro_rules! comparisons {
    ($compare:ident; $($(#[$attribute:meta])? $name:ident: $salt:literal, $context:literal $version:literal, $least:literal %, $driver:ident $(, $variable:literal = $value:literal)?;)*) => {$(
        #[test]
        $(#[$attribute])?
        fn $name() {
            $compare($context, Version::from_digits($version), $salt, $least, Driver::$driver, &[$(($variable, $value))?]);
        }
    )*};
}

comparisons! {
    compare_families;
    families_on_llvmpipe_core: 11, "core" 45, 95 %, Llvmpipe;
    families_on_llvmpipe_compatibility: 12, "compat" 45, 95 %, Llvmpipe;
    families_on_llvmpipe_es: 13, "es" 32, 95 %, Llvmpipe;
    families_on_softpipe: 14, "core" 33, 95 %, Softpipe;
    families_on_zink: 15, "core" 45, 95 %, Zink;
    #[ignore = "scripts/test-angle runs it"]
    families_on_angle: 16, "es" 31, 95 %, Angle;
}

comparisons! {
    compare_images;
    llvmpipe_core: 1, "core" 45, 92 %, Llvmpipe;
    llvmpipe_compatibility: 2, "compat" 45, 95 %, Llvmpipe;
    llvmpipe_gl_2_1: 3, "compat" 21, 95 %, Llvmpipe, "MESA_GL_VERSION_OVERRIDE" = "2.1";
    llvmpipe_es: 4, "es" 32, 92 %, Llvmpipe;
    llvmpipe_es_3_0: 5, "es" 30, 84 %, Llvmpipe, "MESA_GLES_VERSION_OVERRIDE" = "3.0";
    llvmpipe_es_2_0: 6, "es" 20, 79 %, Llvmpipe, "MESA_GLES_VERSION_OVERRIDE" = "2.0";
    softpipe: 7, "core" 45, 92 %, Softpipe;
    zink: 8, "core" 45, 92 %, Zink;
    #[ignore = "scripts/test-angle runs it"]
    images_on_angle: 17, "es" 31, 90 %, Angle;
}

comparisons! {
    compare_scenes;
    probing_on_llvmpipe_core: 21, "core" 45, 75 %, Llvmpipe;
    probing_on_llvmpipe_compatibility: 22, "compat" 45, 75 %, Llvmpipe;
    probing_on_gl_3_3: 23, "core" 33, 75 %, Llvmpipe, "MESA_GL_VERSION_OVERRIDE" = "3.3";
    probing_on_gl_2_1: 24, "compat" 21, 75 %, Llvmpipe, "MESA_GL_VERSION_OVERRIDE" = "2.1";
    probing_on_es_3_2: 25, "es" 32, 75 %, Llvmpipe;
    probing_on_es_3_1: 26, "es" 31, 75 %, Llvmpipe, "MESA_GLES_VERSION_OVERRIDE" = "3.1";
    probing_on_es_3_0: 27, "es" 30, 75 %, Llvmpipe, "MESA_GLES_VERSION_OVERRIDE" = "3.0";
    probing_on_es_2_0: 28, "es" 20, 75 %, Llvmpipe, "MESA_GLES_VERSION_OVERRIDE" = "2.0";
    #[ignore = "scripts/test-angle runs it"]
    probing_on_angle: 29, "es" 31, 75 %, Angle;
}

#[test]
fn a_call_with_two_faults_gets_the_drivers_code() {
    let calls = include_str!("two_faults.txt").lines().filter(|line| !line.starts_with('#'));
    let lines: Vec<_> = calls.map(|call| format!("[core] {call}")).collect();
    let (bare, layer) = (answers(glscript().bare(), &lines), answers(glscript(), &lines));
    for (line, (bare, layer)) in lines.iter().zip(bare.iter().zip(layer)) {
        assert!(bare.error.starts_with("INVALID_") && !layer.rules[0].starts_with("driver/"), "{line}");
        assert_eq!(layer.error, bare.error, "{line}");
    }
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
    // Probes and checked copies take names, but only in a context with errors.
    let glscript = || glscript().env("GLVET_LEVEL", "thorough").env("GLVET_DISABLE", "empty-draw,frame,shader-value");
    // An error that Mesa tolerates is refused only without errors, so those calls go too.
    let is_kept = |line: &Line, answer: &Answer| {
        let is_error = |rule: &String| glvet_core::rules::named(rule).unwrap().error != 0;
        line.role == Role::Start
            || (!answer.driver_erred() && (answer.error != "NO_ERROR" || !answer.rules.iter().any(is_error)))
    };
    // Mesa makes a query of any name that this is given, and with errors glvet leaves that to the driver.
    lines.retain(|line| line.role == Role::Start || !line.text.starts_with("glQueryCounter("));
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
