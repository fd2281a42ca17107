//! Labels, and the order in which they are kept.

use std::cmp::Ordering;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use rayon::prelude::*;

/// Gives each distinct label a number, in order of arrival.
#[derive(Debug, Clone, Default)]
pub(crate) struct Interner {
    labels: Labels,
    slots: HashTable<(Head, u32)>,
    hasher: foldhash::fast::RandomState,
    /// How many of the last labels are not in the slots.
    without_slot: usize,
    last: Option<(Head, u32)>,
    /// For labels that are small whole numbers, by their value: their number plus 1, or 0 if it is not known here.
    by_value: Vec<u32>,
}

/// The value of a label that is a whole number, written without a sign or zeros before it.
#[inline]
fn whole_number(label: &str) -> Option<usize> {
    const MOST_DIGITS: usize = 8;
    let digit = |value: usize, byte: u8| {
        if byte.is_ascii_digit() { Some(10 * value + usize::from(byte - b'0')) } else { None }
    };
    let is_plain = (1..=MOST_DIGITS).contains(&label.len()) && !label.starts_with('0');
    if is_plain { label.bytes().try_fold(0, digit) } else { None }
}

/// All labels in one text, and where each ends.
#[derive(Debug, Clone, Default)]
struct Labels {
    text: String,
    ends: Vec<usize>,
}

impl Labels {
    #[inline]
    fn get(&self, number: usize) -> &str {
        &self.text[number.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[number]]
    }
}

/// The first bytes of a label and its length. Most ids fit whole, and are found without a look at the text.
#[derive(Debug, Clone, Copy, PartialEq, Hash)]
struct Head([u32; 3]);

impl Head {
    const BYTES: usize = 11;

    #[inline]
    fn of(label: &str) -> Self {
        let length = label.len().min(Self::BYTES + 1) as u128;
        let bytes = label.bytes().take(Self::BYTES).fold(0, |bits, byte| bits << 8 | u128::from(byte));
        let bits = bytes << 8 | length;
        Self([bits as u32, (bits >> 32) as u32, (bits >> 64) as u32])
    }

    #[inline]
    fn is_whole(self) -> bool {
        usize::from(self.0[0] as u8) <= Self::BYTES
    }
}

impl Interner {
    /// Numbers a label without looking for it. It gets its slot only if a label is sought later.
    pub(crate) fn push(&mut self, label: &str) -> u32 {
        self.labels.text.push_str(label);
        self.labels.ends.push(self.labels.text.len());
        self.without_slot += 1;
        self.labels.ends.len() as u32 - 1
    }

    #[cold]
    fn fill_slots(&mut self) {
        let Self { labels, slots, hasher, without_slot, .. } = self;
        for number in labels.ends.len() - std::mem::take(without_slot)..labels.ends.len() {
            let slot = (Head::of(labels.get(number)), number as u32);
            slots.insert_unique(hash_of(slot, labels, hasher), slot, |&slot| hash_of(slot, labels, hasher));
        }
    }

    #[inline]
    pub(crate) fn number(&mut self, label: &str) -> u32 {
        /// The list by value may have this many places for each label.
        const PLACES_PER_LABEL: usize = 16;
        let Some(value) = whole_number(label) else { return self.by_text(label) };
        if let Some(&known @ 1..) = self.by_value.get(value) {
            return known - 1;
        }
        let number = self.by_text(label);
        if value < PLACES_PER_LABEL * self.labels.ends.len() {
            self.by_value.resize(self.by_value.len().max(value + 1), 0);
            self.by_value[value] = number + 1;
        }
        number
    }

    fn by_text(&mut self, label: &str) -> u32 {
        if self.without_slot > 0 {
            self.fill_slots();
        }
        let Self { labels, slots, hasher, last, .. } = self;
        let head = Head::of(label);
        let is_same = |&(own, number): &(Head, u32)| {
            own == head && (head.is_whole() || labels.get(number as usize) == label)
        };
        // Files are often sorted, so the last label is the likeliest.
        if let Some((_, number)) = last.filter(is_same) {
            return number;
        }
        let hash = if head.is_whole() { hasher.hash_one(head) } else { hasher.hash_one(label) };
        let slot = slots.find(hash, is_same).copied().unwrap_or_else(|| {
            let slot = (head, labels.ends.len() as u32);
            labels.text.push_str(label);
            labels.ends.push(labels.text.len());
            slots.insert_unique(hash, slot, |&slot| hash_of(slot, labels, hasher));
            slot
        });
        *last = Some(slot);
        slot.1
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.labels.ends.len()).map(|number| self.labels.get(number))
    }

    /// The labels in natural order, and the place there of each number.
    pub(crate) fn into_sorted(self) -> (Vec<String>, Vec<u32>) {
        let keyed = |number: usize| (order_of_start(self.labels.get(number)), number as u32);
        let label = |number: u32| self.labels.get(number as usize);
        let mut numbered: Vec<([u32; 3], u32)> =
            (0..self.labels.ends.len()).into_par_iter().map(keyed).collect();
        numbered.par_sort_unstable_by(|(start, a), (other, b)| {
            start.cmp(other).then_with(|| natural_order(label(*a), label(*b)))
        });
        let mut sorted: Vec<String> = numbered.par_iter().map(|&(_, number)| label(number).into()).collect();
        let mut places = vec![0; numbered.len()];
        let mut place = 0;
        for (at, &(_, number)) in numbered.iter().enumerate().skip(1) {
            place += u32::from(sorted[at] != sorted[at - 1]);
            places[number as usize] = place;
        }
        if place as usize + 1 < sorted.len() {
            sorted.dedup();
        }
        (sorted, places)
    }
}

fn hash_of((head, number): (Head, u32), labels: &Labels, hasher: &foldhash::fast::RandomState) -> u64 {
    if head.is_whole() { hasher.hash_one(head) } else { hasher.hash_one(labels.get(number as usize)) }
}

/// The first bytes of a label, up to any digit. Where those of two labels differ, they are in their natural
/// order, which spares most comparisons a look at the text.
fn order_of_start(label: &str) -> [u32; 3] {
    let mut bytes = [0; 12];
    for (own, byte) in bytes.iter_mut().zip(label.bytes()) {
        if byte.is_ascii_digit() {
            *own = b'0';
            break;
        }
        *own = byte;
    }
    std::array::from_fn(|word| u32::from_be_bytes(std::array::from_fn(|at| bytes[4 * word + at])))
}

/// Byte order, except that of two runs of digits the shorter comes first: `n2` before `n10`.
pub(crate) fn natural_order(a: &str, b: &str) -> Ordering {
    let a = a.as_bytes();
    let b = b.as_bytes();
    let common = a.iter().zip(b).take_while(|(x, y)| x == y).count();
    let digits = |text: &[u8]| text[common..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let run_a = digits(a);
    let run_b = digits(b);
    let inside_number = (common > 0 && a[common - 1].is_ascii_digit()) || (run_a > 0 && run_b > 0);
    let by_length = if inside_number { run_a.cmp(&run_b) } else { Ordering::Equal };
    by_length.then_with(|| a.get(common).cmp(&b.get(common)))
}

/// For each of the sorted `labels`, its place in the sorted `among`.
pub(crate) fn places(labels: &[String], among: &[String]) -> Vec<Option<usize>> {
    let mut next = 0;
    let place = |label: &String| {
        while among.get(next).is_some_and(|other| natural_order(other, label).is_lt()) {
            next += 1;
        }
        if among.get(next) == Some(label) { Some(next) } else { None }
    };
    labels.iter().map(place).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_that_begin_alike_get_their_own_numbers() {
        let labels = [
            "",
            "\0",
            "a",
            "\0a",
            "a\0",
            "12345678901",
            "123456789012",
            "123456789013",
            "1234567890123",
            "7",
            "07",
            "+7",
        ];
        let mut interner = Interner::default();
        for _ in 0..2 {
            assert_eq!(labels.map(|label| interner.number(label)), [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]);
        }
        assert!(interner.iter().eq(labels));
    }

    #[test]
    fn labels_that_were_pushed_are_found_and_sorted_once() {
        let mut interner = Interner::default();
        let labels =
            ["n10", "a long label with 2 digits", "n2", "a long label with 10 digits", "n-", "n2", "n"];
        for label in labels {
            interner.push(label);
        }
        assert_eq!([interner.number("n10"), interner.number("m")], [0, 7]);
        let (sorted, places) = interner.into_sorted();
        assert_eq!(sorted, [labels[1], labels[3], "m", "n", "n-", "n2", "n10"]);
        assert_eq!(places, [6, 0, 5, 1, 4, 5, 3, 2]);
    }

    #[test]
    fn natural_order_is_total() {
        let alphabet = ["", "0", "1", "9", "a", "-"];
        let mut words: Vec<String> = vec![String::new()];
        for _ in 0..3 {
            words = words.iter().flat_map(|word| alphabet.map(|letter| format!("{word}{letter}"))).collect();
        }
        words.sort_by(|a, b| natural_order(a, b));
        for (i, a) in words.iter().enumerate() {
            for b in &words[i..] {
                assert_eq!(
                    natural_order(a, b),
                    if a == b { Ordering::Equal } else { Ordering::Less },
                    "{a} {b}"
                );
                assert!(order_of_start(a) <= order_of_start(b), "{a} {b}");
            }
        }
        assert!(natural_order("n2", "n10").is_lt());
    }
}
