//! Finds out which sites of a copy spoil a draw's outputs, by running it with ever fewer of them switched on.

use super::target::Target;
use super::values::{self, Value};
use glvet_glsl::instrument::{Class, Fault, Instrumented, Limit, Query, Role, Site, Wanted, Word, ids};
use std::collections::HashSet;
use std::ops::Range;

/// A copy that is ready to repeat one draw or dispatch. An answer is `None` if that has failed, or has been done too often.
pub trait Runner {
    /// In the order in which they run.
    fn stages(&self) -> &[(Role, Instrumented)];
    fn target(&self) -> &Target;
    /// Whether any invocation answers. A fragment must pass the draw's depth, stencil and alpha tests.
    fn any(&self, query: &Query) -> Option<bool>;
    /// Hidden fragments answer too.
    fn answers(&self, query: &Query) -> Option<Answers>;
}

pub struct Answers {
    /// Sorted by slot. An invocation has the same slot in each run, and may share it with others.
    pub slots: Vec<(u32, [f32; 4])>,
    /// Of the invocations, as far as that is known.
    pub count: u64,
    /// Stands for the digests of all invocations, also those without a slot.
    pub sum: u32,
}

impl Answers {
    pub fn at(&self, slot: u32) -> Option<[f32; 4]> {
        self.slots.binary_search_by_key(&slot, |(own, _)| *own).ok().map(|place| self.slots[place].1)
    }
}

/// What it takes for a fault to show in an output.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    /// The output is NaN, or depends on a value that is not defined.
    Plain,
    BeyondLimit,
    /// It would be NaN, but for a `max` or the like.
    Dropped,
}

pub struct Found<'r> {
    pub role: Role,
    /// That of the output itself, if no other accounts for it.
    pub site: &'r Site,
    /// Further sites that are likely to go with it.
    pub others: Vec<&'r Site>,
    pub effect: Effect,
    pub is_everywhere: bool,
    pub evidence: Evidence,
}

/// It is empty if the invocations could not be found again.
#[derive(Default)]
pub struct Evidence {
    pub slots: Vec<u32>,
    pub count: u64,
    /// These three are of one of them.
    pub identity: Option<[f32; 4]>,
    pub operands: Vec<Option<Value>>,
    /// With its place among the sites of outputs.
    pub bad_output: Option<(usize, [f32; 4])>,
    pub changes_only_alpha: bool,
}

/// What earlier checks of a program have found.
#[derive(Default)]
pub struct Known {
    /// The ids of sites, each with whether it was only [`Effect::Dropped`].
    sites: HashSet<(u32, bool)>,
    unexplained: Vec<(Role, Effect)>,
    /// Some value is surely undefined, so any NaN may follow from that.
    has_undefined_value: bool,
}

const MAX_OF_A_CLASS: usize = 4;
/// What stands in for a value that is not defined. The first is zero or false where it is no float, and small enough not to be
/// clamped away. The second crosses the usual thresholds, and is still harmless as the count of a loop.
const OTHERS: [f32; 2] = [-0.4, 37.0];

fn query(target: &Target, role: Role, wanted: Wanted) -> Query {
    Query { weighs_by_alpha: target.weighs_by_alpha, tests_depth: target.tests_depth, ..Query::new(role, wanted) }
}

fn span(sites: &[Site]) -> Range<u32> {
    sites.first().map_or(0, |first| first.id)..sites.last().map_or(0, |last| last.id + 1)
}

/// The quick look, which is all that a correct program gets. An unset integer or boolean shows only by comparing whole
/// pictures, and `compares` says whether there is time for that.
pub fn is_suspect(runner: &dyn Runner, compares: bool) -> Option<bool> {
    let watched = ids(Class::Doubt, Role::Vertex).start..ids(Class::Certain, Role::Compute).end;
    for (role, stage) in runner.stages() {
        let plain = query(runner.target(), *role, Wanted::BadOrHit);
        let strict =
            Query { watched: watched.clone(), poisons_unset: true, keeps_nan: true, checks_limits: true, ..plain };
        let (unset, encoding) = (stage.sites_of(Class::Unset), stage.sites_of(Class::Encoding));
        if runner.any(&strict)?
            || (compares && !unset.is_empty() && !changes(runner, *role, span(unset))?.is_empty())
            || (compares
                && !encoding.is_empty()
                && runner.target().encodes_srgb
                && is_hit(runner, *role, span(encoding))?)
        {
            return Some(true);
        }
    }
    Some(false)
}

/// All that is new. What was found before the runner gave up is kept.
pub fn investigate<'r>(runner: &'r dyn Runner, known: &mut Known) -> Vec<Found<'r>> {
    let mut inquiry = Inquiry { runner, known, found: Vec::new() };
    inquiry.run();
    inquiry.found
}

struct Inquiry<'r, 'k> {
    runner: &'r dyn Runner,
    known: &'k mut Known,
    found: Vec<Found<'r>>,
}

impl<'r> Inquiry<'r, '_> {
    fn run(&mut self) -> Option<()> {
        let runner = self.runner;
        for class in [Class::Certain, Class::Doubt, Class::Unset, Class::Encoding] {
            for (role, stage) in runner.stages() {
                let matters = |sites: Range<u32>| match class {
                    Class::Certain => is_hit(runner, *role, sites),
                    Class::Encoding => encodes_twice(runner, sites),
                    _ => Some(is_hit(runner, *role, sites.clone())? && !changes(runner, *role, sites)?.is_empty()),
                };
                let culprits = self.culprits(stage.sites_of(class), false, &matters)?;
                self.add_undefined_values(*role, culprits);
            }
            // The copy has put in a value of its own there, which may cause anything.
            (!self.known.has_undefined_value).then_some(())?;
        }
        [Effect::Plain, Effect::BeyondLimit, Effect::Dropped]
            .into_iter()
            .try_for_each(|effect| self.trace_bad_outputs(effect))
    }

    /// The first few sites that are not known yet, and of which `holds` is true alone.
    fn culprits(
        &mut self,
        sites: &'r [Site],
        is_dropped: bool,
        holds: &dyn Fn(Range<u32>) -> Option<bool>,
    ) -> Option<Vec<&'r Site>> {
        let is_known =
            |site: &Site| [false, is_dropped].iter().any(|&dropped| self.known.sites.contains(&(site.id, dropped)));
        let (mut waiting, mut culprits): (Vec<_>, _) = (sites.rsplit(is_known).collect(), Vec::new());
        while let Some(some) = waiting.pop().filter(|_| culprits.len() < MAX_OF_A_CLASS) {
            match some {
                _ if some.is_empty() || !holds(span(some))? => {}
                [only] => culprits.push(only),
                _ => waiting.extend([&some[some.len() / 2..], &some[..some.len() / 2]]),
            }
        }
        self.known.sites.extend(culprits.iter().map(|site| (site.id, is_dropped)));
        Some(culprits)
    }

    /// One index or one variable often goes wrong in several places, so each kind of fault gives one finding.
    fn add_undefined_values(&mut self, role: Role, mut sites: Vec<&'r Site>) {
        sites.sort_by_key(|site| site.is_tolerated);
        while let Some(&site) = sites.first() {
            let others = sites.extract_if(.., |other| other.fault == site.fault).skip(1).collect();
            let watched = Query { watched: site.id..site.id + 1, ..query(self.runner.target(), role, Wanted::Hit) };
            let changed = matches!(site.class, Class::Doubt | Class::Unset)
                .then(|| changes(self.runner, role, watched.watched.clone()));
            let changed = changed.flatten().unwrap_or_default();
            let mut evidence = evidence(self.runner, &watched, Some(site), &changed).unwrap_or_default();
            evidence.changes_only_alpha = !changed.is_empty() && changed.iter().all(|change| change.is_only_alpha);
            self.known.has_undefined_value |=
                !site.is_tolerated && !evidence.changes_only_alpha && site.fault != Fault::Encoding;
            self.found.push(Found { role, site, others, effect: Effect::Plain, is_everywhere: false, evidence });
        }
    }

    fn trace_bad_outputs(&mut self, effect: Effect) -> Option<()> {
        let runner = self.runner;
        let asking = |role, wanted, poisoned| Query {
            poisoned,
            checks_limits: effect >= Effect::BeyondLimit,
            keeps_nan: effect == Effect::Dropped,
            ..query(runner.target(), role, wanted)
        };
        for (bad, last) in runner.stages() {
            let is_bad = |poisoned| runner.any(&asking(*bad, Wanted::Bad, poisoned));
            if !is_bad(0..u32::MAX)? {
                continue;
            }
            if is_bad(0..0)? {
                if !self.known.unexplained.iter().any(|&(role, earlier)| role == *bad && earlier <= effect) {
                    self.known.unexplained.push((*bad, effect));
                    let evidence = evidence(runner, &asking(*bad, Wanted::Bad, 0..0), None, &[])?;
                    let Some(site) = last.sites_of(Class::Output).get(evidence.bad_output?.0) else { continue };
                    self.found.push(Found {
                        role: *bad,
                        site,
                        others: Vec::new(),
                        effect,
                        is_everywhere: false,
                        evidence,
                    });
                }
                continue;
            }
            for (role, stage) in runner.stages().iter().filter(|(role, _)| role <= bad) {
                for class in [Class::Poison, Class::Input] {
                    for site in self.culprits(stage.sites_of(class), effect == Effect::Dropped, &is_bad)? {
                        let alone = |wanted| Query {
                            watched: site.id..site.id + 1,
                            ..asking(*role, wanted, site.id..site.id + 1)
                        };
                        // The bad output may be another invocation's.
                        let own = evidence(runner, &alone(Wanted::BadAndHit), Some(site), &[]);
                        let evidence =
                            own.or_else(|| evidence(runner, &alone(Wanted::Hit), Some(site), &[])).unwrap_or_default();
                        let is_everywhere = runner.any(&alone(Wanted::NotHit)) == Some(false);
                        self.found.push(Found {
                            role: *role,
                            site,
                            others: Vec::new(),
                            effect,
                            is_everywhere,
                            evidence,
                        });
                    }
                }
            }
        }
        Some(())
    }
}

fn is_hit(runner: &dyn Runner, role: Role, watched: Range<u32>) -> Option<bool> {
    runner.any(&Query { watched, ..query(runner.target(), role, Wanted::Hit) })
}

struct Change {
    role: Role,
    /// `None` for an invocation that has none.
    slot: Option<u32>,
    is_only_alpha: bool,
}

/// Where the outputs depend on what these sites give. That is in the last stage in which they do.
fn changes(runner: &dyn Runner, own: Role, watched: Range<u32>) -> Option<Vec<Change>> {
    for (role, _) in runner.stages().iter().rev().filter(|(role, _)| *role >= own) {
        let plain = query(runner.target(), *role, if *role == own { Wanted::Hit } else { Wanted::All });
        let with =
            |other| runner.answers(&Query { watched: watched.clone(), word: Word::Digest, other, ..plain.clone() });
        let first = with(OTHERS[0])?;
        let changes = differences(*role, &first, &with(OTHERS[1])?);
        // Atomic operations can make two runs differ all by themselves.
        if !changes.is_empty() && differences(*role, &first, &with(OTHERS[0])?).is_empty() {
            return Some(changes);
        }
    }
    Some(Vec::new())
}

fn differences(role: Role, first: &Answers, second: &Answers) -> Vec<Change> {
    /// Half a step of eight bits.
    const TOLERANCE: f32 = 0.002;
    let differ = |a: f32, b: f32| a.is_nan() != b.is_nan() || (a - b).abs() > TOLERANCE;
    let mut changes = Vec::new();
    for &(slot, word) in &first.slots {
        let differing =
            second.at(slot).map_or([true; 4], |other| std::array::from_fn(|index| differ(word[index], other[index])));
        let is_only_alpha = role == Role::Fragment && differing == [false, false, false, true];
        changes.extend(differing.contains(&true).then_some(Change { role, slot: Some(slot), is_only_alpha }));
    }
    if changes.is_empty() && (first.count, first.sum) != (second.count, second.sum) {
        changes.push(Change { role, slot: None, is_only_alpha: false });
    }
    changes
}

/// Whether what a power gives comes out nearly as it is. A shader that decodes it again, or looks it up in a table, is right.
fn encodes_twice(runner: &dyn Runner, watched: Range<u32>) -> Option<bool> {
    let target = runner.target();
    let is_plain = matches!(&target.destinations[..], [Some(only)] if only.limits[0] == Limit::Fraction);
    if !target.encodes_srgb || !is_plain || !is_hit(runner, Role::Fragment, watched.clone())? {
        return Some(false);
    }
    for other in [0.25, 0.5] {
        let answers = runner.answers(&Query {
            watched: watched.clone(),
            word: Word::Digest,
            other,
            ..Query::new(Role::Fragment, Wanted::Hit)
        })?;
        // The curve of sRGB goes on with 1.055 * x - 0.055.
        let is_kept = |word: &[f32; 4]| word[..3].iter().any(|own| (other - 0.05..other + 0.01).contains(own));
        if answers.slots.iter().filter(|(_, word)| is_kept(word)).count() * 2 <= answers.slots.len() {
            return Some(false);
        }
    }
    Some(true)
}

/// Of the invocations that answer `asked`. If any of them are among `changed`, only those count.
fn evidence(runner: &dyn Runner, asked: &Query, site: Option<&Site>, changed: &[Change]) -> Option<Evidence> {
    let ask = |word| runner.answers(&Query { word, ..asked.clone() });
    let identities = ask(Word::Identity)?;
    let own = changed.iter().filter(|change| change.role == asked.role).filter_map(|change| change.slot);
    let mut slots: Vec<_> = own.filter(|&slot| identities.at(slot).is_some()).collect();
    if slots.is_empty() {
        slots.extend(identities.slots.iter().map(|(slot, _)| slot));
    }
    let count = if slots.len() == identities.slots.len() { identities.count } else { slots.len() as u64 };
    // The first pixel would be at an edge, where it is hard to see.
    let slot = *slots.get(if asked.role == Role::Fragment { slots.len() / 2 } else { 0 })?;
    let operands = site.map_or(&[][..], |site| &site.operands);
    let words =
        (0..operands.iter().map(values::words).sum::<usize>() as u32).map(|index| ask(Word::Operands(index))?.at(slot));
    let operands = values::decode(operands, &words.collect::<Option<Vec<_>>>().unwrap_or_default());
    let is_bad = matches!(asked.wanted, Wanted::Bad | Wanted::BadAndHit);
    let bad_output =
        is_bad.then(|| Some((ask(Word::Places)?.at(slot)?[1] as usize, ask(Word::BadValue)?.at(slot)?))).flatten();
    Some(Evidence { slots, count, identity: identities.at(slot), operands, bad_output, changes_only_alpha: false })
}
