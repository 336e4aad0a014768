//! What a context keeps in order to hold a program's needs against a profile, or to note them for `glvet needs`.

use crate::report::{self, Site};
use crate::state::objects::Map;
use glvet_core::gl::{Api, Command, Device, Need};
use glvet_core::profile::{Weakest, limits};
use std::cell::{Cell, RefCell};

pub struct Demands {
    /// What draws go to may have changed since it was looked at.
    pub has_new_target: Cell<bool>,
    pub survey: Option<Survey>,
}

/// The part for `glvet needs`.
pub struct Survey {
    api: Api,
    pub weakest: RefCell<Weakest>,
    pub has_called: Vec<Cell<bool>>,
    pub seen_enums: RefCell<Map<u32, ()>>,
    noted: RefCell<Vec<Need>>,
}

impl Demands {
    pub fn if_wanted(device: &Device) -> Option<Box<Self>> {
        let settings = report::settings();
        let survey = settings.measures_needs.then(|| Survey {
            api: device.api,
            weakest: Weakest::below(device).into(),
            has_called: vec![Cell::new(false); Command::COUNT],
            seen_enums: RefCell::default(),
            noted: RefCell::default(),
        });
        (survey.is_some() || settings.profile.is_some())
            .then(|| Box::new(Self { has_new_target: Cell::new(true), survey }))
    }
}

impl Survey {
    /// Writes it down, unless an earlier need covers it.
    pub fn note(&self, need: Need, command: &'static str, site: &Site) {
        let covers = |earlier: &Need| match (earlier, &need) {
            (Need::Limit { limit, index, value, .. }, Need::Limit { limit: same, index: place, value: new, .. }) => {
                (limit, index) == (same, place) && limits::tighter(*limit, *index, *value, *new) == *new
            }
            _ => *earlier == need,
        };
        if !self.noted.borrow().iter().any(covers) {
            self.noted.borrow_mut().push(need.clone());
            report::need(self.api, need, command, site);
        }
    }
}
