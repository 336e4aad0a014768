//! `glvet compare`.

mod align;
mod cause;
mod inputs;
mod page;
mod replay;
mod sites;

use crate::arguments::Compare;
use crate::frame::{self, Told};
use crate::sources::Sources;
use crate::{output, status};
use align::Both;
use anyhow::{Context, Result};
use glvet_core::recorded::RecordedFrame;
use glvet_core::text::counted;
use replay::Replay;
use std::path::Path;

pub fn compare(options: Compare) -> Result<u8> {
    output::check_paths(options.html.iter(), [&options.good, &options.bad].into_iter())?;
    let (good, bad, sources) = (frame::load(&options.good)?, frame::load(&options.bad)?, Sources::new(None)?);
    let picture = |frame: &RecordedFrame, path: &Path| {
        frame.picture().with_context(|| format!("{} has no picture that glvet could read", path.display()))
    };
    let pictures = [picture(&good, &options.good)?, picture(&bad, &options.bad)?];
    let (frames, tolerance) = ([&good, &bad], f32::from(options.tolerance) / 255.0);
    let replay = Replay::of(frames, align::rows(frames), pictures, tolerance)?;
    let [size, bad_size] =
        [&good.images[pictures[0]], &bad.images[pictures[1]]].map(|image| format!("{}x{}", image.width, image.height));
    let differing: u64 = replay.origins().values().sum();
    let is_same = size == bad_size && differing <= options.allow_pixels;
    let mut lines = vec![match differing {
        _ if size != bad_size => {
            format!("The pictures differ in size: the good one is {size}, and the bad one {bad_size}.")
        }
        0 => "The pictures are the same.".into(),
        _ if is_same => format!("The pictures are the same but for {}.", counted(differing, "pixel")),
        _ => format!("The pictures, of {size}, differ in {}.", counted(differing, "pixel")),
    }];
    if !is_same {
        let told = frames.map(|frame| Told { frame, sources: &sources });
        lines.extend(cause::lines(told, &replay));
        lines.extend(sites::lines(told));
        lines.extend(remarks(frames));
    }
    if let Some(path) = &options.html {
        output::write(path, page::render(&lines, replay.pictures(), tolerance)?)?;
    }
    output::print_beside(&lines, options.html.iter())?;
    Ok(if is_same { 0 } else { status::PICTURES_DIFFER })
}

fn remarks([good, bad]: Both<&RecordedFrame>) -> Vec<String> {
    let mut remarks = Vec::new();
    if !inputs::is_one_driver([good, bad]) {
        let [good, bad] = [good, bad].map(|frame| format!("{} ({})", frame.renderer, frame.gl_version));
        remarks.push(format!("note: the good frame is from {good}, and the bad one from {bad}"));
    }
    if good.number != bad.number {
        remarks.push(format!(
            "note: the good frame is frame {} of its run, and the bad one frame {}",
            good.number, bad.number
        ));
    }
    let is_new = |rule: &str| good.findings.iter().all(|finding| finding.rule != rule);
    let new = bad.findings.iter().filter(|finding| is_new(&finding.rule)).take(3);
    remarks.extend(new.map(|finding| format!("note: only the bad run has {}: {}", finding.rule, finding.message)));
    for (frame, side) in [(good, "good"), (bad, "bad")] {
        remarks.extend(frame.remarks.iter().map(|remark| format!("note: in the {side} frame, {remark}")));
    }
    remarks
}
