//! Writing the files that `--html`, `--sarif` and `--junit` ask for.

use crate::arguments::{Exports, FailOn};
use crate::digest::Digest;
use crate::output::Destination;
use crate::sources::Sources;
use crate::{html, junit, sarif};
use anyhow::Result;

pub fn export(exports: &Exports, digest: &Digest, sources: &Sources, fail_on: FailOn) -> Result<()> {
    if let Some(path) = &exports.html {
        let mut destination = Destination::create(path)?;
        html::write(&mut destination, digest, sources)?;
        destination.finish()?;
    }
    if let Some(path) = &exports.sarif {
        let mut destination = Destination::create(path)?;
        sarif::write(&mut destination, digest, sources)?;
        destination.finish()?;
    }
    if let Some(path) = &exports.junit {
        let mut destination = Destination::create(path)?;
        junit::write(&mut destination, digest, sources, fail_on)?;
        destination.finish()?;
    }
    Ok(())
}
