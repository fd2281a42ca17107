//! Who is who among the records of any exports.

use simavg_io::{Field, ReadOptions, Reading, Source, Unit, read_attributes, read_thesaurus};

use crate::support::{AS_IS, AUTHORS, PAPERS, Questions, case, read, read_text, text, try_read};

fn journals(names: &[&str], more: &str) -> usize {
    let records: String =
        names.iter().map(|name| format!("TY  - JOUR\nT2  - {name}\n{more}KW  - x\nER  - \n")).collect();
    read_text("a.ris", &records, AS_IS).nodes().len()
}

fn keeping_apart(names: &str, what: &str) -> Reading {
    read(names, |options| {
        options.unit = Unit::Papers;
        options.keep_apart = vec![what.into()];
    })
}

#[test]
fn spellings_of_a_work_and_of_a_keyword_are_one() {
    let found = read("reference-spellings.csv", PAPERS);
    assert_eq!((found.size("references"), found.size("keywords")), ((2, 3), (2, 3)));
    assert_eq!(
        found.layer("references").items(),
        ["Quill 2019, Stone Review 4: 11", "Quill 2019, Stone Review 4: 51"]
    );
    assert_eq!(found.merge_kinds, ["keywords", "references"]);
}

#[test]
fn a_merge_is_undone_by_its_name_or_its_kind() {
    let name = "reference-spellings.csv";
    let found = read(name, PAPERS);
    for ((merged, _), kind) in found.merges.iter().zip(&found.merge_kinds) {
        for what in [merged, kind] {
            let undone = keeping_apart(name, what);
            assert_eq!(
                (undone.size(kind), undone.merges.len(), undone.warnings.len()),
                ((3, 3), 1, 0),
                "{what}"
            );
        }
    }
    assert!(keeping_apart(name, "no such name").says("nothing-to-keep-apart"));
    let copies = "no-doi/scopus.csv no-doi/wos.txt";
    let found = read(copies, PAPERS);
    let copy = &found.merges[found.merge_kinds.iter().position(|kind| kind == "papers").unwrap()].0;
    assert_eq!(
        [
            found.nodes().len(),
            keeping_apart(copies, "records").nodes().len(),
            keeping_apart(copies, copy).nodes().len()
        ],
        [1, 2, 2]
    );
}

#[test]
fn copies_are_united() {
    let joined = read("two-databases/scopus.csv two-databases/wos.txt", PAPERS);
    assert_eq!((joined.size("references"), joined.size("authors")), ((2, 3), (2, 2)));
    assert_eq!(
        read("poorer-copy/savedrecs.txt poorer-copy/savedrecs(1).txt", AS_IS).size("keywords"),
        (2, 3)
    );
    assert_eq!(read("no-doi/scopus.csv no-doi/wos.txt", AUTHORS).nodes(), ["Author A. (1)"]);
}

#[test]
fn papers_that_only_look_alike_stay_apart() {
    let header = "Authors,Title,Year,Source title,Volume,Page start,DOI,EID\n";
    for rows in [
        "Orlo A.,Editorial,2020,Moss,4,1,,\nOrlo A.,Editorial,2020,Moss,4,90,,\n",
        "Orlo A.,On the growth of moss in old bogs,2020,Moss,,,10.9/a,\nOrlo A.,On the growth of moss in old bogs,2020,Moss,,,10.9/b,\n",
        "Orlo A.,On moss,2020,Bog Days,,,10.9/book,e1\nPell B.,On ferns,2020,Bog Days,,,10.9/book,e2\n",
    ] {
        assert_eq!(read_text("a.csv", &format!("{header}{rows}"), PAPERS).nodes().len(), 2, "{rows}");
    }
}

#[test]
fn a_reference_to_a_paper_of_the_corpus_has_its_name() {
    let works = r#"{"id":"W1","doi":"https://doi.org/10.9/a","publication_year":2019,"authorships":[{"raw_author_name":"Ana Quill"}],"primary_location":{"source":{"display_name":"Stone Review"}}}
{"id":"W2","title":"Two","referenced_works":["https://openalex.org/W1"]}"#;
    let citing = "FN Export\nPT J\nTI Three\nCR Quil A, 2019, STONE REV, DOI 10.9/A\nER\n";
    let found = try_read(&[text("a.jsonl", works), text("b.txt", citing)], PAPERS).unwrap();
    assert_eq!(
        (found.layer("references").items(), found.size("references").1),
        (&["Quill 2019, Stone Review".to_owned()][..], 2)
    );
}

#[test]
fn a_name_that_was_merged_away_stays_known() {
    let found = read("merged-name/scopus.csv merged-name/editors.csv", AS_IS);
    assert_eq!(found.nodes(), ["Bulletin", "Probes (Utopia)"]);
    let table = read_attributes(&text("a.csv", "journal,rank\nPROBES,1\n"), &ReadOptions::default()).unwrap();
    let mut columns = Vec::new();
    table.with_aliases(&found.aliases).attach(&found.nodes(), &mut columns).unwrap();
    assert_eq!(columns[0].values(), ["", "1"]);

    let dropped =
        read("merged-name/scopus.csv", |options| options.thesaurus = vec![("probes".into(), String::new())]);
    assert_eq!(dropped.nodes(), ["Bulletin"]);
    let entries =
        read_thesaurus(&Source::file(case("thesaurus-authors/thesaurus.txt")), &ReadOptions::default())
            .unwrap();
    assert_eq!(
        read("thesaurus-authors/scopus.csv", |options| options.thesaurus = entries).size("authors"),
        (1, 2)
    );
}

#[test]
fn namesakes_stay_apart_unless_asked() {
    assert_eq!(read("wos-homonyms.txt", AS_IS).size("authors"), (2, 2));
    assert_eq!(read("wos-homonyms.txt", |options| options.match_initials = true).size("authors"), (1, 2));
}

#[test]
fn spellings_of_a_journal_are_one() {
    assert_eq!(read("ampersand-wos.txt ampersand-scopus.csv", AS_IS).nodes().len(), 1);
    let abbreviated = read("scopus-abbreviated.csv", AS_IS);
    assert_eq!((abbreviated.size("cited-journals").0, abbreviated.merges.len()), (1, 2));
    assert!(read("typo-blocks.csv", AS_IS).size("cited-journals").0 <= 2);
    let full = "Northern Journal of Operational Botany";
    assert_eq!(journals(&[full, full, "North J Oper Bot", "Northern Journal of Operation Botany"], ""), 2);
    assert_eq!(journals(&["Moss Letters", "Lettres des Mousses"], "SN  - 1234-5678\n"), 1);
}

#[test]
fn journals_stay_apart_on_a_doubt() {
    for names in [
        &["Physical Review A", "Physical Review Applied"][..],
        &["J. Bot.", "Journal of Botany", "Journal of Botanics"],
        &["Energy", "Energy Policy"],
        &["Moss 1", "Moss 100"],
        &["J Org Chem", "J Organomet Chem"],
    ] {
        assert_eq!(journals(names, ""), names.len(), "{names:?}");
    }
    assert_eq!(journals(&["Moss 2019", "Moss 2020"], "SN  - 1234-5678\n"), 2);
    assert_eq!(journals(&["On Moss", "On Ferns"], "SN  - 12345678 (ISSN); 9780000000002 (ISBN)\n"), 2);
    assert_eq!(read("series-issn.ris", AS_IS).nodes().len(), 2);
}

const TALKS: &str = "Authors,Title,Year,Source title,Cited by,Abstract,Author Keywords
Orlo A.,The mosses of bogs,2001,Moss,3,They grow. © 2001 Bog Press,peat; moss
Orlo A.,On a moss,2005,Moss,4,,peat
Pell B.,Kites,2009,Kite,,,wind
";

#[test]
fn any_field_is_the_nodes_or_a_layer() {
    let found = read_text("a.csv", TALKS, |options| {
        options.unit = Unit::Keywords;
        options.fields = vec![Field::Papers, Field::Journals, Field::Words];
    });
    assert_eq!(found.nodes(), ["moss", "peat", "wind"]);
    assert_eq!((found.size("papers"), found.size("journals")), ((3, 4), (2, 3)));
    assert_eq!(found.layer("words").items(), ["bogs", "grow", "kites", "moss"]);
    let cocited =
        read("two-databases/scopus.csv two-databases/wos.txt", |options| options.unit = Unit::References);
    assert_eq!(cocited.nodes(), ["Elder 2001, Ann Moss", "Other 2005, Peat Letters"]);
}

#[test]
fn years_and_papers_narrow_a_corpus_and_the_tables_beside_it() {
    let early = read_text("a.csv", TALKS, |options| options.years = "-2005".parse().ok());
    let mut columns = Vec::new();
    early.attributes.attach(&early.nodes(), &mut columns).unwrap();
    let values: Vec<_> =
        columns.iter().map(|column| format!("{}={}", column.name(), column.values().join(","))).collect();
    assert_eq!(values, ["papers=2", "mean_year=2003.0", "citations=7", "short_label=Moss"]);

    let sources = [text("a.csv", TALKS), text("boards.csv", "journal,editor\nMOSS,x\nKite,x\nFern,x\n")];
    assert_eq!(try_read(&sources, |options| options.min_papers = Some(2)).unwrap().nodes(), ["Moss"]);
    let refusal = try_read(&sources, |options| options.years = "2010-".parse().ok()).unwrap_err();
    assert!(refusal.to_string().contains("within 2001-2009"));
}
