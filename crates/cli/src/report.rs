//! `glvet report`.

use crate::arguments::Report;
use crate::baseline::BaselineFile;
use crate::digest::Collector;
use crate::output::{self, Destination};
use crate::sources::Sources;
use crate::{export, reader, summary};
use anyhow::Result;
use glvet_core::record::Record;
use glvet_core::style::Style;
use std::io::Write;

pub fn report(report: Report) -> Result<u8> {
    let sources = Sources::new(report.exports.source_root.as_deref())?;
    let conversions = || report.exports.paths().chain(&report.write_suppressions);
    output::check_paths(conversions(), report.files.iter().chain(&report.output))?;
    output::check_streams(conversions().chain(&report.output))?;

    let mut collector = Collector::new(&sources)?;
    let mut merged = report.output.as_deref().map(Destination::create).transpose()?;
    let mut baseline = report.write_suppressions.as_deref().map(BaselineFile::open).transpose()?;
    let mut damaged_lines = 0;
    for file in &report.files {
        damaged_lines += reader::read(file, |line, text| {
            if let (Some(baseline), Record::Finding(finding) | Record::Consequence(finding)) =
                (&mut baseline, &line.record)
            {
                baseline.add(collector.process(line.pid), finding);
            }
            collector.add(line)?;
            // The line itself is copied, so that fields of a later release are kept.
            merged.as_mut().map_or(Ok(()), |merged| merged.write(&[text, b"\n"].concat()))
        })?;
    }
    let mut digest = collector.finish()?;
    (digest.damaged_lines, digest.requires_context) = (damaged_lines, report.require_context);
    merged.map(Destination::finish).transpose()?;
    export::export(&report.exports, &digest, &sources, report.fail_on)?;
    baseline.map(BaselineFile::write).transpose()?;

    if conversions().chain(&report.output).any(|path| output::is_standard_stream(path)) {
        let summary = summary::with_findings(&digest, &sources, Style::for_stream(&std::io::stderr()))?;
        std::io::stderr().write_all(summary.as_bytes())?;
    } else {
        output::print(summary::with_findings(&digest, &sources, Style::for_stream(&std::io::stdout()))?)?;
    }
    Ok(digest.status(report.fail_on))
}
