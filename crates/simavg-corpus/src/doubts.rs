//! Signs that an export lacks something, or that one of its fields was misread.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashMap;
use rayon::prelude::*;
use simavg_message::Message;

use crate::fields::Role;
use crate::matching::works;
use crate::notes::Note;
use crate::papers::Paper;
use crate::text::{plain, squeezed, words};
use crate::{Author, Citation, Field, Options, Record};

/// Reference lists look cut off if this many or more have one length, and they are most of all.
const FULL_LISTS: usize = 20;
const SHORTEST_CUT: usize = 5;
/// A doubtful name matters once it has this many papers, and this share of all.
const FEWEST_PAPERS: usize = 3;
const SHARE_OF_ODD_NAME: f64 = 0.05;
const SHARE_OF_TITLES: f64 = 0.1;
/// In bytes. What is longer says something.
const LONGEST_ODD_NAME: usize = 50;
/// A journal's name seldom has this many words.
const WORDS_OF_A_TITLE: usize = 7;

/// In letters alone.
const PLACEHOLDERS: &[&str] = &[
    "anon",
    "anonymous",
    "anonymousanonymous",
    "author",
    "authors",
    "authorunknown",
    "etal",
    "ibid",
    "missing",
    "na",
    "nan",
    "noauthor",
    "noauthorshipindicated",
    "noauthorslisted",
    "none",
    "noreferences",
    "noreferencesavailable",
    "notavailable",
    "notitle",
    "null",
    "others",
    "references",
    "staff",
    "undefined",
    "unknown",
    "unknownauthor",
    "untitled",
];
/// The starts of words that mark a long name as that of a journal or a meeting, in several languages.
const MARKS_OF_A_SOURCE: &[&str] = &[
    "acta", "anna", "archiv", "bolet", "bullet", "colloq", "conf", "congres", "journal", "lecture",
    "letters", "magazin", "meeting", "official", "proc", "review", "revis", "revue", "serie", "societ",
    "sympos", "transact", "workshop", "zeitschr", "zhi", "zhurnal",
];

/// Takes the papers of the chosen years, and the fields that the run uses.
pub(crate) fn about(
    papers: &[&Paper<'_>],
    fields: &BTreeSet<Field>,
    options: &Options,
    messages: &mut Vec<Message>,
) {
    let records = papers.iter().filter(|paper| paper.copies.iter().all(|copy| copy.lacks_authors)).count();
    if records > 0 {
        messages.push(Note::CutAuthors { records }.into());
    }
    let mut odd_names = Vec::new();
    if fields.iter().any(|field| field.row().role == Role::Cited) {
        messages.extend(cut_references(papers).map(Message::from));
        let of_record = |record: &Record| {
            let cited =
                record.references.iter().filter(|it| it.length() <= LONGEST_ODD_NAME).map(|it| it.citation());
            cited.filter(is_odd_reference).map(|cited| works::label(&cited)).collect()
        };
        odd_names.push(("reference", holders(papers, &of_record)));
    }
    if fields.contains(&Field::Authors) {
        let of_record = |record: &Record| {
            record
                .authors
                .iter()
                .filter(|author| is_odd_author(author))
                .map(|author| author.name.clone())
                .collect()
        };
        odd_names.push(("author", holders(papers, &of_record)));
    }
    let is_replaced =
        |name: &str| options.thesaurus.iter().any(|(label, _)| label.to_lowercase() == name.to_lowercase());
    for (what, holders) in odd_names {
        for (name, count) in holders {
            if matters(count, papers, SHARE_OF_ODD_NAME) && !is_replaced(&name) {
                messages
                    .push(Note::OddName { what, name: &name, holders: count, papers: papers.len() }.into());
            }
        }
    }
    if fields.contains(&Field::Journals) {
        messages.extend(titles_as_journals(papers).map(Message::from));
    }
}

fn matters(count: usize, papers: &[&Paper<'_>], share: f64) -> bool {
    count >= FEWEST_PAPERS && count as f64 >= share * papers.len() as f64
}

fn cut_references(papers: &[&Paper<'_>]) -> Option<Note<'static>> {
    let mut lengths: Vec<usize> =
        papers.iter().map(|paper| paper.copies[0].references.len()).filter(|&length| length > 0).collect();
    lengths.sort_unstable();
    let commonest = lengths.chunk_by(|a, b| a == b).max_by_key(|run| run.len())?;
    if commonest.len() >= FULL_LISTS && commonest[0] >= SHORTEST_CUT && 2 * commonest.len() > lengths.len() {
        Some(Note::CutReferences { cut: commonest.len(), lists: lengths.len(), length: commonest[0] })
    } else {
        None
    }
}

/// The number of papers that have each of the names that records give.
fn holders(
    papers: &[&Paper<'_>],
    names_of: &(dyn Fn(&Record) -> Vec<String> + Sync),
) -> BTreeMap<String, usize> {
    let of_paper =
        |paper: &&Paper<'_>| BTreeSet::from_iter(paper.copies.iter().flat_map(|copy| names_of(copy)));
    let mut counts = BTreeMap::new();
    for name in papers.par_iter().flat_map_iter(of_paper).collect::<Vec<_>>() {
        *counts.entry(name).or_default() += 1;
    }
    counts
}

fn is_no_name(text: &str) -> bool {
    let letters = text.chars().filter(|c| c.is_alphabetic()).count();
    (letters < 2 && text.is_ascii()) || PLACEHOLDERS.contains(&squeezed(text).as_str())
}

/// It says nothing by which a work could be found, or no more than a word or two.
fn is_odd_reference(cited: &Citation<'_>) -> bool {
    const FEW_WORDS: usize = 2;
    if !cited.id.is_empty() || !cited.doi.is_empty() || !cited.volume.is_empty() {
        return false;
    }
    let parts = [cited.author, cited.title, cited.source, cited.text];
    let is_bare = || parts.iter().map(|part| words(part).count()).max() <= Some(FEW_WORDS);
    parts.iter().all(|part| is_no_name(part))
        || (cited.year.is_empty() && cited.source.is_empty() && is_bare())
}

fn is_odd_author(author: &Author) -> bool {
    author.id.is_empty() && author.name.len() <= LONGEST_ODD_NAME && is_no_name(&author.name)
}

/// A journal's name is its paper's title, or it looks like a title in another language: it is long, no other
/// paper has it, and yet it has a volume.
fn titles_as_journals<'a>(papers: &[&Paper<'a>]) -> Option<Note<'a>> {
    let mut papers_of: HashMap<&str, usize> = HashMap::default();
    for paper in papers {
        *papers_of.entry(paper.text(|copy| &copy.journal)).or_default() += 1;
    }
    let has_title_as_journal = |paper: &&&Paper<'a>| {
        let journal = paper.text(|copy| &copy.journal);
        if journal.is_empty() || papers_of[journal] > 1 {
            return false;
        }
        let name = plain(journal);
        let looks_like_title = words(&name).count() >= WORDS_OF_A_TITLE
            && !words(&name).any(|word| MARKS_OF_A_SOURCE.iter().any(|mark| word.starts_with(mark)))
            && !paper.text(|copy| &copy.volume).is_empty();
        looks_like_title || squeezed(journal) == squeezed(paper.text(|copy| &copy.title))
    };
    let found: Vec<&&Paper<'a>> = papers.par_iter().filter(has_title_as_journal).collect();
    if matters(found.len(), papers, SHARE_OF_TITLES) {
        let example = found[0].text(|copy| &copy.journal);
        Some(Note::TitlesAsJournals { titles: found.len(), papers: papers.len(), example })
    } else {
        None
    }
}
