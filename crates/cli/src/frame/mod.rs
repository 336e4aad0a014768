//! `glvet frame`.

mod history;
mod list;
mod page;
mod told;

pub use told::Told;

use crate::arguments::{Frame, WhichFrame};
use crate::digest::NOTHING_CHECKED;
use crate::sources::Sources;
use crate::{launch, output, reader};
use anyhow::{Context, Result, anyhow, bail, ensure};
use glvet_core::record::Record;
use glvet_core::recorded::{MAX_FILE_BYTES, RecordedFrame};
use glvet_core::settings;
use std::ffi::OsString;
use std::io::Read;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;

pub fn frame(options: Frame) -> Result<u8> {
    let (saved, sources) = (saved_frame(&options.command), Sources::new(None)?);
    let outputs = || options.output.iter().chain(&options.html);
    output::check_paths(outputs(), options.command.first().into_iter())?;
    output::check_streams(outputs())?;
    if let Some(path) = saved {
        let frame = load(path)?;
        if let Some(WhichFrame::Number(number)) = options.frame {
            ensure!(number == frame.number, "{} has only frame {}", path.display(), frame.number);
        }
        return show(&options, &frame, &sources).map(|()| 0);
    }
    let folder = tempfile::TempDir::with_prefix("glvet-frame-").context("cannot make a temporary folder")?;
    let prepare = |command: &mut Command| {
        command.env(settings::LEVEL, "thorough").env(settings::RUN_FRAMES, folder.path());
        match options.frame {
            Some(WhichFrame::Number(number)) => command.env(settings::RUN_FRAME_NUMBER, number.to_string()),
            _ => command.env_remove(settings::RUN_FRAME_NUMBER),
        };
    };
    let path = folder.path().to_owned();
    launch::under_layer(&options.command, &sources, prepare, |report, _| {
        let frame = collect(&path, report, options.frame);
        // After Ctrl-C, glvet ends before the folder would be dropped.
        let _ = std::fs::remove_dir_all(&path);
        show(&options, &frame?, &sources).map(|()| 0)
    })
}

/// The file that is given in place of a program.
fn saved_frame(words: &[OsString]) -> Option<&Path> {
    let [word] = words else { return None };
    let path = Path::new(word);
    let Some(metadata) = path.metadata().ok().filter(std::fs::Metadata::is_file) else {
        return path.extension().is_some_and(|ending| ending == "frame").then_some(path);
    };
    let mut start = [0; 8];
    let is_frame = std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && RecordedFrame::could_start(&start);
    (is_frame || metadata.permissions().mode() & 0o111 == 0).then_some(path)
}

pub fn load(path: &Path) -> Result<RecordedFrame> {
    let (mut bytes, name) = (Vec::new(), path.display());
    std::fs::File::open(path)
        .and_then(|file| file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes))
        .with_context(|| format!("cannot read {name}"))?;
    let is_too_large = bytes.len() as u64 > MAX_FILE_BYTES && RecordedFrame::could_start(&bytes);
    ensure!(!is_too_large, "{name} is larger than 1 GiB, which is the limit for a frame");
    RecordedFrame::read(&bytes).map_err(|cause| anyhow!("{name} {cause}"))
}

/// The frame of the process that wrote last, with that process's findings.
fn collect(folder: &Path, report: &Path, which: Option<WhichFrame>) -> Result<RecordedFrame> {
    const MAX_FINDINGS: usize = 1000;
    let files = std::fs::read_dir(folder)?.flatten().map(|entry| entry.path());
    let files: Vec<PathBuf> = files.filter(|path| path.extension().is_some_and(|ending| ending == "frame")).collect();
    let latest = files.iter().max_by_key(|path| path.metadata().and_then(|metadata| metadata.modified()).ok());
    let process = latest.and_then(|path| path.file_stem()?.to_str()?.parse().ok());
    let (mut findings, mut has_context) = (Vec::new(), false);
    reader::read(report, |line, _| {
        has_context = true;
        if let Record::Finding(finding) = line.record
            && Some(line.pid) == process
            && findings.len() < MAX_FINDINGS
        {
            findings.push(*finding);
        }
        Ok(())
    })?;
    let mut frame = match (latest, which) {
        (Some(path), _) => load(path)?,
        _ if !has_context => bail!(NOTHING_CHECKED),
        (None, Some(WhichFrame::Number(number))) => {
            bail!("no frame was recorded: the program ended before frame {number}, or drew nothing in it")
        }
        (None, _) => {
            bail!("no frame was recorded: the program neither drew nor cleared, or was killed in its first frame")
        }
    };
    frame.findings = findings;
    if files.len() > 1 {
        frame.remarks.push(format!("{} processes drew, and this is the frame of the last", files.len()));
    }
    Ok(frame)
}

fn show(options: &Frame, frame: &RecordedFrame, sources: &Sources) -> Result<()> {
    let told = Told { frame, sources };
    if let Some(path) = &options.output {
        let mut bytes = Vec::new();
        frame.write(&mut bytes)?;
        output::write(path, bytes)?;
    }
    if let Some(path) = &options.html {
        output::write(path, page::render(told))?;
    }
    let lines = match options.pixel {
        Some(pixel) => history::lines(told, pixel)?,
        None => list::lines(told),
    };
    output::print_beside(&lines, options.output.iter().chain(&options.html))
}
