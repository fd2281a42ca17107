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

/// Takes the links with the strongest first.
pub(super) fn settle(links: &[Link], compare: &dyn Fn(u32, u32) -> Comparison, groups: &mut Groups) {
    if let [only] = links {
        groups.links.push(*only);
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
            if component.comparison(one, other).is_conflict() {
                in_conflict.insert((one, other));
            } else {
                component.join(one, other);
                groups.links.push(*link);
            }
        }
    }
}

impl Component<'_> {
    fn ends(&self, link: &Link) -> (u32, u32) {
        (self.group_of[&link.first], self.group_of[&link.second])
    }

    fn comparison(&self, one: u32, other: u32) -> Comparison {
        let mut all = Comparison::default();
        for &a in self.members[&one].iter().take(WITNESSES) {
            for &b in self.members[&other].iter().take(WITNESSES) {
                let pair = (self.compare)(a, b);
                all.add(if self.linked.contains(&(a.min(b), a.max(b))) { pair.outweighed() } else { pair });
            }
        }
        all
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
        let mut known: HashMap<(u32, u32), Comparison> = HashMap::default();
        let mut compared =
            |a: u32, b: u32| *known.entry((a.min(b), a.max(b))).or_insert_with(|| self.comparison(a, b));
        let mut fits = Vec::new();
        for (&group, own) in neighbours.iter().filter(|(_, own)| own.len() > 1) {
            let fitting: Vec<u32> =
                own.iter().copied().filter(|&other| !compared(group, other).is_conflict()).collect();
            let mut rivals = BTreeSet::new();
            for (place, &one) in fitting.iter().enumerate().take(RIVALS_COMPARED) {
                for &other in &fitting[..place] {
                    let between = compared(one, other);
                    if between.is_conflict()
                        && between.is_conflict_left_open(compared(group, one), compared(group, other))
                    {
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
