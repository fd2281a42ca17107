//! What the fields of two spellings, or of two groups, say about each other.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Likeness {
    Same,
    /// One lacks the field, or says too little to tell.
    Unknown,
    Different,
}

impl Likeness {
    /// Of two texts, by a test that is asked only if neither is empty.
    pub(crate) fn by(a: &str, b: &str, are_same: impl FnOnce(&str, &str) -> bool) -> Self {
        if a.is_empty() || b.is_empty() {
            Self::Unknown
        } else if a == b || are_same(a, b) {
            Self::Same
        } else {
            Self::Different
        }
    }

    pub(crate) fn of(a: &str, b: &str) -> Self {
        Self::by(a, b, |_, _| false)
    }

    /// Of ids that are written `database:id`. Those of two databases say nothing.
    pub(crate) fn of_ids(a: &str, b: &str) -> Self {
        if a.split(':').next() == b.split(':').next() {
            Self::by(a, b, str::eq_ignore_ascii_case)
        } else {
            Self::Unknown
        }
    }

    /// Of two lists, from that of each pair of their entries. One pair that agrees is enough.
    pub(crate) fn of_any(pairs: impl Iterator<Item = Self>) -> Self {
        let mut all = Self::Unknown;
        for likeness in pairs {
            match likeness {
                Self::Same => return Self::Same,
                Self::Different => all = Self::Different,
                Self::Unknown => {}
            }
        }
        all
    }
}

/// The fields in which some pair of spellings agrees, and those in which some pair differs, as bits.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Comparison {
    same: u16,
    different: u16,
}

impl Comparison {
    /// Takes first the fields that identify a thing best.
    pub(crate) fn of<const FIELDS: usize>(fields: [Likeness; FIELDS]) -> Self {
        const { assert!(FIELDS <= u16::BITS as usize) };
        let mut this = Self::default();
        for (field, likeness) in fields.into_iter().enumerate() {
            match likeness {
                Likeness::Same => this.same |= 1 << field,
                Likeness::Different => this.different |= 1 << field,
                Likeness::Unknown => {}
            }
        }
        this
    }

    /// The rules found evidence for these two spellings although they saw the differences, so those are slips.
    pub(super) fn outweighed(self) -> Self {
        Self { same: self.same | self.different, different: 0 }
    }

    pub(super) fn add(&mut self, other: Self) {
        self.same |= other.same;
        self.different |= other.different;
    }

    /// Whether this agrees in a field in which the other does not.
    pub(super) fn agrees_beyond(self, other: Self) -> bool {
        self.same & !other.same != 0
    }

    /// Two groups conflict if both have a field, and no two of their spellings agree in it.
    pub(super) fn is_conflict(self) -> bool {
        self.different & !self.same != 0
    }

    /// The first field of the conflict of which a third group says too little to agree with both.
    pub(super) fn field_left_open(self, third_with_one: Self, third_with_other: Self) -> Option<u32> {
        let open = self.different & !self.same & !(third_with_one.same & third_with_other.same);
        if open == 0 { None } else { Some(open.trailing_zeros()) }
    }
}
