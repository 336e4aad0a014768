//! The page of an enum that a program has printed.

use super::{MAX_LISTED, table, wrapped};
use glvet_core::gl::enums::*;
use glvet_core::gl::{Enum, Format, PixelFormat, PixelType, Target};
use glvet_core::rules::framebuffer::framebuffer_incomplete as incomplete;
use glvet_core::rules::{self, Rule};
use glvet_core::text::counted;

pub struct Meant {
    pub value: u32,
    /// If the enum was given by name. A small value has many, which have nothing to do with each other.
    pub name: Option<&'static str>,
}

/// Any number counts, so that a wrong one can be answered with the right ones.
pub fn meant(topic: &str) -> Option<Meant> {
    let is_it = |name: &str| name.eq_ignore_ascii_case(topic) || name["GL_".len()..].eq_ignore_ascii_case(topic);
    if let Some((name, Enum(value))) = Enum::all().find(|(name, _)| is_it(name)) {
        return Some(Meant { value, name: Some(name) });
    }
    let hexadecimal = |digits| u32::from_str_radix(digits, 16).ok();
    let is_enum = |value: &u32| names_of(*value).next().is_some();
    let value = match topic.strip_prefix("0x").or(topic.strip_prefix("0X")) {
        Some(digits) => hexadecimal(digits),
        // `printf("%x")` writes no prefix.
        None => topic.parse().ok().filter(is_enum).or(hexadecimal(topic).filter(is_enum)).or(topic.parse().ok()),
    };
    Some(Meant { value: value?, name: None })
}

fn names_of(value: u32) -> impl Iterator<Item = &'static str> {
    Enum::all().filter(move |(_, own)| own.0 == value).map(|(name, _)| name)
}

/// `None` if no enum has the value.
pub fn page(value: u32, given: Option<&'static str>) -> Option<String> {
    let names: Vec<_> = match given {
        Some(name) if Enum(value).name().is_none() || name.contains("_BIT") => vec![name],
        _ => given.into_iter().chain(names_of(value).filter(|name| Some(*name) != given)).collect(),
    };
    let (first, others) = names.split_first()?;
    let mut page = format!("{first} ({value}, {value:#06x})\n");
    if let Some((meaning, _)) = status(value) {
        page += &format!("  A framebuffer's status: {meaning}.\n");
    }
    if !others.is_empty() {
        let rest = (others.len() > MAX_LISTED).then(|| format!("and {} more", others.len() - MAX_LISTED));
        let listed = others.iter().take(MAX_LISTED).map(|name| name.to_string());
        page += &format!("\nThe same number is also:\n{}", wrapped(listed.chain(rest)));
    }
    let concerned = rules_for(value, &names);
    if concerned.is_empty() {
        return Some(page + "\nNo rule is about this enum alone. `glvet explain COMMAND` lists a call's rules.\n");
    }
    page += &format!("\nIt concerns {}:\n{}", counted(concerned.len() as u64, "rule"), table(&concerned));
    Some(page + "\n`glvet explain RULE` gives a rule's reason and fix, and `glvet run -- PROGRAM` finds the call.\n")
}

/// What `glCheckFramebufferStatus` means by the value, and the rules that give the reason.
fn status(value: u32) -> Option<(&'static str, Vec<&'static Rule>)> {
    use incomplete::*;
    Some(match value {
        GL_FRAMEBUFFER_COMPLETE => ("it can be drawn to and read", vec![]),
        GL_FRAMEBUFFER_UNDEFINED => ("the context has no default framebuffer", vec![&NoWindow]),
        GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT => {
            ("an attached image cannot be rendered to", vec![&EmptyImage, &NotRenderable, &MissingLayer, &Other])
        }
        GL_FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT => ("nothing is attached", vec![&Nothing]),
        GL_FRAMEBUFFER_INCOMPLETE_DIMENSIONS => ("the attached images differ in size", vec![&Sizes]),
        GL_FRAMEBUFFER_INCOMPLETE_FORMATS_EXT => ("the colour attachments differ in format", vec![&Other]),
        GL_FRAMEBUFFER_INCOMPLETE_DRAW_BUFFER => ("a draw buffer has no image", vec![&Other]),
        GL_FRAMEBUFFER_INCOMPLETE_READ_BUFFER => ("the read buffer has no image", vec![&Other]),
        GL_FRAMEBUFFER_UNSUPPORTED => {
            ("the driver cannot render to these images together", vec![&SeparateDepthStencil, &Other])
        }
        GL_FRAMEBUFFER_INCOMPLETE_MULTISAMPLE => {
            ("the attachments differ in their samples", vec![&Samples, &Locations])
        }
        GL_FRAMEBUFFER_INCOMPLETE_LAYER_TARGETS => ("the attachments are not layered alike", vec![&Layered]),
        _ if Enum(value).name()?.starts_with("GL_FRAMEBUFFER_INCOMPLETE_") => ("it is incomplete", vec![&Other]),
        _ => return None,
    })
}

/// The rules for the enum's kind, and those whose texts name it.
fn rules_for(value: u32, names: &[&str]) -> Vec<&'static Rule> {
    if let Some((_, reasons)) = status(value) {
        return reasons;
    }
    let (is_named, is_format) = (Enum(value).name().is_some(), Format::of(value).is_some());
    let kinds = [
        (is_format, "texture-format/unknown"),
        (is_format, "texture-format/unsized"),
        (is_format, "texture-format/not-renderable"),
        (is_format, "texture-format/wrong-target"),
        (is_format, "pixel-format/internal-format-mismatch"),
        (PixelFormat::of(value).is_some() || PixelType::of(value).is_some(), "pixel-format/"),
        (Target::of(value).is_some(), "texture-object/"),
        (names[0].starts_with("GL_MAX_"), "argument/past-limit"),
        (names[0].starts_with("GL_MAX_"), "profile/limit"),
        (names[0].ends_with("_OFFSET_ALIGNMENT"), "argument/misaligned"),
    ];
    let is_of_kind = |rule: &Rule| is_named && kinds.iter().any(|(is_it, start)| *is_it && rule.id.starts_with(start));
    let mentions =
        |text: &str| text.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| names.contains(&word));
    rules::all().filter(|rule| is_of_kind(rule) || mentions(rule.why) || mentions(rule.fix)).collect()
}
