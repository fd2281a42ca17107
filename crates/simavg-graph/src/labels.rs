//! Labels, and the order in which they are kept.

use std::cmp::Ordering;

use rayon::prelude::*;

/// Gives each distinct label a number, in order of arrival.
#[derive(Debug, Clone, Default)]
pub(crate) struct Interner {
    labels: indexmap::IndexSet<String, foldhash::fast::RandomState>,
    last: usize,
}

impl Interner {
    pub(crate) fn number(&mut self, label: &str) -> u32 {
        // Files are often sorted, so the last label is the likeliest.
        if self.labels.get_index(self.last).is_none_or(|last| last != label) {
            let known = self.labels.get_index_of(label);
            self.last = known.unwrap_or_else(|| self.labels.insert_full(label.to_owned()).0);
        }
        self.last as u32
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = &str> {
        self.labels.iter().map(String::as_str)
    }

    /// The labels in natural order, and the place there of each number.
    pub(crate) fn into_sorted(self) -> (Vec<String>, Vec<u32>) {
        let mut numbered: Vec<(String, u32)> = self.labels.into_iter().zip(0..).collect();
        numbered.par_sort_unstable_by(|a, b| natural_order(&a.0, &b.0));
        let mut places = vec![0; numbered.len()];
        for (place, (_, number)) in (0..).zip(&numbered) {
            places[*number as usize] = place;
        }
        (numbered.into_iter().map(|(label, _)| label).collect(), places)
    }
}

/// Byte order, except that of two runs of digits the shorter comes first: `n2` before `n10`.
pub(crate) fn natural_order(a: &str, b: &str) -> Ordering {
    let (a, b) = (a.as_bytes(), b.as_bytes());
    let common = a.iter().zip(b).take_while(|(x, y)| x == y).count();
    let digits = |text: &[u8]| text[common..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let (run_a, run_b) = (digits(a), digits(b));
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
        (among.get(next) == Some(label)).then_some(next)
    };
    labels.iter().map(place).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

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
            }
        }
        assert!(natural_order("n2", "n10").is_lt());
    }
}
