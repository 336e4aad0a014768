//! The layer that the command carries, and a safe place to unpack it.

use anyhow::{Context, Result, bail, ensure};
use std::env::var_os;
use std::fs::{self, DirBuilder};
use std::hash::{DefaultHasher, Hasher};
use std::io::Write;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::path::{Path, PathBuf};

pub const NAME: &str = "libglvet.so";

static CARRIED: &[u8] = glvet_carrier::cdylib_of!(layer_library);

/// A path that `LD_PRELOAD` can name.
pub fn path() -> Result<PathBuf> {
    ensure!(!CARRIED.is_empty(), "this command was built without its layer; build it with Cargo");
    let mut refusals = Vec::new();
    for folder in folders() {
        match unpack_in(&folder) {
            Ok(path) => return Ok(path),
            Err(cause) => refusals.push(format!("  {}: {cause:#}", folder.display())),
        }
    }
    bail!(
        "there is no safe place to unpack {NAME}; set XDG_CACHE_HOME to a folder of your own\n{}",
        refusals.join("\n")
    )
}

fn user() -> u32 {
    // SAFETY: no preconditions.
    unsafe { libc::geteuid() }
}

/// The file stays after the run, since processes that the program left behind still preload it.
fn folders() -> impl Iterator<Item = PathBuf> {
    let own = [("XDG_CACHE_HOME", "glvet"), ("HOME", ".cache/glvet"), ("XDG_RUNTIME_DIR", "glvet")];
    let own = own.into_iter().filter_map(|(variable, rest)| Some(PathBuf::from(var_os(variable)?).join(rest)));
    let shared = [std::env::temp_dir(), "/tmp".into(), "/var/tmp".into()];
    own.chain(shared.map(|folder| folder.join(format!("glvet-{}", user())))).filter(|folder| folder.is_absolute())
}

fn unpack_in(folder: &Path) -> Result<PathBuf> {
    let mut hasher = DefaultHasher::new();
    hasher.write(CARRIED);
    let folder = folder.join(format!("{:016x}", hasher.finish()));
    let existing = folder.ancestors().find(|ancestor| ancestor.exists()).context("it has no root")?;
    check_ancestors(&existing.canonicalize()?)?;
    DirBuilder::new().recursive(true).mode(0o755).create(&folder)?;
    // Without links, the path that is checked is the path that is used.
    let folder = folder.canonicalize()?;
    check_ancestors(&folder)?;
    ensure!(folder.metadata()?.mode() & 0o022 == 0, "other users can write to it");
    ensure!(!folder.as_os_str().as_bytes().iter().any(|byte| b" :$".contains(byte)), "LD_PRELOAD cannot name it");
    ensure!(allows_execution(&folder), "its file system is mounted noexec");

    let path = folder.join(NAME);
    let is_private = path.symlink_metadata().is_ok_and(|f| f.is_file() && f.uid() == user() && f.mode() & 0o022 == 0);
    if !is_private || fs::read(&path)? != CARRIED {
        // Renamed into place, so that a run which starts meanwhile never loads half a file.
        let mut draft = tempfile::NamedTempFile::new_in(&folder)?;
        draft.write_all(CARRIED)?;
        draft.as_file().set_permissions(std::os::unix::fs::PermissionsExt::from_mode(0o644))?;
        draft.persist(&path)?;
    }
    Ok(path)
}

/// Whoever can write to a folder can swap what is in it, unless it is sticky, as /tmp is.
fn check_ancestors(folder: &Path) -> Result<()> {
    for ancestor in folder.ancestors() {
        let metadata = ancestor.symlink_metadata()?;
        ensure!([0, user()].contains(&metadata.uid()), "{} belongs to another user", ancestor.display());
        let is_safe = metadata.mode() & 0o022 == 0 || metadata.mode() & libc::S_ISVTX != 0;
        ensure!(is_safe, "other users can write to {}", ancestor.display());
    }
    Ok(())
}

fn allows_execution(folder: &Path) -> bool {
    let Ok(path) = std::ffi::CString::new(folder.as_os_str().as_bytes()) else { return false };
    // SAFETY: all zeros is a valid `statvfs`, and the path ends with NUL.
    unsafe {
        let mut file_system: libc::statvfs = std::mem::zeroed();
        libc::statvfs(path.as_ptr(), &raw mut file_system) == 0 && file_system.f_flag & libc::ST_NOEXEC == 0
    }
}
