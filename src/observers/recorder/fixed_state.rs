//! Reading the fixed state that a step depends on.

use super::item::Item;
use super::reader::Reader;
use super::setters::{Key, TEXTURE_SWITCHES};
use crate::driver::FixedFunction::{self, Environment, Generation, Light, Material};
use glvet_core::gl::enums::*;
use glvet_core::gl::{Enum, TextureKind};
use glvet_core::recorded::Kind;
use glvet_core::recorded::state::{Form, Row, rows};

const LIGHTS: [(u32, usize); 8] = [
    (GL_POSITION, 4),
    (GL_DIFFUSE, 4),
    (GL_AMBIENT, 4),
    (GL_SPECULAR, 4),
    (GL_SPOT_DIRECTION, 3),
    (GL_SPOT_CUTOFF, 1),
    (GL_LINEAR_ATTENUATION, 1),
    (GL_QUADRATIC_ATTENUATION, 1),
];
const MATERIALS: [(u32, usize); 5] =
    [(GL_DIFFUSE, 4), (GL_AMBIENT, 4), (GL_SPECULAR, 4), (GL_EMISSION, 4), (GL_SHININESS, 1)];
const COMBINERS: [u32; 6] =
    [GL_COMBINE_RGB, GL_COMBINE_ALPHA, GL_SRC0_RGB, GL_SRC1_RGB, GL_OPERAND0_RGB, GL_OPERAND1_RGB];

impl Reader<'_> {
    /// `letters` say what kind of step it is, as in the table.
    pub fn fixed_state(&mut self, letters: &str) -> Option<()> {
        let device = self.context.native();
        for (index, row) in
            rows().iter().enumerate().filter(|(_, row)| row.steps.contains(|letter| letters.contains(letter)))
        {
            // OpenGL ES has some of these names only for other uses.
            let is_legacy =
                matches!(row.queries[0], GL_POINT_SIZE | GL_MULTISAMPLE | GL_POLYGON_MODE) && device.is_es();
            if !is_legacy
                && row.queries.iter().all(|&query| device.defines(query))
                && row.needs.is_none_or(|needs| self.gl.is_on(needs) == Some(true))
            {
                let key = if row.form == Form::Switch { Key::Switch(row.queries[0], 0) } else { Key::Row(index) };
                self.row(row).into_iter().for_each(|item| self.add(item, &[key]));
            }
        }
        Some(())
    }

    fn row(&self, Row { queries, form, name, .. }: &Row) -> Option<Item> {
        let driver = &self.context.driver;
        if let Form::Floats(count) = *form {
            let values = queries.iter().map(|&query| Some(self.scope.floats(query)?[..count].to_vec()));
            return Some(Item::numbers(Kind::State, *name, &values.collect::<Option<Vec<_>>>()?.concat()));
        }
        let word = |&query: &u32| {
            Some(match (*form, driver.unsigned(query)?) {
                (Form::Byte, value) => (value & 0xFF).to_string(),
                (Form::Factor, value @ (0 | 1)) => ["GL_ZERO", "GL_ONE"][value as usize].into(),
                (_, value @ (0 | 1)) => value.to_string(),
                (_, value) => Enum(value).to_string(),
            })
        };
        Some(match form {
            Form::Switch => Item::switch(*name, driver.is_enabled(queries[0])?),
            _ => Item::words(Kind::State, *name, queries.iter().map(word).collect::<Option<Vec<_>>>()?.join(", ")),
        })
    }

    /// The matrices, the lights and the materials.
    pub fn fixed_functions(&mut self) -> Option<()> {
        for (name, query, mode) in [
            ("the modelview matrix", GL_MODELVIEW_MATRIX, GL_MODELVIEW),
            ("the projection matrix", GL_PROJECTION_MATRIX, GL_PROJECTION),
        ] {
            self.add(Item::numbers(Kind::Uniform, name, &self.scope.floats(query)?), &[Key::Matrix(mode, 0)]);
        }
        if !self.gl.is_on(GL_LIGHTING)? && self.programs.is_empty() {
            return Some(());
        }
        for light in GL_LIGHT0..=GL_LIGHT7 {
            let (is_on, name) = (self.gl.is_on(light)?, format!("GL_LIGHT{}", light - GL_LIGHT0));
            self.add(Item::switch(&name, is_on), &[Key::Switch(light, 0)]);
            for (parameter, count) in LIGHTS.into_iter().filter(|_| is_on || light == GL_LIGHT0) {
                self.parameter(&name, (Light, light, parameter), count, &[Key::Fixed(Light, light, parameter)])?;
            }
        }
        for (parameter, count) in MATERIALS {
            let parameters = [
                parameter,
                if matches!(parameter, GL_DIFFUSE | GL_AMBIENT) { GL_AMBIENT_AND_DIFFUSE } else { parameter },
            ];
            let keys = [GL_FRONT, GL_FRONT_AND_BACK]
                .map(|face| parameters.map(|parameter| Key::Fixed(Material, face, parameter)));
            self.parameter("the material", (Material, GL_FRONT, parameter), count, keys.as_flattened())?;
        }
        Some(())
    }

    /// A `count` of zero is for an enum.
    fn parameter(
        &mut self,
        owner: &str,
        (function, target, parameter): (FixedFunction, u32, u32),
        count: usize,
        keys: &[Key],
    ) -> Option<()> {
        let (name, values) =
            (format!("{} of {owner}", Enum(parameter)), self.scope.fixed_parameter(function, target, parameter)?);
        self.add(
            if count == 0 {
                Item::words(Kind::State, name, Enum(values[0] as u32).to_string())
            } else {
                Item::numbers(Kind::State, name, &values[..count])
            },
            keys,
        );
        Some(())
    }

    /// Gives a bit for each unit that is in use.
    pub fn fixed_textures(&mut self) -> Option<u32> {
        const MAX_UNITS: u32 = 4;
        let (context, mut used) = (self.context, 0);
        for unit in 0..context.driver.unsigned(GL_MAX_TEXTURE_UNITS)?.min(MAX_UNITS) {
            used |= u32::from(context.driver.on_unit(unit, || self.fixed_texture(unit))?) << unit;
        }
        Some(used)
    }

    fn fixed_texture(&mut self, unit: u32) -> Option<bool> {
        let (owner, gl) = (format!("unit {unit}"), &self.gl);
        let enabled: Vec<_> =
            TEXTURE_SWITCHES.into_iter().filter(|&capability| gl.is_on(capability) == Some(true)).collect();
        for capability in TEXTURE_SWITCHES
            .into_iter()
            .filter(|own| enabled.contains(own) || matches!(*own, GL_TEXTURE_2D | GL_TEXTURE_GEN_S | GL_TEXTURE_GEN_T))
        {
            let name =
                if unit == 0 { Enum(capability).to_string() } else { format!("{} of {owner}", Enum(capability)) };
            self.add(Item::switch(name, enabled.contains(&capability)), &[Key::Switch(capability, unit)]);
        }
        let Some(kind) = enabled.iter().find_map(|&capability| TextureKind::of(capability)) else { return Some(false) };
        self.texture(&owner, unit, kind)?;
        self.add(
            Item::numbers(
                Kind::Uniform,
                format!("the texture matrix of {owner}"),
                &self.scope.floats(GL_TEXTURE_MATRIX)?,
            ),
            &[Key::Matrix(GL_TEXTURE, unit)],
        );
        let combines =
            self.scope.fixed_parameter(Environment, GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE)?[0] as u32 == GL_COMBINE;
        let parameters = [(GL_TEXTURE_ENV_MODE, 0), (GL_TEXTURE_ENV_COLOR, 4)]
            .into_iter()
            .chain(COMBINERS.map(|own| (own, 0)).into_iter().filter(|_| combines));
        for (parameter, count) in parameters {
            self.parameter(
                &owner,
                (Environment, GL_TEXTURE_ENV, parameter),
                count,
                &[Key::Fixed(Environment, unit, parameter)],
            )?;
        }
        for (_, coordinate) in [(GL_TEXTURE_GEN_S, GL_S), (GL_TEXTURE_GEN_T, GL_T)]
            .into_iter()
            .filter(|(switch, _)| enabled.contains(switch))
        {
            for (parameter, count) in [(GL_TEXTURE_GEN_MODE, 0), (GL_OBJECT_PLANE, 4), (GL_EYE_PLANE, 4)] {
                let owner = format!("{} on {owner}", Enum(coordinate));
                self.parameter(
                    &owner,
                    (Generation, coordinate, parameter),
                    count,
                    &[Key::Fixed(Generation, coordinate, parameter)],
                )?;
            }
        }
        Some(true)
    }
}
