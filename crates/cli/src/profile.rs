//! `glvet profile`.

use crate::arguments::ProfileTask;
use crate::{capture, output, say};
use anyhow::{Result, anyhow};
use glvet_core::profile::Profile;
use std::path::Path;

pub fn load(name: &Path) -> Result<Profile> {
    let profile = Profile::load(name, Path::new("")).map_err(|error| anyhow!("{error}"))?;
    profile.doubts.iter().for_each(|doubt| say(doubt));
    Ok(profile)
}

pub fn perform(task: ProfileTask) -> Result<()> {
    match task {
        ProfileTask::List => {
            let row = |name| Ok(format!("{name:12} {}\n", load(Path::new(name))?.description));
            output::print(Profile::built_in_names().map(row).collect::<Result<String>>()?)
        }
        ProfileTask::Show { profile } => {
            let profile = load(&profile)?;
            let remark = if profile.is_paste { "# What is left out is taken from the driver.\n" } else { "" };
            output::print(remark.to_owned() + &profile.to_toml())
        }
        ProfileTask::Capture { output } => output::write(&output, capture::capture()?.to_toml()),
    }
}
