//! The bytes of a frame's file.

use super::model::{Blob, Blobs, RecordedFrame};
use crate::gl::Area;
use flate2::Compression;
use flate2::read::ZlibDecoder;
use flate2::write::ZlibEncoder;
use std::io::{BufWriter, Read, Write};

pub const FORMAT_VERSION: u32 = 1;
pub const MAX_FILE_BYTES: u64 = 1 << 30;
const MAGIC: &[u8] = b"glvet frame\n";
const MAX_JSON_BYTES: u64 = 512 << 20;
const MAX_SIDE: i32 = 16384;
const MAX_IMAGE_BYTES: usize = 1 << 30;
/// Of all patches and masks together.
const MAX_PIXELS: usize = 1 << 37;

pub fn checksum<'b>(parts: impl IntoIterator<Item = &'b [u8]>) -> u32 {
    let mut sum = flate2::Crc::new();
    parts.into_iter().for_each(|part| sum.update(part));
    sum.sum()
}

impl RecordedFrame {
    pub fn write(&self, file: &mut impl Write) -> std::io::Result<()> {
        let mut packer = BufWriter::new(ZlibEncoder::new(Vec::new(), Compression::fast()));
        serde_json::to_writer(&mut packer, self)?;
        let json = packer.into_inner()?.finish()?;
        let numbers =
            [FORMAT_VERSION, json.len() as u32, self.blobs.0.len() as u32, checksum([&json[..], &self.blobs.0])];
        [MAGIC, numbers.map(u32::to_le_bytes).as_flattened(), &json, &self.blobs.0]
            .iter()
            .try_for_each(|part| file.write_all(part))
    }

    /// Whether a file that starts so is meant to be a frame.
    pub fn could_start(bytes: &[u8]) -> bool {
        !bytes.is_empty() && bytes.iter().zip(MAGIC).all(|(given, expected)| given == expected)
    }

    /// The error completes a sentence about the file.
    pub fn read(bytes: &[u8]) -> Result<Self, String> {
        if !Self::could_start(bytes) {
            return Err(if bytes.is_empty() {
                "is empty"
            } else {
                "is not a frame; `glvet frame -o FILE` writes those"
            }
            .into());
        }
        let cut = || format!("is cut short, after {} bytes", bytes.len());
        let number = |index: usize| {
            bytes
                .get(MAGIC.len() + 4 * index..)
                .and_then(<[u8]>::first_chunk)
                .map(|own| u32::from_le_bytes(*own))
                .ok_or_else(cut)
        };
        if let version @ (0 | 2..) = number(0)? {
            return Err(format!("has format version {version}, and this glvet reads version {FORMAT_VERSION}"));
        }
        let (json_bytes, blob_bytes, sum, rest) =
            (number(1)? as usize, number(2)? as usize, number(3)?, &bytes[MAGIC.len() + 16..]);
        if rest.len() < json_bytes + blob_bytes {
            return Err(cut());
        }
        if rest.len() > json_bytes + blob_bytes || checksum([rest]) != sum {
            return Err("is damaged: its checksum does not fit".into());
        }
        let mut json = Vec::new();
        ZlibDecoder::new(&rest[..json_bytes])
            .take(MAX_JSON_BYTES + 1)
            .read_to_end(&mut json)
            .map_err(|cause| format!("is damaged: {cause}"))?;
        if json.len() as u64 > MAX_JSON_BYTES {
            return Err("describes its steps in more than 512 MiB, which is the limit".into());
        }
        Self::from_parts(&json, rest[json_bytes..].to_vec())
    }

    /// After this, each place in a list can be used without a test.
    pub fn from_parts(json: &[u8], blobs: Vec<u8>) -> Result<Self, String> {
        let parsed = serde_json::from_slice(json)
            .map_err(|cause| format!("is damaged: {}", crate::text::excerpt(&cause.to_string())))?;
        let frame = Self { blobs: Blobs(blobs), ..parsed };
        if frame
            .images
            .iter()
            .any(|image| ![image.width, image.height].iter().all(|side| (1..=MAX_SIDE).contains(side)))
        {
            return Err(format!("has an image that is empty, or wider or higher than the limit of {MAX_SIDE}"));
        }
        if frame.images.iter().map(|image| image.area().pixels() * image.pixel_bytes()).sum::<usize>() > MAX_IMAGE_BYTES
        {
            return Err("has images of more than 1 GiB together, which is the limit".into());
        }
        match frame.pixels_if_sound() {
            None => Err("is damaged: it refers to something that it lacks".into()),
            Some(pixels) if pixels > MAX_PIXELS => {
                Err(format!("changes more than {MAX_PIXELS} pixels, which is the limit"))
            }
            Some(_) => Ok(frame),
        }
    }

    fn pixels_if_sound(&self) -> Option<usize> {
        for input in &self.inputs {
            let calls = input.set_by.map(|setter| setter.call).into_iter().chain(input.written_by);
            (calls.max() < Some(self.calls.len()) && input.image < Some(self.images.len())).then_some(())?;
        }
        self.sites.iter().all(|site| site.call < self.calls.len()).then_some(())?;
        let size = |area: Area, within: Area, Blob(start, length): Blob| {
            let is_sound =
                area.pixels() > 0 && area.within(within) == area && start.checked_add(length)? <= self.blobs.0.len();
            is_sound.then_some(area.pixels())
        };
        let mut pixels = 0;
        for step in &self.steps {
            (step.call < self.calls.len() && step.inputs.iter().max() < Some(&self.inputs.len())).then_some(())?;
            (step.targets.iter().max() < Some(&self.images.len())).then_some(())?;
            for patch in step.earlier.iter().chain(&step.patches) {
                pixels += size(patch.area, self.images.get(patch.image)?.area(), patch.blob)?;
            }
            let target = step.targets.first().map(|&image| self.images[image].area());
            for lookup in &step.lookups {
                pixels += self.images.get(lookup.image).and(size(lookup.area, target?, lookup.blob))?;
            }
            if let Some(coverage) = &step.coverage {
                pixels += size(coverage.area, target?, coverage.blob)?;
            }
        }
        Some(pixels)
    }
}
