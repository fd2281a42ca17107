//! One bibliographic record, whichever database it came from.

use crate::{Address, Author, Reference};

/// A record as one export has it. Start from `Record::default()`; what is unknown stays empty.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Record {
    /// The name of the database.
    pub database: String,
    /// Its ids in databases, each written `database:id`.
    pub ids: Vec<String>,
    /// Its DOI, without an address before it.
    pub doi: String,
    /// Its title.
    pub title: String,
    /// The year in which it appeared.
    pub year: Option<u16>,
    /// The journal, or the book that it is part of.
    pub journal: String,
    /// The database's abbreviation of that.
    pub journal_abbreviation: String,
    /// What else identifies the journal: its ISSNs, or a database's id. Those of a book's series do not belong here.
    pub journal_ids: Vec<String>,
    /// The volume.
    pub volume: String,
    /// The first page, or the article's number.
    pub page: String,
    /// The authors, in their order.
    pub authors: Vec<Author>,
    /// Whether the database says that it left some of them out.
    pub lacks_authors: bool,
    /// What it cites.
    pub references: Vec<Reference>,
    /// All its keywords, whoever gave them.
    pub keywords: Vec<String>,
    /// Its abstract, which only the field of words needs.
    pub abstract_text: String,
    /// How often it has been cited.
    pub citations: Option<u64>,
    /// The issue.
    pub issue: String,
    /// The last page.
    pub last_page: String,
    /// Those of its keywords that are known to be the authors' own.
    pub author_keywords: Vec<String>,
    /// Those that are known to be the database's.
    pub index_keywords: Vec<String>,
    /// Where its authors work.
    pub addresses: Vec<Address>,
}

impl Record {
    /// Adds keywords that the authors gave.
    pub fn add_author_keywords(&mut self, keywords: Vec<String>) {
        self.keywords.extend_from_slice(&keywords);
        self.author_keywords.extend(keywords);
    }

    /// Adds keywords that the database gave.
    pub fn add_index_keywords(&mut self, keywords: Vec<String>) {
        self.keywords.extend_from_slice(&keywords);
        self.index_keywords.extend(keywords);
    }
}
