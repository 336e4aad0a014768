//! A frame's steps, as a short list.

use super::Told;
use glvet_core::recorded::{Act, RecordedFrame, Step};
use glvet_core::text::counted;

const MAX_RUNS: usize = 40;

pub fn lines(told: Told) -> Vec<String> {
    let frame = told.frame;
    let mut lines = vec![format!("{}: {}", told.title(), totals(frame))];
    let runs: Vec<_> =
        frame.steps.chunk_by(|a, b| (a.call, a.act, &a.targets) == (b.call, b.act, &b.targets)).collect();
    let hidden = MAX_RUNS / 2..runs.len().saturating_sub(MAX_RUNS / 2);
    let (mut number, mut targets) = (1, None);
    for (index, run) in runs.iter().enumerate() {
        if !hidden.contains(&index) {
            if targets.replace(&run[0].targets) != Some(&run[0].targets) {
                lines.push(heading(frame, &run[0]));
            }
            let numbers =
                if run.len() == 1 { number.to_string() } else { format!("{number}-{}", number + run.len() - 1) };
            lines.push(format!("{numbers:>9}  {}{}", told.step(&run[0]), effect(run)));
            lines.extend(
                told.findings_at(&run[0])
                    .take(2)
                    .map(|(_, finding)| format!("{:11}{}: {}", "", finding.rule, finding.message)),
            );
        } else if index == hidden.start {
            let steps: usize = runs[hidden.clone()].iter().map(|run| run.len()).sum();
            lines.push(format!("{:>9}  and {}, which --html shows", "...", counted(steps as u64, "more step")));
        }
        number += run.len();
    }
    lines.extend(frame.remarks.iter().map(|remark| format!("note: {remark}")));
    lines
}

fn totals(frame: &RecordedFrame) -> String {
    let count = |act| frame.steps.iter().filter(|step| step.act == act).count() as u64;
    let acts = [(Act::Draw, "draw"), (Act::Clear, "clear"), (Act::Blit, "blit"), (Act::Dispatch, "compute call")];
    let parts = acts.into_iter().filter(|&(act, _)| act == Act::Draw || count(act) > 0);
    parts.map(|(act, noun)| counted(count(act), noun)).collect::<Vec<_>>().join(", ")
}

fn heading(frame: &RecordedFrame, step: &Step) -> String {
    let images = step.targets.iter().map(|&image| &frame.images[image]);
    let names: Vec<_> = images.map(|image| format!("{} ({}x{})", image.name, image.width, image.height)).collect();
    format!("To {}:", if names.is_empty() { "no image that glvet can read".into() } else { names.join(" and ") })
}

fn effect(run: &[Step]) -> String {
    let changed =
        run.iter().flat_map(|step| &step.patches).fold(0, |sum: u64, patch| sum.saturating_add(patch.changed));
    match changed {
        _ if run[0].targets.is_empty() => String::new(),
        0 => ": no pixel changed".into(),
        _ => format!(": {} changed", counted(changed, "pixel")),
    }
}
