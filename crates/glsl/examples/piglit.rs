//! Reads the shaders of an installed piglit that are meant to compile, and lists those that it cannot.
//!
//!     cargo run --release --package glvet-glsl --example piglit /usr/lib/x86_64-linux-gnu/piglit

use glvet_glsl::{Environment, Executable};
use std::path::{Path, PathBuf};

/// Some shaders compile only where an extension is there, and some only where it is not.
struct Driver {
    has_extensions: bool,
}

impl Environment for Driver {
    fn is_es(&self) -> bool {
        false
    }

    fn has_extension(&self, _: &str) -> bool {
        self.has_extensions
    }

    fn include(&self, _: &str) -> Option<String> {
        None
    }
}

fn files(folder: &Path, found: &mut Vec<PathBuf>) -> std::io::Result<()> {
    for entry in folder.read_dir()? {
        let path = entry?.path();
        if path.is_dir() { files(&path, found)? } else { found.push(path) }
    }
    Ok(())
}

fn shaders(extension: &str, text: &str) -> Vec<String> {
    match extension {
        "vert" | "frag" | "geom" | "tesc" | "tese" | "comp" if text.contains("expect_result: pass") => {
            vec![text.into()]
        }
        "shader_test" if !text.contains("link error") => {
            let sections = text.split("\n[").filter_map(|section| section.split_once("]\n"));
            sections.filter(|(name, _)| name.ends_with(" shader")).map(|(_, text)| text.into()).collect()
        }
        _ => Vec::new(),
    }
}

fn main() -> std::io::Result<()> {
    let folder = std::env::args_os().nth(1).ok_or(std::io::Error::other("name piglit's folder"))?;
    let (mut paths, mut all, mut failed) = (Vec::new(), 0, 0);
    files(folder.as_ref(), &mut paths)?;
    for path in paths {
        let extension = path.extension().unwrap_or_default().to_string_lossy();
        for text in shaders(&extension, &String::from_utf8_lossy(&std::fs::read(&path)?)) {
            all += 1;
            let read = |has_extensions| Executable::read([&*text], &Driver { has_extensions });
            if let Err(error) = read(true).or_else(|_| read(false)) {
                failed += 1;
                println!("{}: {error}", path.display());
            }
        }
    }
    println!("{} of {all} shaders were read", all - failed);
    Ok(())
}
