//! From all that a run has asked for to the least that a device must have.

use glvet_core::gl::{Api, Need, Version};
use glvet_core::profile::{Profile, Section, limits};
use glvet_core::record::Frame;
use std::collections::{BTreeMap, BTreeSet};

/// Those that became part of OpenGL 2.0 or earlier, which the built-in profiles do not tell apart.
const PART_OF_2_0: &str = "GL_ARB_depth_texture GL_ARB_draw_buffers GL_ARB_fragment_shader GL_ARB_multisample \
    GL_ARB_multitexture GL_ARB_occlusion_query GL_ARB_point_parameters GL_ARB_point_sprite GL_ARB_shader_objects \
    GL_ARB_shading_language_100 GL_ARB_shadow GL_ARB_texture_border_clamp GL_ARB_texture_compression \
    GL_ARB_texture_cube_map GL_ARB_texture_non_power_of_two GL_ARB_vertex_buffer_object GL_ARB_vertex_shader";

pub struct Use {
    pub need: Need,
    pub site: Frame,
}

/// For one kind of context. Each number is a position in `uses`.
pub struct Answer {
    pub api: Api,
    /// In the order in which they came.
    pub uses: Vec<Use>,
    /// The lowest that will do, with the extensions.
    pub version: (Version, Option<usize>),
    pub extensions: BTreeMap<String, usize>,
    /// By limit and index.
    pub limits: BTreeMap<(u32, usize), (f64, usize)>,
    pub targets: BTreeMap<u32, usize>,
}

impl Answer {
    pub fn new(api: Api, uses: Vec<Use>) -> Self {
        let (mut version, mut limits, mut targets) = ((api.first_version(), None), BTreeMap::new(), BTreeMap::new());
        let mut choices = Vec::new();
        for (position, Use { need, .. }) in uses.iter().enumerate() {
            match need {
                Need::Ability { since, .. } if !need.usable_extensions().is_empty() => {
                    choices.push((*since, need.usable_extensions(), position));
                }
                Need::Ability { since: Some(since), .. } if *since > version.0 || (*since, None) == version => {
                    version = (*since, Some(position));
                }
                Need::Ability { .. } => {}
                &Need::Limit { limit, index, value, .. } => {
                    let highest = limits.entry((limit, index)).or_insert((value, position));
                    if limits::tighter(limit, index, highest.0, value) != value {
                        *highest = (value, position);
                    }
                }
                Need::Target { format } => _ = targets.entry(*format).or_insert(position),
            }
        }
        choices.retain(|(since, ..)| since.is_none_or(|since| since > version.0));
        // Those with the fewest ways come first, since their extensions may serve the others too.
        choices.sort_by_key(|(_, names, _)| names.len());
        let mut extensions: BTreeMap<String, usize> = BTreeMap::new();
        for (_, names, position) in choices {
            let Some(name) = names.iter().find(|name| extensions.contains_key(**name)).or(names.first()) else {
                continue;
            };
            let first = extensions.entry((*name).into()).or_insert(position);
            *first = position.min(*first);
        }
        Self { api, uses, version, extensions, limits, targets }
    }

    pub fn needs_nothing(&self) -> bool {
        self.version.1.is_none() && self.extensions.is_empty() && self.limits.is_empty() && self.targets.is_empty()
    }

    /// The version from which the extension is not needed.
    pub fn version_without(&self, extension: &str) -> Option<Version> {
        let needs = self.uses.iter().filter_map(|used| match &used.need {
            Need::Ability { since, extensions, .. } => {
                extensions.iter().any(|name| name == extension).then_some(*since)
            }
            _ => None,
        });
        needs.collect::<Option<Vec<_>>>()?.into_iter().max()
    }

    pub fn section(&self) -> Section {
        let mut section = Section { version: Some(self.version.0), ..Section::default() };
        section.extensions = Some(self.extensions.keys().cloned().chain(self.parts_of_version()).collect());
        section.render_formats = (self.api != Api::Es).then(|| self.targets.keys().copied().collect());
        for (&(limit, index), &(value, _)) in &self.limits {
            section.limits.entry(limit).or_insert_with(|| vec![1.0; limits::value_count(limit)])[index] = value;
        }
        section
    }

    /// Any device lists the extensions that became part of its version, and programs ask for them by name.
    fn parts_of_version(&self) -> BTreeSet<String> {
        if self.api == Api::Es || self.version.0 < Version(2, 0) {
            return BTreeSet::new();
        }
        let sections = Profile::built_in().flat_map(|mut profile| profile.sections.remove(&Api::Core));
        let listed =
            sections.filter(|section| section.version <= Some(self.version.0)).flat_map(|section| section.extensions);
        listed.flatten().chain(PART_OF_2_0.split(' ').map(String::from)).collect()
    }
}
