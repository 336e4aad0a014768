//! What each line has passed to GL in the whole run. A wrong call that no input shows can still be found by this.

use crate::context::{Context, mode};
use crate::dispatch::Call;
use crate::facts::Cached;
use crate::memory;
use crate::report::{self, Arguments};
use crate::state::objects::Map;
use crate::system::pages;
use glvet_core::gl::{Command, Footprint, Kind, Values};
use glvet_core::recorded::{CallSite, checksum};
use glvet_core::rules::memory::{Access, Reach, reach};
use glvet_core::rules::vertex::LOWEST_ADDRESS;

#[derive(Default)]
pub struct Sites {
    places: Map<Footprint, usize>,
    /// Their calls have no places yet.
    pub all: Vec<(Footprint, CallSite)>,
}

pub fn text(call: Call) -> String {
    Arguments::decode(call.command, call.words, true, |_| None).call
}

/// Whether it only asks, and for nothing that the program needs in order to set a value.
fn is_query(command: Command) -> bool {
    let name = command.name();
    ["glGet", "glIs", "glCheck"].iter().any(|start| name.starts_with(start))
        && !name.ends_with("Location")
        && !name.ends_with("Index")
}

/// Of its arguments and of the memory that it reads, without names and addresses.
pub fn digest(context: &Context, call: Call) -> u32 {
    let mut bytes = Vec::new();
    for (parameter, &word) in call.command.parameters().iter().zip(call.words) {
        match parameter.kind {
            Kind::String => bytes.extend(
                Arguments::decode(call.command, call.words, true, |_| None)
                    .values
                    .get(parameter.name())
                    .map(ToString::to_string)
                    .unwrap_or_default()
                    .bytes(),
            ),
            // A small one is an offset.
            Kind::Pointer => bytes.extend(if word < 16 * LOWEST_ADDRESS { word } else { u64::MAX }.to_le_bytes()),
            _ if report::names_object(call.command, call.words, parameter) => bytes.push((word != 0).into()),
            _ => bytes.extend(word.to_le_bytes()),
        }
    }
    checksum([&bytes[..], &memory_read_by(context, call).unwrap_or_default()])
}

fn memory_read_by(context: &Context, Call { command, words, .. }: Call) -> Option<Vec<u8>> {
    if let Values::Bytes(bytes) = command.values() {
        return pages::copy(*words.last()?, bytes.into());
    }
    let passes_names = ["glDelete", "glBind"].iter().any(|start| command.name().starts_with(start));
    let reach = reach(command, words)
        .filter(|reach| !passes_names && !matches!(reach, Reach::Draw { .. } | Reach::Draws { .. }));
    let reach = reach.filter(|_| !context.is(mode::PRIMITIVE | mode::MAYBE_PRIMITIVE))?;
    let span = context.inspect(|| memory::spans(&Cached::of(context), (command, words), reach, false))?.pop()?;
    (span.access == Access::Read).then(|| pages::copy(span.pointer + span.skipped, span.length? as usize))?
}

impl Sites {
    pub fn add(&mut self, call: Call, footprint: Footprint, digest: u32) {
        if is_query(call.command) {
            return;
        }
        let place = *self.places.entry(footprint).or_insert_with(|| {
            let (first, first_in_frame) = (text(call), String::new());
            let site = CallSite {
                call: 0,
                count: 0,
                first,
                first_digest: digest,
                earlier_digest: 0,
                count_in_frame: 0,
                first_in_frame,
                digest_in_frame: 0,
            };
            self.all.push((footprint, site));
            self.all.len() - 1
        });
        let site = &mut self.all[place].1;
        if site.count_in_frame == 0 {
            site.first_in_frame = text(call);
        }
        (site.count, site.count_in_frame) = (site.count + 1, site.count_in_frame + 1);
        site.digest_in_frame = chained(site.digest_in_frame, digest);
    }

    pub fn start_frame(&mut self) {
        for (_, site) in self.all.iter_mut().filter(|(_, site)| site.count_in_frame > 0) {
            site.earlier_digest = chained(site.earlier_digest, site.digest_in_frame);
            (site.count_in_frame, site.digest_in_frame) = (0, 0);
            site.first_in_frame.clear();
        }
    }
}

pub fn chained(so_far: u32, next: u32) -> u32 {
    checksum([[so_far, next].map(u32::to_le_bytes).as_flattened()])
}
