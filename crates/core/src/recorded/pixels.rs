//! The pictures of a frame, which are kept as what each step has changed.

use super::model::{Blob, Blobs, Coverage, Image, Lookup, Patch};
use crate::gl::Area;
use flate2::Compression;
use flate2::read::ZlibDecoder;
use flate2::write::ZlibEncoder;
use std::io::{Read, Write};

pub const NOT_COVERED: u8 = 0;
pub const PASSED: u8 = u8::MAX;
/// In a [`Lookup`], for a pixel that has read nothing.
pub const NO_TEXEL: [i16; 2] = [i16::MIN; 2];

#[derive(Debug)]
pub struct Damaged;

impl std::fmt::Display for Damaged {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("the frame is damaged: one of its pictures cannot be unpacked")
    }
}

impl std::error::Error for Damaged {}

impl Blobs {
    pub fn add(&mut self, bytes: &[u8]) -> Blob {
        let start = self.0.len();
        let mut packer = ZlibEncoder::new(&mut self.0, Compression::fast());
        packer.write_all(bytes).and_then(|()| packer.finish()).expect("a vector takes all");
        Blob(start, self.0.len() - start)
    }

    fn unpack(&self, Blob(start, length): Blob, bytes: usize) -> Result<Vec<u8>, Damaged> {
        let mut unpacked = Vec::new();
        ZlibDecoder::new(&self.0[start..][..length])
            .take(bytes as u64)
            .read_to_end(&mut unpacked)
            .map_err(|_| Damaged)?;
        if unpacked.len() == bytes { Ok(unpacked) } else { Err(Damaged) }
    }
}

/// One image as it is at some step. Its rows go from the bottom up, and it starts as zeros.
pub struct Canvas {
    pub area: Area,
    pixel_bytes: usize,
    data: Vec<u8>,
}

impl Canvas {
    pub fn new(image: &Image) -> Self {
        Self {
            area: image.area(),
            pixel_bytes: image.pixel_bytes(),
            data: vec![0; image.area().pixels() * image.pixel_bytes()],
        }
    }

    /// Bytes are given as fractions.
    pub fn get(&self, place: usize) -> [f32; 4] {
        pixel(&self.data[place * self.pixel_bytes..][..self.pixel_bytes])
    }

    /// Takes in the present pixels of a part. `None` if they are as before.
    pub fn update(&mut self, image: usize, area: Area, pixels: &[u8], blobs: &mut Blobs) -> Option<Patch> {
        let (size, row_bytes) = (self.pixel_bytes, area.width as usize * self.pixel_bytes);
        let start = |x: i32, y: i32| (y as usize * self.area.width as usize + x as usize) * size;
        let mut changed = Area::default();
        for (new, y) in pixels.chunks(row_bytes.max(1)).zip(area.y..) {
            let old = &self.data[start(area.x, y)..][..row_bytes];
            if old != new {
                let differs = |(old, new): (&[u8], &[u8])| old != new;
                let (first, last) = (
                    old.chunks(size).zip(new.chunks(size)).position(differs)?,
                    old.chunks(size).zip(new.chunks(size)).rposition(differs)?,
                );
                changed = changed.joined(Area::of([area.x + first as i32, y, (last - first) as i32 + 1, 1]));
            }
        }
        let mut bytes = Some(vec![0; changed.pixels()]).filter(|mask| !mask.is_empty())?;
        for (row, y) in (changed.y..changed.y + changed.height).enumerate() {
            let new = &pixels[area.place_of(changed.x, y)? * size..][..changed.width as usize * size];
            let old = &mut self.data[start(changed.x, y)..][..new.len()];
            for (column, (old, new)) in
                old.as_chunks::<4>().0.chunks(size / 4).zip(new.as_chunks().0.chunks(size / 4)).enumerate()
            {
                if old[0] != new[0] || old[1..] != new[1..] {
                    bytes[row * changed.width as usize + column] = 1;
                    new.iter().for_each(|word| bytes.extend_from_slice(word));
                }
            }
            old.copy_from_slice(new);
        }
        Some(Patch {
            image,
            area: changed,
            changed: ((bytes.len() - changed.pixels()) / size) as u64,
            blob: blobs.add(&bytes),
        })
    }

    /// Gives the places of the pixels that it changes.
    pub fn apply(&mut self, patch: &Patch, blobs: &Blobs) -> Result<Vec<usize>, Damaged> {
        let (bytes, width) = (patch.unpack(self.pixel_bytes, blobs)?, patch.area.width as usize);
        let (mask, pixels) = bytes.split_at(patch.area.pixels());
        let corner = self.area.place_of(patch.area.x, patch.area.y).ok_or(Damaged)?;
        let changed = (0..mask.len()).filter(|&index| mask[index] != 0);
        let places: Vec<_> =
            changed.map(|index| corner + index / width * self.area.width as usize + index % width).collect();
        for (place, pixel) in places.iter().zip(pixels.chunks(self.pixel_bytes)) {
            self.data[place * self.pixel_bytes..][..self.pixel_bytes].copy_from_slice(pixel);
        }
        Ok(places)
    }
}

fn pixel(bytes: &[u8]) -> [f32; 4] {
    match bytes.as_chunks().0 {
        [only] => only.map(|byte| f32::from(byte) / 255.0),
        floats => std::array::from_fn(|component| f32::from_le_bytes(floats[component])),
    }
}

impl Patch {
    fn unpack(&self, pixel_bytes: usize, blobs: &Blobs) -> Result<Vec<u8>, Damaged> {
        let changed = Some(self.changed as usize).filter(|&changed| changed <= self.area.pixels()).ok_or(Damaged)?;
        blobs.unpack(self.blob, self.area.pixels() + changed * pixel_bytes)
    }

    /// `None` if it leaves that pixel alone.
    pub fn pixel(&self, x: i32, y: i32, image: &Image, blobs: &Blobs) -> Result<Option<[f32; 4]>, Damaged> {
        let Some(place) = self.area.place_of(x, y) else { return Ok(None) };
        let bytes = self.unpack(image.pixel_bytes(), blobs)?;
        let (mask, pixels) = bytes.split_at(self.area.pixels());
        let earlier = mask[..place].iter().filter(|&&byte| byte != 0).count();
        Ok(pixels.chunks(image.pixel_bytes()).nth(earlier).filter(|_| mask[place] != 0).map(pixel))
    }
}

impl Coverage {
    pub fn bytes(&self, blobs: &Blobs) -> Result<Vec<u8>, Damaged> {
        blobs.unpack(self.blob, self.area.pixels())
    }

    pub fn at(&self, x: i32, y: i32, blobs: &Blobs) -> Result<u8, Damaged> {
        self.area.place_of(x, y).map_or(Ok(NOT_COVERED), |place| Ok(self.bytes(blobs)?[place]))
    }
}

impl Lookup {
    /// `texel` gives the column and the row that a pixel has read.
    pub fn new(image: usize, area: Area, blobs: &mut Blobs, texel: impl Fn(i32, i32) -> Option<[i32; 2]>) -> Self {
        let pixels = (area.y..area.y + area.height).flat_map(|y| (area.x..area.x + area.width).map(move |x| (x, y)));
        let offsets = pixels
            .flat_map(|(x, y)| texel(x, y).map_or(NO_TEXEL, |[column, row]| [(column - x) as i16, (row - y) as i16]));
        Self { image, area, blob: blobs.add(&offsets.flat_map(i16::to_le_bytes).collect::<Vec<_>>()) }
    }

    pub fn at(&self, x: i32, y: i32, blobs: &Blobs) -> Result<Option<[i32; 2]>, Damaged> {
        let Some(place) = self.area.place_of(x, y) else { return Ok(None) };
        let bytes = blobs.unpack(self.blob, self.area.pixels() * 4)?;
        let offset = [0, 1].map(|axis| i16::from_le_bytes(bytes.as_chunks().0[place * 2 + axis]));
        Ok((offset != NO_TEXEL).then(|| [x + i32::from(offset[0]), y + i32::from(offset[1])]))
    }
}
