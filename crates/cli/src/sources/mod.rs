//! Finding the source files that stacks name.

mod jvm;

use crate::key::Key;
use anyhow::{Context, Result};
use glvet_core::record::Frame;
use glvet_core::text;
use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::io::Read;
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

pub struct Sources {
    pub root: PathBuf,
    /// By the name that frames give.
    known: RefCell<HashMap<Key, Rc<Source>>>,
    /// Whether a guess holds, by file and function.
    guesses: RefCell<HashMap<Key, bool>>,
    jvm_files: OnceCell<jvm::Index>,
    /// The lines of the file that was quoted last. Findings come sorted by file.
    quoted: RefCell<(PathBuf, Vec<String>)>,
}

struct Source {
    /// Relative to the root, if it lies there.
    path: PathBuf,
    /// `None` if it cannot be read.
    content: Option<Key>,
    /// The file is not where the frame says, and only the end of its path fits.
    is_guess: bool,
}

impl Sources {
    pub fn new(root: Option<&Path>) -> Result<Self> {
        let root = match root {
            Some(root) => {
                root.canonicalize().with_context(|| format!("--source-root: cannot use {}", root.display()))?
            }
            None => {
                let here = std::env::current_dir().context("the current folder is gone")?;
                here.ancestors().find(|folder| folder.join(".git").exists()).unwrap_or(&here).into()
            }
        };
        Ok(Self {
            root,
            known: RefCell::default(),
            guesses: RefCell::default(),
            jvm_files: OnceCell::new(),
            quoted: RefCell::default(),
        })
    }

    /// The frame with its file named relative to the root, where it can be.
    pub fn shown(&self, frame: &Frame) -> Frame {
        Frame { file: self.source(frame).map(|source| text::from_path(&source.path)), ..frame.clone() }
    }

    pub fn is_under_root(&self, frame: &Frame) -> bool {
        self.source(frame).is_some_and(|source| source.path.is_relative() && source.content.is_some())
    }

    /// What the frame's file has in common with its copies in other checkouts.
    pub fn content(&self, frame: &Frame) -> Option<Key> {
        self.source(frame)?.content
    }

    /// The text of a frame's line.
    pub fn line(&self, frame: &Frame) -> Option<String> {
        let (source, (path, lines)) = (self.source(frame)?, &mut *self.quoted.borrow_mut());
        // A report can name any file, and a page may be published.
        if source.path.is_absolute() && !looks_like_source(&source.path) {
            return None;
        }
        if *path != source.path {
            let content = self.read(&source.path)?;
            *lines = content.split(|&byte| byte == b'\n').map(|line| text::from_bytes(line.trim_ascii_end())).collect();
            path.clone_from(&source.path);
        }
        lines.get(frame.line?.checked_sub(1)? as usize).cloned()
    }

    fn source(&self, frame: &Frame) -> Option<Rc<Source>> {
        let file = frame.file.as_deref()?;
        let jvm_ending = jvm::ending(file, frame.function.as_deref());
        let mut known = self.known.borrow_mut();
        let source = known.entry(Key::of((file, &jvm_ending))).or_insert_with(|| {
            let index = || self.jvm_files.get_or_init(|| jvm::Index::of(&self.root));
            let jvm_file = jvm_ending.and_then(|ending| index().only_file_with(&ending));
            Rc::new(self.locate(jvm_file.as_deref().unwrap_or(Path::new(file))))
        });
        if source.is_guess && !self.could_be_in(frame, &source.path) {
            return Some(Rc::new(Source { path: file.into(), content: None, is_guess: false }));
        }
        Some(source.clone())
    }

    /// A library's util.c is not the user's. Only a plain name can be looked for: macros make many of the others.
    fn could_be_in(&self, frame: &Frame, path: &Path) -> bool {
        let is_plain = |name: &&str| name.chars().all(|c| c.is_alphanumeric() || c == '_');
        let Some(name) = frame.function.as_deref().filter(is_plain) else { return !frame.glue };
        let is_there = || self.read(path).is_some_and(|content| String::from_utf8_lossy(&content).contains(name));
        *self.guesses.borrow_mut().entry(Key::of((path, name))).or_insert_with(is_there)
    }

    fn locate(&self, file: &Path) -> Source {
        let path = without_dots(&self.root.join(file));
        let content = self.read(&path).map(Key::of);
        let real = path.canonicalize().unwrap_or_default();
        if let Ok(inside) = path.strip_prefix(&self.root).or(real.strip_prefix(&self.root)) {
            return Source { path: inside.into(), content, is_guess: false };
        }
        // The report names another checkout, which may be on another machine.
        let parts: Vec<_> = path.components().collect();
        for start in 1..parts.len() {
            let ending: PathBuf = parts[start..].iter().collect();
            let own_content = self.read(&ending).map(Key::of);
            if own_content.is_some() && (content.is_none() || content == own_content) {
                return Source { path: ending, content: own_content, is_guess: content.is_none() };
            }
        }
        Source { path: file.into(), content, is_guess: false }
    }

    fn read(&self, path: &Path) -> Option<Vec<u8>> {
        const MAX_FILE_BYTES: u64 = 32 << 20;
        let path = self.root.join(path);
        // A report could name a device, a pipe or an endless file of /proc.
        let size = path.metadata().ok().filter(|file| file.is_file())?.len();
        let mut content = Vec::new();
        std::fs::File::open(path).ok()?.take(size.min(MAX_FILE_BYTES)).read_to_end(&mut content).ok()?;
        Some(content)
    }
}

fn looks_like_source(path: &Path) -> bool {
    const ENDINGS: &str = "c cc cpp cxx c++ h hh hpp hxx inl inc ipp m mm rs py java kt scala go zig d cs nim odin f90";
    path.extension().is_some_and(|own| ENDINGS.split(' ').any(|ending| own.eq_ignore_ascii_case(ending)))
}

fn without_dots(path: &Path) -> PathBuf {
    path.components().fold(PathBuf::new(), |mut kept, part| {
        if part != Component::ParentDir || !kept.pop() {
            kept.push(part);
        }
        kept
    })
}
