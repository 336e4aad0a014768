//! Any bytes as a frame's file, and as its description. What is accepted must be safe to play.
#![no_main]

use glvet_core::recorded::{Canvas, RecordedFrame};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = RecordedFrame::read(bytes);
    // A checksum would turn nearly all inputs away.
    let Ok(frame) = RecordedFrame::from_parts(bytes, vec![0; 4096]) else { return };
    let is_small = frame.images.iter().all(|image| image.area().pixels() < 1 << 16);
    for step in frame.steps.iter().filter(|_| is_small) {
        frame.inputs_of(step).for_each(|input| _ = input.value());
        for patch in step.earlier.iter().chain(&step.patches) {
            let _ = Canvas::new(&frame.images[patch.image]).apply(patch, &frame.blobs);
            let _ = patch.pixel(0, 0, &frame.images[patch.image], &frame.blobs);
        }
        step.coverage.iter().for_each(|coverage| _ = coverage.at(0, 0, &frame.blobs));
        step.lookups.iter().for_each(|lookup| _ = lookup.at(0, 0, &frame.blobs));
    }
});
