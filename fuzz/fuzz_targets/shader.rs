//! Any bytes as the text of a shader, for all that reads one, and as a line of its log.
#![no_main]

use glvet_core::gl::{Api, Device, GlslType, Scalar, Stage, Version};
use glvet_core::rules::empty_draw::replica::Replica;
use glvet_core::rules::program::directives::directives;
use glvet_core::rules::program::interface::Input;
use glvet_core::rules::program::shader_failed::line_named;
use glvet_core::rules::program::source::{Sources, declared_name};
use glvet_core::rules::program::varyings;
use glvet_core::text;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = text::from_bytes(bytes);
    let device = Device::new(Api::Core, Version(4, 6), ["GL_ARB_a".into()].into(), |_| None);
    directives(&text, &device);
    line_named(&text, &text, false);

    let shaders = [(Stage::Vertex, text.clone()), (Stage::Fragment, text.clone())];
    varyings::needs(&shaders, &device, varyings::Layouts::default());
    let (sources, name) = (Sources::new(&shaders), declared_name(text.lines().next().unwrap_or_default(), "B"));
    let _ =
        (sources.uses(name), sources.initialises(name), sources.qualifies(name, "location"), sources.loose_outputs());
    let _ = (sources.has_standard_default(), sources.defines_with("std140"), Sources::unwritten_input(&shaders));

    let glsl = GlslType::numbers(Scalar::Float, 1, 3);
    assert!(!Replica::of(&[&shaders[0]], &[Input { name: "position".into(), glsl, slots: 1 }]).is_empty());
});
