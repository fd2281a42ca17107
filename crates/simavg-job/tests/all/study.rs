//! Countries, institutions, cited authors, the overview and the overlay.

use std::collections::BTreeMap;

use serde_json::{Value, json};
use simavg_io::Field;
use simavg_job::{Outcome, Periods, Source};

use crate::common::*;

const SCOPUS: &str = "\
Authors,Title,Year,Source title,Cited by,DOI,Affiliations,Author Keywords,Index Keywords,EID
Orlo A.,Moss on northern roofs,2019,Moss Letters,10,10.5555/1,\"Dept. of Moss, University of Peat, Leeds, United Kingdom; Fern University, Wuhan, China\",moss; roofs,article; human,2-s2.0-1
Orlo A.; Quill B.,Ferns in deep shade,2020,Fern Review,5,10.5555/2,\"School of Ferns, University of Peat, Leeds, United Kingdom; University of Peat, Dept. of Shade, Leeds, United Kingdom\",fern; moss,article,2-s2.0-2
Quill B.,Lichen as a clock,2020,Fern Review,0,10.5555/3,\"University of Peat, Amherst, MA 01003, United States; Fern University, Wuhan, China\",lichen; fern,article,2-s2.0-3
Tarn C.,Notes from nowhere,2021,Moss Letters,2,10.5555/4,,roofs; lichen,article,2-s2.0-4
";

const WEB_OF_SCIENCE: &str = "\
FN Clarivate Analytics Web of Science
VR 1.0
PT J
AU Orlo, A
TI Moss on northern roofs
SO MOSS LETTERS
C1 [Orlo, Ana] Univ Peat, Dept Moss, Leeds, W Yorkshire, England.
   [Orlo, Ana] Fern Univ, Wuhan 430205, Peoples R China.
CR LANDIS JR, 1977, BIOMETRICS, V33, P159
   Quill AB, 2001, MOSS LETT, V3, P10, DOI 10.5555/q
   Quill AB, 2003, MOSS LETT, V5, P20
   Tarn C, 2005, MOSS LETT, V7, P30
TC 12
PY 2019
DI 10.5555/1
UT WOS:1
ER

PT J
AU Wick, D
TI Peat under the snow
SO FERN REVIEW
C1 [Wick, Dan] Univ Peat, Leeds, England.
   [Wick, Dan] Bog Inst, Glasgow, Scotland.
CR Quill A, 2001, MOSS LETT, V3, P10, DOI 10.5555/q
   Tarn CE, 2011, FERN REV, V9, P40
   [Anonymous], 2000, ANNUAL REPORT
TC 1
PY 2021
DI 10.5555/5
UT WOS:2
ER

EF
";

fn scopus() -> Source {
    Source::bytes("scopus.csv", SCOPUS.into())
}

fn web_of_science() -> Source {
    Source::bytes("savedrecs.txt", WEB_OF_SCIENCE.into())
}

/// Each node with its number of papers, in the order of the labels.
fn papers_of_nodes(sources: &[Source], settings: Value) -> String {
    let outcome = aggregate(sources, settings);
    let attributes = outcome.attributes();
    let papers = attributes.iter().find(|it| it.name() == "papers").unwrap().values();
    let sorted: BTreeMap<_, _> = outcome.nodes().iter().zip(papers).collect();
    sorted.iter().map(|(node, papers)| format!("{node} {papers}")).collect::<Vec<_>>().join("; ")
}

fn text_of(outcome: &Outcome, code: &str) -> String {
    outcome.summary().heading.messages.iter().find(|it| it.code() == code).unwrap().text().into()
}

#[test]
fn a_paper_counts_once_for_each_country_whatever_the_database_calls_it() {
    let both = [scopus(), web_of_science()];
    let settings = json!({"unit": "countries"});
    assert_eq!(papers_of_nodes(&both, settings.clone()), "China 2; United Kingdom 3; United States 1");
    let outcome = aggregate(&both, settings);
    assert!(text_of(&outcome, "addresses").starts_with("4 of the 5 papers (80%)"));
    assert!(outcome.summary().community_names[0].starts_with("United Kingdom"));
}

#[test]
fn institutions_are_merged_only_on_evidence() {
    let unit = || json!({"unit": "institutions"});
    assert_eq!(
        papers_of_nodes(&[scopus(), web_of_science()], unit()),
        "Bog Inst 1; Fern University 2; University of Peat (United Kingdom) 3; University of Peat (United States) 1"
    );
    let without_copy =
        WEB_OF_SCIENCE.replace("10.5555/1", "10.5555/9").replace("Moss on northern roofs", "Bogs");
    let apart = papers_of_nodes(&[scopus(), Source::bytes("savedrecs.txt", without_copy.into())], unit());
    assert!(
        apart.contains("Univ Peat 2") && apart.contains("University of Peat (United Kingdom) 2"),
        "{apart}"
    );
}

#[test]
fn unified_names_come_before_addresses() {
    let unified = WEB_OF_SCIENCE.replace("TC 1\n", "C3 University of Peat; Scottish Bog Trust\nTC 1\n");
    assert_eq!(
        papers_of_nodes(&[Source::bytes("savedrecs.txt", unified.into())], json!({"unit": "institutions"})),
        "Fern Univ 1; Scottish Bog Trust 1; University of Peat 2"
    );
}

#[test]
fn every_format_gives_its_addresses() {
    let openalex = |number: usize, code: &str| {
        let institution = json!({"id": format!("https://openalex.org/I{number}"), "display_name": "Peat", "country_code": code});
        let author = json!({"author": {"display_name": "Ana Orlo"}, "institutions": [institution]});
        json!({"id": format!("https://openalex.org/W{number}"), "title": word(number), "authorships": [author]})
    };
    let two = |record: &dyn Fn(usize, &str) -> String| {
        record(1, "Peat University, Oslo, Norway") + &record(2, "Fern University, Boston, MA, USA")
    };
    let exports = [
        ("works.json", json!([openalex(1, "NO"), openalex(2, "US")]).to_string()),
        (
            "pubmed.txt",
            two(&|n, at| {
                format!("PMID- {n}\nTI  - {}\nAU  - Orlo A\nAD  - {at}. a@example.org\n\n", word(n))
            }),
        ),
        (
            "any.ris",
            two(&|n, at| format!("TY  - JOUR\nTI  - {}\nAU  - Orlo, A.\nAD  - {at}\nER  - \n", word(n))),
        ),
        (
            "any.bib",
            two(&|n, at| {
                format!(
                    "@article{{k{n},\ntitle={{{}}},\nauthor={{Orlo, A.}},\naffiliation={{{at}}}\n}}\n",
                    word(n)
                )
            }),
        ),
    ];
    for (name, text) in exports {
        let found = papers_of_nodes(&[Source::bytes(name, text.into())], json!({"unit": "countries"}));
        assert_eq!(found, "Norway 1; United States 1", "{name}");
    }
}

#[test]
fn cited_authors_with_fewer_initials_need_a_work_in_common() {
    let found = papers_of_nodes(&[web_of_science()], json!({"unit": "cited-authors"}));
    assert_eq!(found, "Landis JR 1; Quill AB 2; Tarn C 1; Tarn CE 1");
}

#[test]
fn only_the_preset_leaves_the_index_terms_out() {
    let own = "fern 2; lichen 2; moss 2; roofs 2";
    let nodes = |settings: Value| papers_of_nodes(&[scopus()], settings);
    assert_eq!(nodes(json!({"unit": "author-keywords"})), own);
    assert_eq!(nodes(json!({"unit": "index-keywords"})), "article 4; human 1");
    assert_eq!(nodes(json!({"unit": "keywords", "preset": "auto"})), own);
    assert!(nodes(json!({"unit": "keywords"})).starts_with("article 4"));
    let overruled =
        json!({"unit": "keywords", "preset": "auto", "fields": ["authors", "references", "keywords"]});
    assert!(nodes(overruled).starts_with("article 4"));
}

#[test]
fn the_overview_counts_each_paper_once_with_its_largest_count_of_citations() {
    let outcome = aggregate(&[scopus(), web_of_science()], json!({"groups": 2}));
    let overviews = outcome.overviews();
    let (all, of_communities) = overviews.split_first().unwrap();
    assert_eq!(all.years, BTreeMap::from([(2019, 1), (2020, 2), (2021, 2)]));
    let countries = all.rankings.iter().find(|it| it.field == Field::Countries).unwrap();
    let rows: Vec<_> =
        countries.leaders.iter().map(|it| (it.label.as_str(), it.papers, it.citations)).collect();
    assert_eq!(
        rows,
        [("United Kingdom", 3, Some(18)), ("China", 2, Some(12)), ("United States", 1, Some(0))]
    );
    let mut own: Vec<usize> = of_communities.iter().map(|it| it.papers).collect();
    own.sort_unstable();
    assert_eq!(own, [2, 3]);

    let recent = aggregate(&[scopus(), web_of_science()], json!({"years": "2020-"}));
    assert_eq!(recent.overviews()[0].papers, 4);
    assert!(aggregate(&case("methods-omit-transform"), json!({})).overviews().is_empty());
}

#[test]
fn numbers_get_a_colour_bar_and_an_unknown_attribute_is_refused() {
    let coloured = aggregate(&[scopus()], json!({"unit": "author-keywords", "color_by": "mean_year"}));
    assert!(coloured.svg().contains("Colour: mean_year") && coloured.svg().contains("colour-bar"));
    assert!(!aggregate(&[scopus()], json!({"unit": "author-keywords"})).svg().contains("colour-bar"));
    assert!(aggregate(&[scopus()], json!({"color_by": "strength"})).svg().contains("Colour: strength"));

    let job = job(json!({"color_by": "mean_age"}));
    let refusal = job.read(&[scopus()]).and_then(|input| job.aggregate(input)).unwrap_err().to_string();
    assert!(refusal.contains("mean_age") && refusal.contains("mean_year"), "{refusal}");
}

#[test]
fn each_period_takes_its_own_names() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("names.csv");
    let evolve = |rows: &str| {
        std::fs::write(&file, format!("period,community,name\n{rows}")).unwrap();
        let periods: Periods = "2019-2020,2021".parse().unwrap();
        job(json!({"unit": "author-keywords", "names": file})).evolve(&[scopus()], Some(&periods))
    };
    let evolution = evolve("2021,1,Late work\n").unwrap();
    let first_names: Vec<_> =
        evolution.outcomes().iter().map(|it| &it.summary().community_names[0]).collect();
    assert!(first_names[0] != "Late work" && first_names[1] == "Late work");
    assert!(evolve("1999,1,Early work\n").unwrap_err().to_string().contains("2019-2020"));
}

#[test]
fn each_record_is_traced_to_its_paper_whatever_file_it_is_in() {
    let header = "Authors,Title,Year,Source title,DOI,Author Keywords,EID\n";
    let [rain, soil, old] = [("Rain", 2020, 1), ("Soil", 2021, 2), ("Seed", 1999, 3)]
        .map(|(title, year, id)| format!("Qa B.,{title},{year},Annals,10.5555/{id},farms,2-s2.0-{id}\n"));
    let sources = [format!("{header}{soil}{old}{rain}"), format!("{header}{rain}")]
        .map(|text| simavg_job::Source::bytes("scopus.csv", text.into()));
    let job = crate::common::job(json!({"unit": "papers", "years": [2020, 2021], "metric": "frobenius"}));
    let folder = tempfile::tempdir().unwrap();
    let mut output = simavg_job::Output::new(folder.path());
    output.export = vec![simavg_job::Export::Records];
    job.save(&job.aggregate(job.read(&sources).unwrap()).unwrap(), &output).unwrap();
    assert_eq!(
        std::fs::read_to_string(folder.path().join("records.csv")).unwrap(),
        "source,record,node,community\n1,1,Qa B. 2021 Soil,1\n1,2,,\n1,3,Qa B. 2020 Rain,1\n2,1,Qa B. 2020 Rain,1\n"
    );
}
