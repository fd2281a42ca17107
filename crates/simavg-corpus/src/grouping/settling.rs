//! Which of the links among some connected spellings are made.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::{HashMap, HashSet};

use super::{Comparison, Fit, Groups, Link};

/// A larger group is judged by this many of its spellings, which are those that joined it first.
const WITNESSES: usize = 200;
/// Of the groups that one fits, this many are compared with each other.
const RIVALS_COMPARED: usize = 32;

/// A group is named by the place of one of its spellings.
struct Component<'a> {
    group_of: HashMap<u32, u32>,
    members: HashMap<u32, Vec<u32>>,
    linked: HashSet<(u32, u32)>,
    compare: &'a dyn Fn(u32, u32) -> Comparison,
}

/// Takes the links with the strongest first, and equally strong ones by their places.
pub(super) fn settle(links: &[Link], compare: &dyn Fn(u32, u32) -> Comparison, groups: &mut Groups) {
    if is_unanimous(links) {
        // Sorted so, the links from the first spelling reach all others.
        let hub = links[0].first;
        groups.links.extend(links.iter().take_while(|link| link.first == hub));
        return;
    }
    let spellings = || links.iter().flat_map(|link| [link.first, link.second]);
    let mut component = Component {
        group_of: spellings().map(|place| (place, place)).collect(),
        members: spellings().map(|place| (place, vec![place])).collect(),
        linked: links.iter().map(|link| (link.first, link.second)).collect(),
        compare,
    };
    // A spelling that was too vague for stronger evidence must not pick one of its meanings by weaker.
    let mut vague = HashSet::default();
    for equally_strong in links.chunk_by(|a, b| a.evidence.strength == b.evidence.strength) {
        let doubtful = component.doubtful_fits(equally_strong);
        let mut refused: HashSet<(u32, u32)> = HashSet::default();
        for fit in &doubtful {
            vague.insert((fit.vague, fit.meaning));
        }
        for &(one, other) in &vague {
            let [one, other] = [one, other].map(|place| component.group_of[&place]);
            refused.extend([(one, other), (other, one)]);
        }
        groups.fits.extend(doubtful);
        let allowed: Vec<&Link> =
            equally_strong.iter().filter(|link| !refused.contains(&component.ends(link))).collect();
        let mut in_conflict = HashSet::default();
        for link in allowed {
            let (one, other) = component.ends(link);
            if one == other || in_conflict.contains(&(one, other)) {
                continue;
            }
            if component.are_in_conflict(one, other) {
                in_conflict.insert((one, other));
            } else {
                component.join(one, other);
                groups.links.push(*link);
            }
        }
    }
}

/// Whether each spelling is linked to each other, with equal strength. Then nothing can be in conflict.
fn is_unanimous(links: &[Link]) -> bool {
    let hub = links[0].first;
    let others: Vec<u32> =
        links.iter().take_while(|link| link.first == hub).map(|link| link.second).collect();
    let is_among_them =
        |link: &Link| [link.first, link.second].iter().all(|end| others.binary_search(end).is_ok());
    links.len() == others.len() * (others.len() + 1) / 2
        && links.iter().all(|link| link.evidence.strength == links[0].evidence.strength)
        && links[others.len()..].iter().all(is_among_them)
}

impl Component<'_> {
    fn ends(&self, link: &Link) -> (u32, u32) {
        (self.group_of[&link.first], self.group_of[&link.second])
    }

    /// Each pair of the two groups' witnesses, and whether it is linked.
    fn witnesses(&self, one: u32, other: u32) -> impl Iterator<Item = (u32, u32, bool)> {
        let [own, others] = [one, other].map(|group| self.members[&group].iter().take(WITNESSES));
        own.flat_map(move |&a| {
            others.clone().map(move |&b| (a, b, self.linked.contains(&(a.min(b), a.max(b)))))
        })
    }

    fn comparison(&self, one: u32, other: u32) -> Comparison {
        let mut all = Comparison::default();
        for (a, b, is_linked) in self.witnesses(one, other) {
            let pair = (self.compare)(a, b);
            all.add(if is_linked { pair.outweighed() } else { pair });
        }
        all
    }

    fn are_in_conflict(&self, one: u32, other: u32) -> bool {
        // Most spellings of a thing are linked to each other, and those need no second look.
        let has_doubt = self
            .witnesses(one, other)
            .any(|(a, b, is_linked)| !is_linked && (self.compare)(a, b).is_conflict());
        has_doubt && self.comparison(one, other).is_conflict()
    }

    fn join(&mut self, one: u32, other: u32) {
        let (kept, gone) =
            if self.members[&one].len() >= self.members[&other].len() { (one, other) } else { (other, one) };
        let moved = self.members.remove(&gone).unwrap_or_default();
        self.group_of.extend(moved.iter().map(|&place| (place, kept)));
        self.members.entry(kept).or_default().extend(moved);
    }

    /// Each group that these links would join to several in conflict, with each of those.
    fn doubtful_fits(&self, links: &[Link]) -> Vec<Fit> {
        let mut neighbours: BTreeMap<u32, BTreeSet<u32>> = BTreeMap::new();
        for link in links {
            let (one, other) = self.ends(link);
            if one != other {
                neighbours.entry(one).or_default().insert(other);
                neighbours.entry(other).or_default().insert(one);
            }
        }
        let mut known: HashMap<(u32, u32), bool> = HashMap::default();
        let mut conflict =
            |a: u32, b: u32| *known.entry((a.min(b), a.max(b))).or_insert_with(|| self.are_in_conflict(a, b));
        let mut fits = Vec::new();
        for (&group, own) in neighbours.iter().filter(|(_, own)| own.len() > 1) {
            let fitting: Vec<u32> = own.iter().copied().filter(|&other| !conflict(group, other)).collect();
            let is_left_open = |one: u32, other: u32| {
                self.comparison(one, other)
                    .is_conflict_left_open(self.comparison(group, one), self.comparison(group, other))
            };
            let mut rivals = BTreeSet::new();
            for (place, &one) in fitting.iter().enumerate().take(RIVALS_COMPARED) {
                for &other in &fitting[..place] {
                    let are_known = rivals.contains(&one) && rivals.contains(&other);
                    if !are_known && conflict(one, other) && is_left_open(one, other) {
                        rivals.extend([one, other]);
                    }
                }
            }
            if !rivals.is_empty() {
                rivals.extend(fitting.iter().skip(RIVALS_COMPARED));
            }
            fits.extend(rivals.into_iter().map(|meaning| Fit { vague: group, meaning }));
        }
        fits
    }
}
