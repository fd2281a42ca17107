//! Whether two records are copies of one paper, on the weight of their fields.

use super::names::{are_alike, is_acronym, starts_alike};
use super::titles::{Nearness, Title};
use crate::Record;
use crate::grouping::Likeness::{self, Different, Same, Unknown};
use crate::grouping::candidates::Keys;
use crate::grouping::{Comparison, Evidence, Strength};
use crate::text::{first_number, main_words, squeezed, start};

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

/// The letters of a surname, and of either end of a title, that copies are expected to share.
const SURNAME_START: usize = 4;
const TITLE_END: usize = 15;
/// Longer lists of authors are compared by their start.
const AUTHORS_COMPARED: usize = 8;
/// Shorter pieces, such as abstracts and letters, may share all their pages.
const PAGES_OF_AN_ARTICLE: u32 = 3;

/// A column keeps its title from issue to issue, but it has fewer authors than this.
const AUTHORS_OF_A_STUDY: usize = 3;

/// A record in the form in which it is compared.
pub(super) struct Described<'a> {
    record: &'a Record,
    /// In letters and digits alone. It is empty if the DOI is that of a container.
    pub(super) doi: String,
    title: Title,
    journal: String,
    volume: &'a str,
    issue: &'a str,
    page: &'a str,
    last_page: Option<u32>,
}

impl<'a> Described<'a> {
    pub(super) fn new(record: &'a Record) -> Self {
        let is_plain_number = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
        let page = first_number(&record.page);
        Self {
            record,
            doi: squeezed(&record.doi),
            title: Title::new(&record.title),
            journal: main_words(&record.journal),
            volume: first_number(&record.volume),
            // Supplements and double issues are written in too many ways.
            issue: if is_plain_number(&record.issue) { first_number(&record.issue) } else { "" },
            page: if page.is_empty() && is_roman(&record.page) { &record.page } else { page },
            last_page: last_page(page, first_number(&record.last_page)),
        }
    }

    pub(super) fn add_keys(&self, keys: &mut Keys) {
        for id in &self.record.ids {
            keys.add(id.to_lowercase());
        }
        if !self.doi.is_empty() {
            keys.add(&self.doi);
        }
        let letters = &self.title.letters;
        if letters.is_empty() {
            return;
        }
        // Some short titles, such as `Editorial`, are too common to be a key alone.
        keys.add((letters, if self.title.is_telling() { None } else { self.record.year }));
        let surname = self.record.authors.first().map(|author| squeezed(&author.surname)).unwrap_or_default();
        let surname = start(&surname, SURNAME_START);
        keys.add((surname, start(letters, TITLE_END)));
        keys.add((surname, &letters[letters.ceil_char_boundary(letters.len().saturating_sub(TITLE_END))..]));
        if !self.page.is_empty() {
            keys.add((self.record.year, self.volume, self.page));
            keys.add((surname, self.page));
        }
    }

    pub(super) fn comparison(&self, other: &Self) -> Comparison {
        let titles = match self.title.nearness(&other.title) {
            Nearness::Equal => Same,
            Nearness::Part | Nearness::Unknown => Unknown,
            _ => Different,
        };
        let years = match self.years_apart(other) {
            Some(0) => Same,
            Some(1) | None => Unknown,
            Some(_) => Different,
        };
        Comparison::of([
            self.ids(other),
            self.dois(other),
            titles,
            self.authors(other),
            years,
            self.journals(other),
            self.volumes(other),
            Likeness::of(self.issue, other.issue),
            self.pages(other),
        ])
    }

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

    /// Whether two records with one DOI show it to be that of a book or a supplement. Where the titles alone
    /// differ, one may be translated.
    pub(super) fn is_other_part_of_container(&self, other: &Self) -> bool {
        let ids = self.ids(other);
        let pages = self.pages(other);
        let authors = self.authors(other);
        let is_listed_apart =
            ids == Different || (self.record.database == other.record.database && pages != Same);
        match self.title.nearness(&other.title) {
            _ if ids == Same => false,
            Nearness::Related | Nearness::Different => {
                authors == Different || pages == Different || is_listed_apart
            }
            Nearness::Near => pages == Different || authors == Different,
            _ => pages == Different && authors == Different,
        }
    }

    fn ids(&self, other: &Self) -> Likeness {
        let others = &other.record.ids;
        Likeness::of_any(
            self.record.ids.iter().flat_map(|own| others.iter().map(|id| Likeness::of_ids(own, id))),
        )
    }

    /// Some exports cut a DOI at a sign, or add to it.
    fn dois(&self, other: &Self) -> Likeness {
        let is_cut = |short: &Self, long: &Self| {
            let rest = long.record.doi.get(short.record.doi.len()..).unwrap_or_default();
            long.doi.starts_with(&short.doi) && rest.starts_with(['(', '<', ';', '[', '&', '?', '#'])
        };
        Likeness::by(&self.doi, &other.doi, |_, _| is_cut(self, other) || is_cut(other, self))
    }

    /// The first author is the same, or else most of the others are, in any order.
    fn authors(&self, other: &Self) -> Likeness {
        let [own, others] =
            [self, other].map(|it| &it.record.authors[..it.record.authors.len().min(AUTHORS_COMPARED)]);
        let (Some(first), Some(other_first)) = (own.first(), others.first()) else { return Unknown };
        if first.resembles(other_first) {
            return Same;
        }
        let found = |own: &[crate::Author], others: &[crate::Author]| {
            own.iter().filter(|author| others.iter().any(|other| author.resembles(other))).count()
        };
        let shared = found(own, others).min(found(others, own));
        if 2 * shared > own.len().max(others.len()) { Same } else { Different }
    }

    fn years_apart(&self, other: &Self) -> Option<u16> {
        Some(self.record.year?.abs_diff(other.record.year?))
    }

    fn journals(&self, other: &Self) -> Likeness {
        let share_id = self.record.journal_ids.iter().any(|id| other.record.journal_ids.contains(id));
        Likeness::by(&self.journal, &other.journal, |a, b| share_id || starts_alike(a, b) || is_acronym(a, b))
    }

    /// Where a journal has no volumes, some databases write the year.
    fn volumes(&self, other: &Self) -> Likeness {
        let is_year = |it: &Self| it.record.year.is_some() && it.volume.parse().ok() == it.record.year;
        match Likeness::of(self.volume, other.volume) {
            Different if is_year(self) != is_year(other) => Unknown,
            likeness => likeness,
        }
    }

    fn ends_with(&self, other: &Self) -> bool {
        self.last_page.is_some() && self.last_page == other.last_page
    }

    /// One database may give the article's number where another gives its page.
    fn pages(&self, other: &Self) -> Likeness {
        const DIGITS_OF_A_PAGE: usize = 5;
        let [own, others] = [self, other].map(|it| it.page.len() > DIGITS_OF_A_PAGE);
        if own == others { Likeness::of(self.page, other.page) } else { Unknown }
    }
}

fn is_roman(page: &str) -> bool {
    page.bytes().all(|byte| b"ivxl".contains(&byte))
}

/// MEDLINE writes pages 240 to 243 as `240-3`.
fn last_page(first: &str, last: &str) -> Option<u32> {
    if last.is_empty() || first.is_empty() {
        return None;
    }
    format!("{}{last}", &first[..first.len().saturating_sub(last.len())]).parse().ok()
}
