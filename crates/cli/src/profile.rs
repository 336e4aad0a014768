//! `glvet profile`.

use crate::arguments::ProfileTask;
use crate::{capture, output};
use anyhow::{Result, anyhow};
use glvet_core::profile::Profile;
use std::path::Path;

fn load(name: &Path) -> Result<Profile> {
    Profile::load(name, Path::new("")).map_err(|error| anyhow!("{error}"))
}

pub fn perform(task: ProfileTask) -> Result<()> {
    match task {
        ProfileTask::List => {
            let row = |name| Ok(format!("{name:12} {}\n", load(Path::new(name))?.description));
            output::print(Profile::built_in_names().map(row).collect::<Result<String>>()?)
        }
        ProfileTask::Show { profile } => output::print(load(&profile)?.to_toml()),
        ProfileTask::Capture { output } => output::write(&output, capture::capture()?.to_toml()),
    }
}
