//! Empty rows to work in. Making one takes as long as it is, which would outweigh a few entries.

use std::sync::Mutex;

use simavg_similarity::Row;

pub(super) struct Spares {
    length: usize,
    rows: Mutex<Vec<Row>>,
}

impl Spares {
    pub(super) fn new(length: usize) -> Self {
        Self { length, rows: Mutex::default() }
    }

    pub(super) fn with<T>(&self, work: impl FnOnce(&mut Row) -> T) -> T {
        let kept = self.rows.lock().ok().and_then(|mut rows| rows.pop());
        let mut row = kept.unwrap_or_else(|| Row::new(self.length));
        let outcome = work(&mut row);
        row.clear();
        _ = self.rows.lock().map(|mut rows| rows.push(row));
        outcome
    }
}
