//! Whether two records are copies of one paper, on the weight of their fields.

use super::names::are_alike;
use super::record_fields::Described;
use super::titles::Nearness;
use crate::grouping::Likeness::{self, Different, Same, Unknown};
use crate::grouping::{Evidence, Strength};

const ID: Evidence = Evidence::new(Strength::Certain, "the same id in a database");
const DOI: Evidence = Evidence::new(Strength::Certain, "the same DOI");
const TITLE_AND_PLACE: Evidence = Evidence::new(Strength::Strong, "the same title, volume or year, and page");
const NEAR_TITLE_AND_PLACE: Evidence =
    Evidence::new(Strength::Fair, "a near title, and the same authors, volume or year, and page");
const AUTHORS_AND_PAGES: Evidence =
    Evidence::new(Strength::Fair, "the same authors, journal, volume, and first and last page");
const TITLE_AND_VOLUME: Evidence = Evidence::new(Strength::Fair, "the same title, authors and volume");
const NEAR_TITLE_AND_VOLUME: Evidence =
    Evidence::new(Strength::Weak, "a shortened title, and the same authors, journal and volume");
const SHORT_VERSION: Evidence = Evidence::new(
    Strength::Weak,
    "the same long title, authors, journal and volume, and one has a single page",
);
const TITLE: Evidence = Evidence::new(Strength::Weak, "the same title and authors, and nothing against it");

/// Shorter pieces, such as abstracts and letters, may share all their pages.
const PAGES_OF_AN_ARTICLE: u32 = 3;
/// A column keeps its title from issue to issue, but it has fewer authors than this.
const AUTHORS_OF_A_STUDY: usize = 3;

impl Described<'_> {
    pub(super) fn evidence(&self, other: &Self) -> Option<&'static Evidence> {
        let ids = self.ids(other);
        if ids == Same {
            return Some(&ID);
        }
        match self.dois(other) {
            Same if self.doi == other.doi => return Some(&DOI),
            Different => return None,
            _ => {}
        }
        let volumes = self.volumes(other);
        let years_apart = self.years_apart(other);
        if volumes == Different || years_apart.is_some_and(|years| years > 1) {
            return None;
        }
        let is_at_one_page = self.pages(other) == Same && (volumes == Same || years_apart == Some(0));
        if is_at_one_page {
            let evidence = self.evidence_at_one_page(other)?;
            // A database lists some papers twice, but it takes all of the fields to show that.
            let is_beyond_doubt =
                *evidence == TITLE_AND_PLACE && volumes == Same && self.authors(other) == Same;
            if ids == Unknown || is_beyond_doubt { Some(evidence) } else { None }
        } else if ids == Unknown {
            self.evidence_of_title(other)
        } else {
            None
        }
    }

    fn evidence_at_one_page(&self, other: &Self) -> Option<&'static Evidence> {
        let authors = self.authors(other);
        let journals = self.journals(other);
        let is_telling = self.title.is_telling() && other.title.is_telling();
        // Some journals start each issue at page 1.
        let is_in_other_issue =
            Likeness::of(self.issue, other.issue) == Different && (self.page == "1" || !is_telling);
        // A chapter is filed under its book by one database, and under its series by another.
        let is_in_other_journal = journals == Different
            && (authors != Same || !is_telling || (self.page == "1" && self.volumes(other) != Same));
        if authors == Different || is_in_other_issue || is_in_other_journal {
            return None;
        }
        let is_one_article = || {
            let pages = self
                .last_page
                .zip(self.page.parse::<u32>().ok())
                .map(|(last, first)| last.saturating_sub(first).saturating_add(1));
            self.ends_with(other)
                && pages.is_some_and(|pages| pages >= PAGES_OF_AN_ARTICLE)
                && self.page != "1"
        };
        match self.title.nearness(&other.title) {
            Nearness::Equal if is_telling || journals == Same || authors == Same => Some(&TITLE_AND_PLACE),
            Nearness::Part | Nearness::Near if authors == Same => Some(&NEAR_TITLE_AND_PLACE),
            // The title may be translated. A reply shares the pages of its letter.
            Nearness::Related | Nearness::Different
                if [authors, journals, self.volumes(other)] == [Same; 3]
                    && self.title.is_notice == other.title.is_notice
                    && self.record.authors.len() == other.record.authors.len()
                    && Likeness::of(self.issue, other.issue) != Different
                    && is_one_article() =>
            {
                Some(&AUTHORS_AND_PAGES)
            }
            _ => None,
        }
    }

    /// For records that do not show one page.
    fn evidence_of_title(&self, other: &Self) -> Option<&'static Evidence> {
        if self.title.is_notice != other.title.is_notice {
            return None;
        }
        let nearness = self.title.nearness(&other.title);
        if nearness > Nearness::Part {
            return None;
        }
        let authors = self.authors(other);
        let journals = self.journals(other);
        let volumes = self.volumes(other);
        let is_telling = self.title.is_telling() && other.title.is_telling();
        let is_in_one_volume = journals == Same && volumes == Same;
        let have_no_authors = self.record.authors.is_empty() && other.record.authors.is_empty();
        if authors == Different
            || (authors == Unknown && !have_no_authors && !(is_telling && is_in_one_volume))
        {
            return None;
        }
        let issues = Likeness::of(self.issue, other.issue);
        if issues == Different || self.pages(other) == Different {
            let may_be_one = is_telling && is_in_one_volume && authors == Same;
            return if may_be_one { self.evidence_elsewhere_in_volume(other, nearness) } else { None };
        }
        if nearness == Nearness::Part {
            return if is_telling && is_in_one_volume && authors == Same {
                Some(&NEAR_TITLE_AND_VOLUME)
            } else {
                None
            };
        }
        let is_of_one_year = self.years_apart(other).is_none_or(|years| years == 0);
        if !is_telling {
            let have_no_journal = self.journal.is_empty() && other.journal.is_empty();
            let is_one = (journals == Same || have_no_journal) && self.record.year == other.record.year;
            return if is_one { Some(&TITLE) } else { None };
        }
        if volumes == Same && (journals != Different || authors == Same) {
            return Some(&TITLE_AND_VOLUME);
        }
        let is_one = match journals {
            // A paper is online before it has a volume, but a yearly meeting may hear one talk twice.
            Same => is_of_one_year || self.volume.is_empty() != other.volume.is_empty(),
            Unknown => {
                is_of_one_year || (self.journal.is_empty() && other.journal.is_empty() && authors == Same)
            }
            // One database lists a talk apart from the article that it became, and two may name one meeting differently.
            Different => {
                is_of_one_year
                    && self.record.database != other.record.database
                    && are_alike(&self.journal, &other.journal)
            }
        };
        if is_one { Some(&TITLE) } else { None }
    }

    /// For records that differ in nothing but their issue or page.
    fn evidence_elsewhere_in_volume(&self, other: &Self, nearness: Nearness) -> Option<&'static Evidence> {
        let both = [self, other];
        let is_equal = nearness == Nearness::Equal;
        // An article that has a number of its own starts at page 1, and a database may give either.
        let is_numbered_otherwise =
            self.ends_with(other) || (is_equal && both.iter().any(|it| it.page == "1"));
        if is_numbered_otherwise && Likeness::of(self.issue, other.issue) != Different {
            return Some(&TITLE_AND_VOLUME);
        }
        // That page is an abstract of the paper, or a correction that is not marked as one.
        let has_single_page =
            both.iter().any(|it| it.last_page.is_some() && it.last_page == it.page.parse().ok());
        let is_study = both.iter().all(|it| it.record.authors.len() >= AUTHORS_OF_A_STUDY)
            && self.record.authors[0].resembles(&other.record.authors[0]);
        if is_equal && has_single_page && is_study { Some(&SHORT_VERSION) } else { None }
    }

    /// Whether the two records show that an identifier of both is not that of one paper. A DOI may be that of a book
    /// or a supplement, and an id may be a placeholder, or rounded by a spreadsheet. Where the titles alone differ,
    /// one may be translated.
    pub(super) fn shows_container(&self, other: &Self, identifier: &str) -> bool {
        let nearness = self.title.nearness(&other.title);
        let have_other_titles = matches!(nearness, Nearness::Related | Nearness::Different);
        let have_other_authors = self.authors(other) == Different;
        if identifier != self.doi {
            return have_other_titles && have_other_authors;
        }
        let pages = self.pages(other);
        let is_listed_apart = match self.ids(other) {
            Same => return have_other_titles && have_other_authors,
            Different => true,
            Unknown => self.record.database == other.record.database && pages != Same,
        };
        match nearness {
            _ if have_other_titles => have_other_authors || pages == Different || is_listed_apart,
            Nearness::Near => have_other_authors || pages == Different,
            _ => have_other_authors && pages == Different,
        }
    }
}
