//! Everything that a corpus says.

use simavg_message::{count, notes, quoted, quoted_list};

use crate::{Field, Years};

pub(crate) fn noun(field: Field) -> String {
    field.as_str().replace('-', " ")
}

fn with_address(field: Field, papers: usize, all: usize) -> String {
    let what = if field == Field::Countries { "a country" } else { "an institution" };
    // Rounded down, so that 100% means all.
    format!(
        "{papers} of the {all} papers ({}%) have an address that gives {what}.",
        100 * papers / all.max(1)
    )
}

notes! {
    pub(crate) enum Note<'a> {
        Note "records" Records { records: usize, papers: usize } => match records - papers {
            0 => format!("The corpus has {}.", count(records, "record")),
            _ => format!(
                "The corpus has {records} records of {}. The copies of a paper were united; `keep_apart=records` overrules.",
                count(papers, "paper")
            ),
        },
        Note "names-merged" NamesMerged { field: Field, names: usize, name: &'a str, label: &'a str } => format!(
            "Among the {}, {} joined another, as {} did {}. `export=merges` lists them with the evidence, and `keep_apart` overrules.",
            noun(field), count(names, "spelling"), quoted(name), quoted(label)
        ),
        Note "ambiguous-names" AmbiguousNames { field: Field, names: usize } => format!(
            "Among the {}, {} could mean several others, and as an item counts for each; `thesaurus` overrules.",
            noun(field), count(names, "name")
        ),
        Note "namesakes" Namesakes { names: usize } => format!(
            "Authors whose given names differ were kept apart under {} with initials; `match_initials` joins them.",
            count(names, "surname")
        ),
        Note "unnamed-journals" UnnamedJournals { references: usize } => format!(
            "Left out {} without a certain journal; `cited=references` keeps them.", count(references, "reference")
        ),
        Guess "addresses" Addresses { field: Field, papers: usize, all: usize } => with_address(field, papers, all),
        Note "overview-addresses" AddressesOfOverview { field: Field, papers: usize, all: usize } => with_address(field, papers, all),
        Guess "cut-authors" CutAuthors { records: usize } =>
            format!("The database has cut the list of authors short in {}.", count(records, "record")),
        Note "other-years" OtherYears { years: Years, outside: usize, undated: usize } => format!(
            "`years={years}` left out {} of other years, and {undated} without a year.", count(outside, "paper")
        ),
        Note "few-papers" FewPapers { least: usize, nodes: usize, unit: Field } =>
            format!("`min_papers={least}` left out {nodes} of the {}.", noun(unit)),
        Guess "single-papers" SinglePapers { single: usize, nodes: usize, unit: Field } => format!(
            "{single} of the {nodes} {} have one paper, which says little about them; `min_papers=2` leaves them out, \
             and `preset=auto` chooses a threshold.",
            noun(unit)
        ),
        Guess "papers-without-node" PapersWithoutNode { papers: usize, unit: Field } =>
            format!("Left out {} without any {}.", count(papers, "paper"), noun(unit)),
        Guess "empty-field" EmptyField { field: Field } => format!(
            "The records give no layer '{}'; {}.",
            field.as_str(),
            match field {
                Field::AuthorKeywords | Field::IndexKeywords =>
                    "export that field, and not as RIS, which does not say who gave a keyword",
                Field::Countries | Field::Institutions => "export the addresses or affiliations to have it",
                Field::References | Field::CitedJournals | Field::CitedAuthors =>
                    "for that, export Web of Science as plain text with cited references, Scopus as CSV with references, \
                     or OpenAlex as JSON",
                _ => "export that field to have it",
            }
        ),
        Guess "try-words" TryWords =>
            "Without references and keywords, little links the nodes. `fields=authors,words` adds the words of titles and abstracts.",
        Warning "cut-references" CutReferences { cut: usize, lists: usize, length: usize } => format!(
            "{cut} of {lists} reference lists have exactly {length} entries, so the export probably cut them off. Export \
             the records again, or leave that layer out with `fields`."
        ),
        Warning "odd-name" OddName { what: &'a str, name: &'a str, holders: usize, papers: usize } => format!(
            "{holders} of the {papers} papers have the {what} {}, which does not look like one, and it links them all. A field \
            may have been misread. To drop it, list it in a `thesaurus` with nothing under 'replace by'.",
            quoted(name)
        ),
        Warning "titles-as-journals" TitlesAsJournals { titles: usize, papers: usize, example: &'a str } => format!(
            "For {titles} of the {papers} papers, the journal's name looks like the paper's own title, as {} does. Unless these \
            are books, a field holds the wrong text: export the records in another format, or choose another `unit`.",
            quoted(example)
        ),
        Guess "unlisted-merges" UnlistedMerges { merges: usize, name: &'a str } => format!(
            "Made {} that the table of merges does not list, as that of {}. Deleting a row undoes nothing; write no in its \
            column 'merge'.",
            count(merges, "merge"), quoted(name)
        ),
        Warning "nothing-to-undo" NothingToUndo { names: Vec<String> } => format!(
            "The table of merges would undo that of {}, but no record has such a name. Leave the column 'label' as \
            `export=merges` wrote it.",
            quoted_list(names, 8)
        ),
        Warning "nothing-to-keep-apart" NothingToKeepApart { names: Vec<String> } => format!(
            "`keep_apart` has no effect on {}. Give a name as `export=merges` lists it, or the name of a field.",
            quoted_list(names, 8)
        ),
    }
}
