//! Finding the file that a shader's text was read from. GL is told only the text.

use crate::report;
use glvet_core::text;
use std::collections::VecDeque;
use std::path::{Path, PathBuf};

const MAX_ENTRIES: usize = 5000;
const MAX_FILE_BYTES: u64 = 256 << 10;
const MAX_BYTES: u64 = 16 << 20;
const SHADERS: &str =
    "glsl vert frag comp geom tesc tese vs fs gs cs vsh fsh gsh csh vp fp shader glslf glslv essl inc";
/// These may have a shader in a string of many lines.
const PROGRAMS: &str = "c cc cpp h hpp py rs go java js";

/// The file and the line there, if just one file has `line` of `shader` with the most of its neighbours.
pub fn find(shader: &str, line: u32) -> Option<(String, u32)> {
    let (lines, start): (Vec<_>, _) = (shader.lines().map(str::trim).collect(), report::start_directory());
    let (mut matches, mut bytes) = (Vec::new(), 0);
    for (path, size) in candidates(start) {
        bytes += size;
        let Some(content) = (bytes <= MAX_BYTES).then(|| std::fs::read(&path).ok()).flatten() else { continue };
        let content = text::from_bytes(&content);
        let own: Vec<_> = content.lines().map(str::trim).collect();
        let best = (0..own.len()).map(|at| (agreement(&lines, line as usize - 1, &own, at), at)).max();
        matches.extend(
            best.filter(|(agreement, _)| *agreement >= lines.len().min(3))
                .map(|(agreement, at)| (agreement, path, content, at)),
        );
    }
    let most = matches.iter().map(|(agreement, ..)| *agreement).max()?;
    matches.retain(|(agreement, ..)| *agreement == most);
    // A build often copies the shaders to its own folder.
    let (_, path, content, at) = matches.first()?;
    let shown = text::from_path(path.strip_prefix(start).unwrap_or(path));
    matches.iter().all(|(_, _, other, _)| other == content).then_some((shown, *at as u32 + 1))
}

/// How many lines in a row are the same around these two.
fn agreement(first: &[&str], in_first: usize, second: &[&str], in_second: usize) -> usize {
    const ENOUGH: usize = 100;
    let same = |pairs: &mut dyn Iterator<Item = (&&str, &&str)>| pairs.take(ENOUGH).take_while(|(a, b)| a == b).count();
    match same(&mut first.iter().skip(in_first).zip(&second[in_second..])) {
        0 => 0,
        after => after + same(&mut first[..in_first].iter().rev().zip(second[..in_second].iter().rev())),
    }
}

/// With their sizes, the nearest first: under the folder where the program started, beside it, and among its shared data.
fn candidates(start: &Path) -> Vec<(PathBuf, u64)> {
    let program = std::env::current_exe().unwrap_or_default();
    let beside = program.parent().filter(|folder| !folder.starts_with("/usr") && !folder.starts_with(start));
    let shared =
        program.parent().zip(program.file_name()).map(|(folder, name)| folder.with_file_name("share").join(name));
    let mut folders: VecDeque<_> =
        [Some(start.into()), beside.map(PathBuf::from), shared].into_iter().flatten().collect();
    let (mut files, mut entries) = (Vec::new(), 0);
    while let Some(folder) = folders.pop_front() {
        for entry in folder.read_dir().into_iter().flatten().flatten().take(MAX_ENTRIES.saturating_sub(entries)) {
            entries += 1;
            let (path, Ok(kind)) = (entry.path(), entry.file_type()) else { continue };
            let is_among =
                |list: &str| list.split(' ').any(|own| path.extension().is_some_and(|extension| extension == own));
            let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
            if kind.is_dir() && !is_hidden && !["/proc", "/sys", "/dev"].iter().any(|system| path == Path::new(system))
            {
                folders.push_back(path);
            } else if kind.is_file() && (is_among(SHADERS) || is_among(PROGRAMS)) {
                let (is_program, size) = (is_among(PROGRAMS), entry.metadata().map_or(u64::MAX, |own| own.len()));
                files.extend((size <= MAX_FILE_BYTES).then_some((is_program, path, size)));
            }
        }
    }
    files.sort_by_key(|(is_program, ..)| *is_program);
    files.into_iter().map(|(_, path, size)| (path, size)).collect()
}
