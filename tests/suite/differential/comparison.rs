//! Playing lines, and holding glvet's answers against the bare driver's.

use super::generator::{Line, Role};
use super::slips;
use crate::script::{Answer, answers};
use crate::support::{Driver, Run};
use std::collections::BTreeMap;

pub fn play(run: Run, lines: &[Line]) -> Vec<Answer> {
    // Nothing is looked at, so llvmpipe need not optimise its shaders.
    let run = run.talkative().env("GALLIVM_PERF", "nopt").env("LP_NUM_THREADS", "0");
    // Lines pass one kind of name for another, and the objects of a probe would shift the names.
    // The check of a context's first uploads would keep them off the fast path.
    answers(
        run.env("GLVET_DISABLE", "empty-draw,shader-value,memory/short-allocation"),
        &lines.iter().map(|line| &line.text).collect::<Vec<_>>(),
    )
}

/// Gives the percentages of the invalid calls that were refused, and that got a reason.
pub fn compare(on: Driver, lines: &[Line], bare: &[Answer], layer: &[Answer]) -> (usize, usize) {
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
        assert!(!glvet.is_unpolled, "glvet held a call that failed to be certain: line {index}: {}", line.text);
        let is_valid = |answer: &Answer| answer.error == "NO_ERROR";
        let is_refused = !is_valid(glvet) && !glvet.driver_erred();
        has_diverged = is_refused && slips::leaves_a_trace(&line.text);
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
        let fault = if is_valid(glvet) && glvet.driver_erred() && is_valid(driver) {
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
        if !(is_refused && slips::explains(on, driver, glvet)) {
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
