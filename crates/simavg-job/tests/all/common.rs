//! Inputs and runs that several tests share.

use std::path::{Path, PathBuf};

use serde_json::Value;
use simavg_job::{Job, Outcome, Settings, Source};

pub fn job(given: Value) -> Job<'static> {
    let mut settings = Settings::default();
    for (name, value) in given.as_object().unwrap() {
        settings.set(name, value.clone()).unwrap();
    }
    Job::new(settings)
}

pub fn aggregate(sources: &[Source], settings: Value) -> Outcome {
    let job = job(settings);
    job.aggregate(job.read(sources).unwrap()).unwrap()
}

pub fn folder_of_case(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(name)
}

/// The layers of a folder in `tests/cases`, in the order of their names.
pub fn case(name: &str) -> Vec<Source> {
    let folder = folder_of_case(name);
    let mut files: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    files.retain(|file| !file.ends_with("classes.tsv"));
    files.sort();
    files.iter().map(Source::file).collect()
}

/// The text of a file that the outcome is saved as.
pub fn saved(outcome: &Outcome, file: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    Job::new(Settings::default()).save(outcome, &simavg_job::Output::new(folder.path())).unwrap();
    std::fs::read_to_string(folder.path().join(file)).unwrap()
}

pub fn says(outcome: &Outcome, code: &str) -> bool {
    outcome.summary().heading.messages.iter().any(|message| message.code() == code)
}

/// A made-up word for each number.
pub fn word(number: usize) -> String {
    const SYLLABLES: [&str; 10] = ["ba", "ko", "mi", "te", "lo", "vi", "zu", "ru", "pe", "na"];
    [100, 10, 1].map(|power| SYLLABLES[number / power % 10]).concat()
}

/// An invented paper. Authors, journals and references go by their numbers.
#[derive(Default)]
pub struct Paper {
    pub title: String,
    pub year: u16,
    pub journal: usize,
    pub authors: Vec<usize>,
    pub keywords: Vec<String>,
    pub references: Vec<usize>,
}

/// The papers as Scopus would export them.
pub fn export(papers: impl IntoIterator<Item = Paper>) -> Vec<Source> {
    let mut text = "Authors,Author(s) ID,Title,Year,Source title,Author Keywords,References,EID\n".to_owned();
    let list = |numbers: &[usize], spell: fn(usize) -> String| {
        numbers.iter().map(|&number| spell(number)).collect::<Vec<_>>().join("; ")
    };
    let reference = |work: usize| {
        format!(
            "R{0} B., On {0}, Bulletin {1}, {2}, pp. {2}-{3}, (2001)",
            word(work),
            word(work % 9),
            work + 1,
            work + 7
        )
    };
    for (number, paper) in papers.into_iter().enumerate() {
        text += &format!(
            "{},{},{} q{},{},Annals of {},{},\"{}\",2-s2.0-{}\n",
            list(&paper.authors, |author| format!("Q{} A.", word(author))),
            list(&paper.authors, |author| (1000 + author).to_string()),
            paper.title,
            word(number),
            paper.year.max(2000),
            word(paper.journal),
            paper.keywords.join("; "),
            list(&paper.references, reference),
            number + 1
        );
    }
    vec![Source::bytes("scopus.csv", text.into())]
}
