//! Which of the links among some connected spellings are made.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::{HashMap, HashSet};

use super::{Comparison, Fit, Groups, Link};

/// A larger group is judged by this many of its spellings, and by each that brings a field which those lack.
const WITNESSES: usize = 24;
/// Of the groups that one fits, this many are compared with each other.
const RIVALS_COMPARED: usize = 32;

/// A group is named by the place of one of its spellings.
struct Component<'a> {
    group_of: HashMap<u32, u32>,
    members: HashMap<u32, Vec<u32>>,
    witnesses: HashMap<u32, Vec<u32>>,
    linked: HashSet<(u32, u32)>,
    compare: &'a dyn Fn(u32, u32) -> Comparison,
}

/// A group that fits several others, which conflict.
struct Doubt {
    group: u32,
    rivals: BTreeSet<u32>,
    /// The first field that would tell which of them it is.
    field: u32,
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
        witnesses: spellings().map(|place| (place, vec![place])).collect(),
        linked: links.iter().map(|link| (link.first, link.second)).collect(),
        compare,
    };
    let mut doubts = Vec::new();
    for equally_strong in links.chunk_by(|a, b| a.evidence.strength == b.evidence.strength) {
        doubts.extend(component.doubts(equally_strong));
        // A group that was too vague for stronger evidence must not pick one of its meanings by weaker.
        let refused: HashSet<(u32, u32)> =
            doubts.iter().flat_map(|doubt| component.pairs_of(doubt)).collect();
        let is_allowed = |link: &&Link| {
            let (one, other) = component.ends(link);
            !refused.contains(&(one, other)) && !refused.contains(&(other, one))
        };
        let allowed: Vec<&Link> = equally_strong.iter().filter(is_allowed).collect();
        let mut in_conflict = HashSet::default();
        for link in allowed {
            let (one, other) = component.ends(link);
            if one == other || in_conflict.contains(&(one, other)) {
                continue;
            }
            if component.refuses(link) {
                in_conflict.insert((one, other));
            } else {
                component.join(one, other);
                groups.links.push(*link);
            }
        }
    }
    groups.fits.extend(component.fits(&doubts));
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
    fn pairs(&self, one: u32, other: u32) -> impl Iterator<Item = (u32, u32, bool)> {
        let [own, others] = [one, other].map(|group| self.witnesses[&group].iter());
        own.flat_map(move |&a| {
            others.clone().map(move |&b| (a, b, self.linked.contains(&(a.min(b), a.max(b)))))
        })
    }

    fn comparison(&self, one: u32, other: u32) -> Comparison {
        let mut all = Comparison::default();
        for (a, b, is_linked) in self.pairs(one, other) {
            let pair = (self.compare)(a, b);
            all.add(if is_linked { pair.outweighed() } else { pair });
        }
        all
    }

    fn are_in_conflict(&self, one: u32, other: u32) -> bool {
        // Most spellings of a thing are linked to each other, and those need no second look.
        let has_doubt =
            self.pairs(one, other).any(|(a, b, is_linked)| !is_linked && (self.compare)(a, b).is_conflict());
        has_doubt && self.comparison(one, other).is_conflict()
    }

    /// The two ends of a link testify too, and their differences are outweighed.
    fn refuses(&self, link: &Link) -> bool {
        let (one, other) = self.ends(link);
        if !self.are_in_conflict(one, other) {
            return false;
        }
        let mut all = self.comparison(one, other);
        all.add((self.compare)(link.first, link.second).outweighed());
        all.is_conflict()
    }

    fn join(&mut self, one: u32, other: u32) {
        let (kept, gone) =
            if self.members[&one].len() >= self.members[&other].len() { (one, other) } else { (other, one) };
        let moved = self.members.remove(&gone).unwrap_or_default();
        self.group_of.extend(moved.iter().map(|&place| (place, kept)));
        self.members.entry(kept).or_default().extend(moved);

        let mut witnesses = self.witnesses.remove(&kept).unwrap_or_default();
        witnesses.extend(self.witnesses.remove(&gone).unwrap_or_default());
        if witnesses.len() > WITNESSES {
            let mut covered = Comparison::default();
            let mut seen = 0;
            witnesses.retain(|&place| {
                let fields = (self.compare)(place, place);
                let is_needed = seen < WITNESSES || fields.agrees_beyond(covered);
                covered.add(fields);
                seen += 1;
                is_needed
            });
        }
        self.witnesses.insert(kept, witnesses);
    }

    /// The group of a doubt with each of its rivals, as they are named now.
    fn pairs_of(&self, doubt: &Doubt) -> impl Iterator<Item = (u32, u32)> {
        doubt.rivals.iter().map(|rival| (self.group_of[&doubt.group], self.group_of[rival]))
    }

    /// Two groups may each be a meaning of the other, as one with a DOI alone and one with a page alone. The one
    /// that has the better identifier then stands for itself.
    fn fits(&self, doubts: &[Doubt]) -> Vec<Fit> {
        let mut open_field = HashMap::default();
        for doubt in doubts {
            open_field.extend(self.pairs_of(doubt).map(|pair| (pair, doubt.field)));
        }
        let mut fits = Vec::new();
        for doubt in doubts {
            let is_meant = |&(own, rival): &(u32, u32)| {
                open_field.get(&(rival, own)).is_some_and(|&field| field <= doubt.field)
            };
            if self.pairs_of(doubt).any(|(own, rival)| own == rival) {
                continue;
            }
            for pair @ (own, rival) in
                self.pairs_of(doubt).filter(|&(own, rival)| !self.are_in_conflict(own, rival))
            {
                fits.push(Fit { vague: own, meaning: if is_meant(&pair) { own } else { rival } });
            }
        }
        fits
    }

    /// The groups that these links would join to several in conflict.
    fn doubts(&self, links: &[Link]) -> Vec<Doubt> {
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
        let mut doubts = Vec::new();
        for (&group, own) in neighbours.iter().filter(|(_, own)| own.len() > 1) {
            let fitting: Vec<u32> = own.iter().copied().filter(|&other| !conflict(group, other)).collect();
            let mut doubt = Doubt { group, rivals: BTreeSet::new(), field: u32::MAX };
            for (place, &one) in fitting.iter().enumerate().take(RIVALS_COMPARED) {
                for &other in &fitting[..place] {
                    let are_known = doubt.rivals.contains(&one) && doubt.rivals.contains(&other);
                    if !are_known
                        && conflict(one, other)
                        && let Some(field) = self
                            .comparison(one, other)
                            .field_left_open(self.comparison(group, one), self.comparison(group, other))
                    {
                        doubt.rivals.extend([one, other]);
                        doubt.field = doubt.field.min(field);
                    }
                }
            }
            if !doubt.rivals.is_empty() {
                doubt.rivals.extend(fitting.iter().skip(RIVALS_COMPARED));
                doubts.push(doubt);
            }
        }
        doubts
    }
}
