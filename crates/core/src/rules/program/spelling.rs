//! Telling a misspelt name from one that a program only asks for in case it is there.

use super::source::mentions;

/// Whether each part of a name such as `lights[2].colour` stands in one of the texts.
pub fn is_declared<'t>(name: &str, texts: impl Iterator<Item = &'t str> + Clone) -> bool {
    without_indices(name).split('.').all(|part| texts.clone().any(|text| mentions(text, part)))
}

/// The active uniform that `given` is so near to that it was probably meant.
pub fn meant<'a>(given: &str, active: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let plain = |name: &str| without_indices(name).to_lowercase().replace(['_', ' '], "");
    let letters = |name: &str| name.replace(|c: char| c.is_ascii_digit(), "");
    let given = plain(given);
    let distance = |name: &str| {
        let name = plain(name);
        // Names that differ in a number, or in one letter of very few, are members of a series.
        let allowed =
            if letters(&name) == letters(&given) { 0 } else { [0, 1, 2][given.len().min(name.len()).min(8) / 4] };
        Some(strsim::osa_distance(&given, &name)).filter(|distance| *distance <= allowed)
    };
    active.filter_map(|name| Some((distance(name)?, name))).min_by_key(|(distance, _)| *distance).map(|(_, name)| name)
}

fn without_indices(name: &str) -> String {
    name.split('[').map(|part| part.split_once(']').map_or(part, |(_, rest)| rest)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_near_name_is_meant_but_not_the_next_of_a_series() {
        let active = ["tint", "model", "u_projection", "texture1", "lamp.colour", "uvA"];
        for (given, wanted) in [
            ("tnit", Some("tint")),
            ("Model", Some("model")),
            ("projection", Some("u_projection")),
            ("lamp.color", Some("lamp.colour")),
            ("tint ", Some("tint")),
            ("texture2", None),
            ("uvB", None),
            ("modelView", None),
        ] {
            assert_eq!(meant(given, active.into_iter()), wanted, "{given}");
        }
        let texts = ["struct Lamp { vec3 colour; };", "uniform Lamp lamps[2]; // tint"].into_iter();
        assert!(is_declared("lamps[7].colour", texts.clone()) && is_declared("tint", texts.clone()));
        assert!(!is_declared("lamps[0].color", texts.clone()) && !is_declared("lamp", texts));
    }
}
