//! Writing results, without ever leaving half a file in place of a whole one.

use anyhow::{Context, Result, ensure};
use std::fs::{File, Permissions};
use std::io::{BufWriter, ErrorKind, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use tempfile::TempPath;

pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

pub struct Destination {
    path: PathBuf,
    writer: BufWriter<Box<dyn Write>>,
    /// Takes the place of `path` when it is whole.
    draft: Option<TempPath>,
}

impl Destination {
    pub fn create(path: &Path) -> Result<Self> {
        let path = resolved(path);
        let open = || -> std::io::Result<(Box<dyn Write>, _)> {
            Ok(match path.metadata() {
                _ if is_standard_stream(&path) => (Box::new(std::io::stdout()), None),
                // It may lead to a log, which is not to be replaced.
                _ if is_descriptor(&path) => (Box::new(File::options().append(true).open(&path)?), None),
                Ok(device) if !device.is_file() => (Box::new(File::create(&path)?), None),
                existing => {
                    let folder = path.parent().unwrap_or(&path);
                    folder.metadata()?;
                    let permissions = existing.map_or(Permissions::from_mode(0o666), |file| file.permissions());
                    let (file, draft) =
                        tempfile::Builder::new().permissions(permissions).tempfile_in(folder)?.into_parts();
                    (Box::new(file), Some(draft))
                }
            })
        };
        let (writer, draft) = open().with_context(|| unwritable(&path))?;
        Ok(Self { path, writer: BufWriter::new(writer), draft })
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        unless_reader_left(self.writer.write_all(bytes)).with_context(|| unwritable(&self.path))
    }

    pub fn finish(mut self) -> Result<()> {
        unless_reader_left(self.writer.flush()).with_context(|| unwritable(&self.path))?;
        self.draft.map_or(Ok(()), |draft| draft.persist(&self.path)).with_context(|| unwritable(&self.path))
    }
}

/// `glvet rules | head` is no failure.
fn unless_reader_left(written: std::io::Result<()>) -> std::io::Result<()> {
    written.or_else(|error| if error.kind() == ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })
}

fn unwritable(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

fn is_descriptor(path: &Path) -> bool {
    ["/dev/stderr", "/dev/fd", "/proc/self/fd"].iter().any(|start| path.starts_with(start))
}

fn resolved(path: &Path) -> PathBuf {
    if is_standard_stream(path) || path == Path::new("/dev/stdout") {
        "-".into()
    } else if is_descriptor(path) {
        path.into()
    } else {
        path.canonicalize().or_else(|_| std::path::absolute(path)).unwrap_or(path.into())
    }
}

pub fn write(path: &Path, content: impl AsRef<[u8]>) -> Result<()> {
    let mut destination = Destination::create(path)?;
    destination.write(content.as_ref())?;
    destination.finish()
}

pub fn print(content: impl AsRef<[u8]>) -> Result<()> {
    write(Path::new("-"), content)
}

pub fn check_streams<'a>(outputs: impl Iterator<Item = &'a PathBuf>) -> Result<()> {
    let streams = outputs.filter(|path| is_standard_stream(&resolved(path))).count();
    ensure!(streams <= 1, "only one result can go to standard output; give the others a file");
    Ok(())
}

/// Fails if one of `outputs` cannot be written, or would replace another or one of `kept`.
pub fn check_paths<'a>(
    outputs: impl Iterator<Item = &'a PathBuf>,
    kept: impl Iterator<Item = impl AsRef<Path>>,
) -> Result<()> {
    let mut taken: Vec<_> = kept.map(|path| resolved(path.as_ref())).collect();
    for path in outputs.map(|path| resolved(path)).filter(|path| !is_standard_stream(path)) {
        if path.is_file() || path.is_dir() || !path.exists() {
            ensure!(!taken.contains(&path), "{} is named twice, and writing it would lose its content", path.display());
            Destination::create(&path)?;
            taken.push(path);
        }
    }
    Ok(())
}

/// Prints lines that have the program's text in them. They go to stderr if one of `outputs` has taken stdout.
pub fn print_beside<'a>(lines: &[String], mut outputs: impl Iterator<Item = &'a PathBuf>) -> Result<()> {
    let text: String = lines.iter().map(|line| format!("{}\n", glvet_core::text::Harmless(line))).collect();
    match outputs.any(|path| is_standard_stream(&resolved(path))) {
        true => Ok(std::io::stderr().write_all(text.as_bytes())?),
        false => print(text),
    }
}
