//! Any bytes as the text of a shader, for all that reads one, and as a line of its log.
#![no_main]

use glvet_core::gl::{Api, Device, GlslType, Scalar, Stage, Version};
use glvet_core::rules::empty_draw::replica::Replica;
use glvet_core::rules::program::compiler_log::{lacks_semicolon, line_named, lines_around};
use glvet_core::rules::program::directives::directives;
use glvet_core::rules::program::interface::Input;
use glvet_core::rules::program::named_levels::NamedLevels;
use glvet_core::rules::program::source::{Compiler, Sources};
use glvet_core::rules::program::varyings;
use glvet_core::rules::shader_value::instrument::{Channel, Detail, Options, Role, instrument};
use glvet_core::text;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = text::from_bytes(bytes);
    let device = Device::new(Api::Core, Version(4, 6), ["GL_ARB_a".into()].into(), |_| None);
    // Every path gives the text's second half.
    let compiler = Compiler { device: &device, include: &|_| text.get(text.len() / 2..).map(String::from) };
    directives(&text, compiler);
    if let Some(line) = line_named(&text, &text, compiler) {
        lines_around(&text, line, line);
        lacks_semicolon("syntax error", &text, line);
    }

    let shaders = [(Stage::Vertex, text.clone()), (Stage::Fragment, text.clone())];
    if let Some(sources) = Sources::read(&shaders, compiler) {
        varyings::needs(&sources, &device, varyings::Layouts::default());
        NamedLevels::of(&sources).reads("s", 0);
        let _ =
            (sources.member_usage("B", "a"), sources.is_surely_read_only("B"), sources.is_used_in(Stage::Vertex, "a"));
        let _ = (sources.loose_outputs(), sources.unwritten_input());
    }

    let stages = [(Role::Vertex, Channel::Points), (Role::Fragment, Channel::Colour), (Role::Compute, Channel::Log(0))];
    for (role, channel) in stages {
        let options = Options { role, channel, gives_position: true, relays_points: true, detail: Detail::Traces };
        let _ = instrument(&[&text], &compiler, options);
    }

    let input = Input { name: "position".into(), glsl: GlslType::numbers(Scalar::Float, 1, 3), slots: 1 };
    assert!(!Replica::of(&[&shaders[0]], &[input], compiler).is_empty());
});
