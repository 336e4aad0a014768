//! Finding the source files that stacks name.

use anyhow::{Context, Result};
use glvet_core::record::{Finding, Frame};
use glvet_core::text;
use std::io::{BufRead, BufReader, Read};
use std::path::{Component, Path, PathBuf};

pub struct Sources {
    pub root: PathBuf,
}

impl Sources {
    pub fn new(root: Option<&Path>) -> Result<Self> {
        if let Some(root) = root {
            return Ok(Self { root: root.canonicalize().with_context(|| format!("cannot use {}", root.display()))? });
        }
        let here = std::env::current_dir().context("the current folder is gone")?;
        Ok(Self { root: here.ancestors().find(|folder| folder.join(".git").exists()).unwrap_or(&here).into() })
    }

    /// `file` relative to the root, if it lies there.
    pub fn relative(&self, file: &str) -> Option<PathBuf> {
        let path = without_dots(&self.root.join(file));
        let real = path.canonicalize();
        if let Some(inside) =
            [Some(&path), real.as_ref().ok()].into_iter().flatten().find_map(|p| p.strip_prefix(&self.root).ok())
        {
            return Some(inside.into());
        }
        // A report from another machine names that machine's checkout.
        let parts: Vec<_> = path.components().collect();
        let mut endings = (1..parts.len()).map(|start| parts[start..].iter().collect::<PathBuf>());
        endings.find(|ending| real.is_err() && self.root.join(ending).is_file())
    }

    /// The frame with its file named relative to the root, where it can be.
    pub fn shown(&self, frame: &Frame) -> Frame {
        let shorten = |file: &String| self.relative(file).map_or(file.clone(), |path| text::from_path(&path));
        Frame { file: frame.file.as_ref().map(shorten), ..frame.clone() }
    }

    /// The frame to point a person at: the innermost one in their own source, or else the call site.
    pub fn place(&self, finding: &Finding) -> Frame {
        let is_own = |frame: &&Frame| frame.file.as_ref().is_some_and(|file| self.relative(file).is_some());
        self.shown(finding.stack.iter().find(is_own).unwrap_or(&finding.site()))
    }

    /// The text of a frame's line.
    pub fn line(&self, frame: &Frame) -> Option<String> {
        const MAX_FILE_BYTES: u64 = 32 << 20;
        // A report could name a device or a pipe.
        let path = Some(self.root.join(frame.file.as_ref()?)).filter(|path| path.is_file())?;
        let mut lines = BufReader::new(std::fs::File::open(path).ok()?.take(MAX_FILE_BYTES)).split(b'\n');
        Some(text::from_bytes(lines.nth(frame.line?.checked_sub(1)? as usize)?.ok()?.trim_ascii_end()))
    }
}

fn without_dots(path: &Path) -> PathBuf {
    path.components().fold(PathBuf::new(), |mut kept, part| {
        if part != Component::ParentDir || !kept.pop() {
            kept.push(part);
        }
        kept
    })
}
