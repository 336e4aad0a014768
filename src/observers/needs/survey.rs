//! The needs of a context so far, for `glvet needs`.

use super::guard;
use crate::dispatch::Call;
use crate::report::{self, Site};
use crate::state::objects::Map;
use glvet_core::gl::{Api, Command, Device, Need};
use glvet_core::profile::{Weakest, limits};
use std::cell::{Cell, RefCell};

pub struct Survey {
    api: Api,
    pub weakest: RefCell<Weakest>,
    /// The program has read the version or the extensions.
    pub has_checked: Cell<bool>,
    has_called: Vec<Cell<bool>>,
    pub seen_enums: RefCell<Map<u32, ()>>,
    noted: RefCell<Vec<Need>>,
}

impl Survey {
    pub fn of(device: &Device) -> Self {
        Self {
            api: device.api,
            weakest: Weakest::below(device).into(),
            has_checked: Cell::new(false),
            has_called: vec![Cell::new(false); Command::COUNT],
            seen_enums: RefCell::default(),
            noted: RefCell::default(),
        }
    }

    /// Such a call needs nothing, since a weaker device would not get it.
    pub fn is_guarded(&self, call: Call) -> bool {
        self.has_checked.get() && guard::is_query(call)
    }

    pub fn note_command(&self, device: &Device, call: Call) {
        if !self.has_called[call.command.index()].replace(true)
            && call.command.is_offered_by(device)
            && let Some(need) = Need::of_command(call.command, device)
        {
            self.note(need, call.command.name(), &call.site());
        }
    }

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
