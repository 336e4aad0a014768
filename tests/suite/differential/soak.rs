//! The differential test at length, with fresh seeds. `scripts/soak` runs it.

use super::comparison::{compare, play};
use super::{families, generator, slips};
use crate::script::{answers, glscript};
use crate::support::Driver;
use glvet_core::gl::Version;
use std::panic::catch_unwind;

const BATCH: usize = 25_000;

/// The context, its version, the driver, and whether the calls are about images. Softpipe is slow at the other
/// families, and llvmpipe at images, so those come seldom.
const TURNS: [(&str, u8, Driver, bool); 19] = [
    ("core", 45, Driver::Llvmpipe, false),
    ("compat", 45, Driver::Llvmpipe, false),
    ("es", 32, Driver::Llvmpipe, false),
    ("core", 45, Driver::Zink, false),
    ("core", 45, Driver::Softpipe, true),
    ("core", 45, Driver::Llvmpipe, true),
    ("core", 45, Driver::Llvmpipe, false),
    ("compat", 45, Driver::Llvmpipe, false),
    ("es", 32, Driver::Llvmpipe, false),
    ("core", 45, Driver::Zink, false),
    ("compat", 45, Driver::Llvmpipe, true),
    ("core", 33, Driver::Softpipe, false),
    ("es", 32, Driver::Llvmpipe, true),
    ("core", 45, Driver::Llvmpipe, false),
    ("compat", 45, Driver::Llvmpipe, false),
    ("es", 32, Driver::Llvmpipe, false),
    ("core", 45, Driver::Zink, false),
    ("core", 45, Driver::Softpipe, true),
    ("es", 32, Driver::Llvmpipe, false),
];

#[test]
#[ignore = "it takes an hour; scripts/soak runs it"]
fn at_length() {
    let number = |name| std::env::var(name).ok().map(|value| value.parse::<u64>().expect(name));
    let first = number("SOAK_SEED").unwrap_or_else(|| fastrand::u32(..).into());
    let batches = number("SOAK_CALLS").unwrap_or(10_000_000).div_ceil(BATCH as u64);
    // A driver that is missing must not pass for one that crashed.
    for (context, _, driver, _) in TURNS {
        answers(glscript().on(driver).bare(), &[format!("[{context}] glFlush()")]);
    }
    let (mut failed, mut lost) = (Vec::new(), 0);
    for seed in first..first + batches {
        let (context, digits, driver, is_of_images) = TURNS[seed as usize % TURNS.len()];
        let level = ["default", "thorough"][seed as usize / TURNS.len() % 2];
        let generate = if is_of_images { generator::generate } else { families::generate };
        let lines = slips::survivable_on(driver, generate(seed, context, Version::from_digits(digits), BATCH));
        println!("seed {seed}: {context} on {driver:?}, {level}");
        // Some invalid calls crash or hang the bare driver, which leaves nothing to compare with.
        let Ok(bare) = catch_unwind(|| play(glscript().on(driver).bare().within(90), &lines)) else {
            lost += 1;
            continue;
        };
        let under_glvet = || play(glscript().on(driver).env("GLVET_LEVEL", level), &lines);
        if catch_unwind(|| compare(driver, &lines, &bare, &under_glvet())).is_err() {
            let kept = format!("{}/soak-{seed}.txt", env!("CARGO_TARGET_TMPDIR"));
            std::fs::write(&kept, lines.iter().flat_map(|line| [&line.text, "\n"]).collect::<String>()).unwrap();
            println!("its lines are in {kept}");
            failed.push(seed);
        }
    }
    println!("{batches} batches of {BATCH} calls; the bare driver did not survive {lost}");
    assert!(lost * 10 <= batches, "too little was compared");
    assert!(failed.is_empty(), "these seeds failed; try one with SOAK_SEED=seed SOAK_CALLS=1: {failed:?}");
}
