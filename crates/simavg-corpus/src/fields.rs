//! The table of fields. A new one is a variant of [`Field`], a line here, and a file in `matching`.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::OnceLock;

use rayon::prelude::*;

use crate::Field::{
    self, AuthorKeywords, Authors, CitedAuthors, CitedJournals, Countries, IndexKeywords, Institutions,
    Journals, Keywords, Papers, References, Words,
};
use crate::Options;
use crate::index::Index;
use crate::matching::records::Copies;
use crate::matching::works::Works;
use crate::matching::{cited_authors, countries, institutions, journals, keywords, people, words};
use crate::merges::Overrulings;
use crate::notes::Note;
use crate::papers::Paper;
use crate::text::title_case;

/// What the things of a field are to a paper.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Own,
    /// They are so well known, or say so well what it is about, that they name their communities themselves.
    Naming,
    /// It cites them, so its citations are not theirs.
    Cited,
}

#[derive(Clone, Copy)]
pub(crate) struct Row {
    pub(crate) field: Field,
    pub(crate) name: &'static str,
    pub(crate) role: Role,
    /// The usual layers if it is the unit. The references among them stand for the layer of citations.
    pub(crate) layers: [Field; 3],
    index: fn(&Material<'_>) -> Index,
}

const fn row(
    field: Field,
    name: &'static str,
    role: Role,
    layers: [Field; 3],
    index: fn(&Material<'_>) -> Index,
) -> Row {
    Row { field, name, role, layers, index }
}

const USUAL: [Field; 3] = [Authors, References, Keywords];
/// Shared papers are collaboration, or co-citation. They tell large nodes apart, which hold nearly every other item.
const COLLABORATION: [Field; 3] = [Papers, References, Keywords];
const CO_CITATION: [Field; 3] = [Papers, Authors, Keywords];
const CO_OCCURRENCE: [Field; 3] = [Papers, Authors, References];

/// In the order of the variants.
#[rustfmt::skip]
pub(crate) const TABLE: [Row; 12] = [
    row(Authors, "authors", Role::Own, USUAL, of_authors),
    row(Keywords, "keywords", Role::Naming, USUAL, |it| keywords::index(it, Keywords, |record| &record.keywords)),
    row(References, "references", Role::Cited, USUAL, |it| it.works().index(it.options)),
    row(CitedJournals, "cited-journals", Role::Cited, CO_CITATION, of_cited_journals),
    row(Journals, "journals", Role::Own, USUAL, |it| journals::own::index(it.papers, it.overrulings)),
    row(Papers, "papers", Role::Own, USUAL, |it| it.copies.index()),
    row(Words, "words", Role::Naming, CO_OCCURRENCE, |it| words::index(it.papers, it.overrulings)),
    row(Countries, "countries", Role::Naming, COLLABORATION, countries::index),
    row(Institutions, "institutions", Role::Own, COLLABORATION, institutions::index),
    row(CitedAuthors, "cited-authors", Role::Cited, CO_CITATION, cited_authors::index),
    row(AuthorKeywords, "author-keywords", Role::Naming, CO_OCCURRENCE, |it| keywords::index(it, AuthorKeywords, |record| &record.author_keywords)),
    row(IndexKeywords, "index-keywords", Role::Naming, CO_OCCURRENCE, |it| keywords::index(it, IndexKeywords, |record| &record.index_keywords)),
];

impl Field {
    pub(crate) fn row(self) -> Row {
        TABLE[self as usize]
    }
}

/// What the indexes are made from. It has the papers of all years, so that a thing has one label whichever are chosen.
pub(crate) struct Material<'a> {
    copies: &'a Copies<'a>,
    pub(crate) papers: &'a [Paper<'a>],
    pub(crate) options: &'a Options,
    pub(crate) overrulings: &'a Overrulings<'a>,
    works: OnceLock<Works<'a>>,
}

impl<'a> Material<'a> {
    pub(crate) fn new(
        copies: &'a Copies<'a>,
        options: &'a Options,
        overrulings: &'a Overrulings<'a>,
    ) -> Self {
        Self { copies, papers: &copies.papers, options, overrulings, works: OnceLock::new() }
    }

    pub(crate) fn works(&self) -> &Works<'a> {
        self.works.get_or_init(|| Works::new(self.papers, self.overrulings))
    }

    pub(crate) fn indexes(&self, fields: &BTreeSet<Field>) -> BTreeMap<Field, Index> {
        let (cited, others): (Vec<Field>, Vec<Field>) =
            fields.iter().partition(|field| field.row().role == Role::Cited);
        let of_all = |fields: &[Field]| -> BTreeMap<_, _> {
            fields.par_iter().map(|&field| (field, (field.row().index)(self))).collect()
        };
        let of_cited = || {
            // The works come first, since a thread that waited for them could be holding up a part of that very work.
            if !cited.is_empty() {
                self.works();
            }
            of_all(&cited)
        };
        let (mut indexes, mut rest) = rayon::join(of_cited, || of_all(&others));
        indexes.append(&mut rest);
        indexes
    }
}

fn of_authors(material: &Material<'_>) -> Index {
    let (mut index, names) = people::index(material.papers, material.options, material.overrulings);
    if names > 0 {
        index.note = Some(Note::Namesakes { names });
    }
    index
}

fn of_cited_journals(material: &Material<'_>) -> Index {
    let (mut index, references) = journals::cited::index(material.works(), material.overrulings);
    if references > 0 {
        index.note = Some(Note::UnnamedJournals { references });
    }
    if material.options.unit == CitedJournals {
        index.short_labels = index.labels.iter().map(|label| title_case(&label.to_uppercase())).collect();
    }
    index
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_is_in_the_order_of_the_variants() {
        assert!(Field::ALL.iter().enumerate().all(|(place, &field)| field as usize == place));
    }
}
