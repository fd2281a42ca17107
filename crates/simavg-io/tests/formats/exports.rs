//! Each database's exports.

use std::io::Write;

use simavg_io::{Field, Source};

use crate::support::{AS_IS, AUTHORS, Change, PAPERS, Questions, case, read, read_text, text, try_read};

const CITED_JOURNALS: Change = |options| options.fields = vec![Field::CitedJournals];

#[test]
fn two_journals_share_an_author_in_every_export() {
    let names = "lens.csv openalex-2026.csv openalex.csv openalex.jsonl pubmed.csv pubmed.nbib records.bib records.ris \
        embase.csv zotero.csv publish-or-perish.csv pubmed.xml openalex-nested.csv";
    for name in names.split(' ') {
        let plain = std::fs::read_to_string(case(name)).unwrap();
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
        write!(encoder, "\u{feff}{}", plain.replace('\n', "\r\n")).unwrap();
        for source in [text(name, &plain), Source::bytes("part_000.gz", encoder.finish().unwrap())] {
            let found = try_read(&[source], |options| options.fields = vec![Field::Authors]).unwrap();
            let nodes = found.nodes();
            assert_eq!(nodes.iter().map(|node| &node[..4]).collect::<Vec<_>>(), ["Kite", "Moss"], "{name}");
            assert!(found.similarity(&nodes[0], &nodes[1]) > 0.49, "{name}");
        }
    }
}

#[test]
fn exports_give_their_items_and_links() {
    for (name, change, nodes, layer, size) in [
        ("dimensions.csv", AS_IS, 2, "cited-journals", (1, 2)),
        ("author-email.txt", AS_IS, 2, "authors", (1, 2)),
        ("endnote-keywords.ris", AS_IS, 2, "keywords", (4, 5)),
        ("bibliometrix-none.csv", PAPERS, 3, "references", (1, 1)),
        ("bibliometrix-merged.csv", AS_IS, 3, "cited-journals", (2, 3)),
        ("bib-lost.bib", AS_IS, 3, "authors", (3, 3)),
        ("bib-string.bib", AS_IS, 3, "authors", (3, 3)),
        ("bibtex-names.bib", AS_IS, 2, "authors", (3, 4)),
        ("bib-concat-last.bib", AS_IS, 1, "authors", (1, 1)),
        ("bib-and.bib", AUTHORS, 3, "authors", (3, 9)),
        ("bib-accents.bib", AUTHORS, 6, "authors", (6, 36)),
        ("openalex-placeholders.jsonl", AS_IS, 2, "authors", (2, 2)),
        ("openalex-raw-names.jsonl", AS_IS, 2, "authors", (2, 3)),
        ("openalex-page-and-work.jsonl", AS_IS, 3, "authors", (1, 3)),
        ("openalex-pandas.csv", AS_IS, 4, "references", (4, 5)),
        ("export-as-table.csv", AUTHORS, 5, "authors", (5, 11)),
        ("unhelpful-refusal.csv", AS_IS, 2, "keywords", (2, 3)),
        ("embase.csv", AS_IS, 2, "keywords", (3, 4)),
        ("pubmed.xml", AS_IS, 2, "references", (1, 2)),
        ("pubmed.xml", AS_IS, 2, "keywords", (2, 3)),
    ] {
        let found = read(name, change);
        assert_eq!((found.nodes().len(), found.size(layer)), (nodes, size), "{name}");
    }
    assert_eq!(
        read("bibliometrix-merged.csv", AS_IS).layer("cited-journals").items(),
        ["annals of moss", "tide research"]
    );
    assert_eq!(read("initial-first.csv", PAPERS).nodes(), ["Orlo 2024 On moss", "Penn 2023 On kites"]);
    assert_eq!(read("openalex-placeholders.jsonl", AS_IS).layers.len(), 1);
    assert!(read("openalex-raw-names.jsonl", AS_IS).says("cut-authors"));
}

#[test]
fn references_name_their_journals() {
    for (name, a, b, right) in [
        ("scopus-issue-letter.csv", "Moss Letters", "Kite Studies", 0.0),
        ("bibliometrix.csv", "MOSS LETTERS", "KITE STUDIES", 0.5f64.sqrt()),
        ("scopus-extra-cell.csv", "Moss Letters", "Kite Studies", 1.0),
        ("source-only.csv", "Moss Letters", "Kite Studies", 0.5f64.sqrt()),
    ] {
        assert!((read(name, CITED_JOURNALS).similarity(a, b) - right).abs() < 1e-9, "{name}");
    }
    let (items, links) = read("scopus-undefined.csv", PAPERS).size("references");
    assert_eq!(items, links);
}

#[test]
fn bibtex_is_read_by_its_grammar() {
    let entries = r#"
        % @article{out, author={Gone, Al}, journal={Commented}}
        @preamble{"\newcommand{\x}{y}"} @comment{ @article{hidden, author={Gone, Al}, journal={Hidden}} }
        @STRING(of = " of ")
        @Article ( k(1) , AUTHOR = "Mar{\'\i}a van der Pell and others", journal = "Annals" # of # {{M}oss \& \emph{Peat}}, )
        @inproceedings{part, author = {van der Pell, Jr., María}, crossref = {WHOLE}, note = {C:\}}
        @proceedings{whole, title = {Bog Days}, abstract = {a stray } brace},
          year = 2001}
    "#;
    let found = read_text("a.bib", entries, AS_IS);
    assert_eq!(
        (found.nodes(), found.size("authors")),
        (vec!["Annals of Moss & Peat".into(), "Bog Days".into()], (1, 2))
    );

    let refusal = |content: &str| try_read(&[text("a.bib", content)], AS_IS).unwrap_err().to_string();
    assert!(
        refusal("@article{a, title={One}}\n@article{b, title={T{wo}}\n@article{c, title={Three}}}")
            .contains("line 2")
    );
    assert!(refusal("@article{a, title={One}\n@article{b, title={Two}}").contains("line 1"));
    assert!(
        refusal(&format!("@string{{a={{xx}}}}{}", "@string{a = a # a}".repeat(60))).contains("grow past")
    );
}

#[test]
fn an_unknown_export_gets_a_warning_and_advice_that_works() {
    let rows = "One,Orlo A.; Pell B.,Moss Letters,2020\nTwo,Pell B.,Kite Studies,2021\n";
    assert!(
        read_text("a.csv", &format!("Paper title,Creators,Venue,Year\n{rows}"), AS_IS).says("unknown-export")
    );
    assert_eq!(
        read_text("a.csv", &format!("Title,Authors,Source title,Year\n{rows}"), AS_IS).size("authors"),
        (2, 3)
    );
    assert!(
        read_text("a.csv", "journal,author,country\nMoss,Orlo,X\nKite,Orlo,Y\n", AS_IS).warnings.is_empty()
    );
}

#[test]
fn reference_lists_of_one_length_look_cut_off() {
    let is_cut = |length: fn(usize) -> usize| {
        let work = |at: usize| {
            let cited: Vec<String> = (0..length(at)).map(|work| format!("W{work}")).collect();
            format!("{{\"id\":\"W{at}\",\"referenced_works\":{cited:?}}}\n")
        };
        read_text("works.jsonl", &(0..30).map(work).collect::<String>(), PAPERS).says("cut-references")
    };
    assert!(is_cut(|at| if at < 25 { 10 } else { 3 }) && !is_cut(|at| at));
}
