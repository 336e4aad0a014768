//! Any bytes as a TOML profile or as a paste. What is accepted must apply, and read back.
#![no_main]

use glvet_core::gl::enums::*;
use glvet_core::gl::{Api, Device, Version};
use glvet_core::profile::{Profile, Simulation};
use glvet_core::text;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let parse = |content: &str| Profile::parse("file", content, &|_| Ok(Profile::default()));
    let Ok(profile) = parse(&text::decode(bytes)) else { return };
    for api in [Api::Core, Api::Es] {
        let native = Device::new(api, Version(3, 2), Default::default(), |_| Some(4096));
        let (_, device, _) = Simulation::new(&profile, &native);
        Simulation::version_string(GL_SHADING_LANGUAGE_VERSION, "4.50", &native, &device);
    }
    let shown = profile.to_toml();
    parse(&shown).unwrap_or_else(|error| panic!("{error}\n{shown}"));
});
