//! Merges that need evidence, and fields that are easy to misread. Each kind is tried in several formats.

use simavg_io::{Field, Reading, Unit};

use crate::support::{AS_IS, AUTHORS, PAPERS, Questions, read, read_text, text, try_read};

/// An export of Web of Science in which each paper cites one of these.
fn citing(references: &[&str]) -> String {
    let record = |(number, cited): (usize, &&str)| {
        format!("PT J\nTI Paper {number}\nSO MOSS\nUT WOS:{number}\nCR {cited}\nER\n")
    };
    format!("FN Export\nVR 1.0\n{}", references.iter().enumerate().map(record).collect::<String>())
}

fn works(references: &[&str]) -> (usize, usize) {
    read_text("a.txt", &citing(references), PAPERS).size("references")
}

fn cited_journals(references: &[&str]) -> Vec<String> {
    read_text("a.txt", &citing(references), AS_IS).layer("cited-journals").items().into()
}

/// Records in RIS, whose lines are given with `|` between.
fn ris(records: &[&str]) -> String {
    let line = |line: &str| format!("{}  - {}\n", &line[..2], &line[3..]);
    let record = |lines: &&str| {
        format!("TY  - JOUR\n{}KW  - x\nER  - \n", lines.split('|').map(line).collect::<String>())
    };
    records.iter().map(record).collect()
}

fn papers(records: &[&str]) -> usize {
    read_text("a.ris", &ris(records), PAPERS).nodes().len()
}

fn merges_of(found: &Reading, kind: &str) -> Vec<(String, String)> {
    let of_kind = found.merges.iter().zip(&found.merge_kinds).filter(|(_, own)| *own == kind);
    of_kind.map(|(merge, _)| merge.clone()).collect()
}

#[test]
fn a_doi_keeps_its_semicolon() {
    assert_eq!(
        read("doi-semicolon/savedrecs.txt", |options| options.unit = Unit::References).nodes().len(),
        6
    );
    for (ending, between) in [("CO;2", "; "), ("CO;2", ";"), ("CO;2-X", ";"), ("CO; 2-X", "; ")] {
        for marks in ["[10:AB]", "&lt;10:AB&gt;"] {
            let cell = format!(
                "ORLO A, 2000, MOSS, V1, P10, DOI 10.5555/1(2000){marks}2.0.{ending}{between}1990, FERN, V4, P2"
            );
            let found = read_text("a.csv", &format!("PT,TI,UT,CR\nJ,One,1,\"{cell}\"\n"), PAPERS);
            assert_eq!(found.layer("references").items(), ["Fern 1990", "Orlo 2000, Moss"], "{cell}");
        }
    }
    let cited = "[Orlo, Ana]|[ur.1]|Moss|2000|1|2|10-19|10.5555/1(2000)[10:AB]2.0.CO;2|pub.7|3";
    let table = format!(
        "Publication ID,Title,PubYear,Cited references\npub.1,One,2020,\"{cited};{}\"\n",
        cited.replace("pub.7", "pub.8").replace("10:AB", "30:CD")
    );
    assert_eq!(read_text("a.csv", &table, PAPERS).size("references"), (2, 2));
}

#[test]
fn a_second_title_is_the_journal_only_where_nothing_else_is() {
    assert_eq!(read("ris-original-title/a.ris", AS_IS).nodes(), ["Annals of Peat", "Revista de Musgos"]);
    for lines in [
        "T2 Moss Letters",
        "T2 Moss Letters|JO Moss Lett.",
        "T2 Special issue on ferns|JO Moss Letters",
        "JF Moss Letters.Conference: 6th Bog Days, Utopia",
    ] {
        assert_eq!(
            read_text("a.ris", &ris(&[lines]), |options| options.fields = vec![Field::Keywords]).nodes(),
            ["Moss Letters"]
        );
    }
}

#[test]
fn an_abbreviation_needs_evidence() {
    assert_eq!(read("abbreviation-swallowed/a.txt", AS_IS).size("cited-journals"), (2, 2));
    assert_eq!(merges_of(&read("typo-takes-over/a.csv", AS_IS), "cited-journals"), []);
    assert_eq!(
        cited_journals(&["Orlo A, 2019, MOSS REV, V4, P1", "Penn B, 1970, MOSSOL REV, V4, P1"]).len(),
        2
    );
    let [short, full] = ["Orlo A, 2019, MOSS REV, V44, P1", "Penn B, 2015, Mossology Review, V40, P1"];
    assert_eq!(cited_journals(&[short, short, full]), ["moss rev"]);
    assert_eq!(cited_journals(&[short, full, full]), ["mossology review"]);
    assert_eq!(
        cited_journals(&[&format!("{short}, DOI 10.5551/a"), &format!("{full}, DOI 10.5552/b")]).len(),
        2
    );
}

#[test]
fn a_few_miscited_works_do_not_join_two_journals() {
    let old = (1950..1960).map(|year| format!("Orlo A, {year}, MOSS REV, V{}, P1", year - 1900));
    let new = |name: &'static str| {
        (2000..2003).map(move |year| format!("Penn B, {year}, {name}, V{}, P1", year - 1970))
    };
    let more = (2004..2020).map(|year| format!("Quill C, {year}, MOSS REV B, V{}, P1", year - 1970));
    let all: Vec<String> = old.chain(new("MOSS REV")).chain(new("MOSS REV B")).chain(more).collect();
    assert_eq!(cited_journals(&Vec::from_iter(all.iter().map(String::as_str))), ["moss rev", "moss rev b"]);
}

#[test]
fn an_issn_parts_journals_unless_it_is_that_of_a_series() {
    assert_eq!(read("two-issns/a.csv", AS_IS).nodes().len(), 2);
    assert_eq!(read("series-issn/lens.csv", AS_IS).nodes().len(), 3);
    let journals = |records: &[&str]| read_text("a.ris", &ris(records), AS_IS).nodes().len();
    assert_eq!(journals(&["T2 Tidal Energy|SN 1111-2222", "T2 Robots in the Orchard|SN 1111-2222"]), 2);
    let [short, full] = ["T2 Moss Policy|PY 2016|VL 4", "T2 Mosscare Policy|PY 2016|VL 4"];
    assert_eq!(journals(&[short, full]), 1);
    assert_eq!(journals(&[&format!("{short}|SN 1111-1119"), &format!("{full}|SN 2222-2227")]), 2);
}

#[test]
fn a_doi_of_a_container_joins_nothing() {
    assert_eq!(read("supplement-doi/a.ris", PAPERS).nodes().len(), 3);
    let knee = "AU Orlo, A.|TI Knee pain in peat cutters|PY 2019|DO 10.5551/s|SP S12";
    assert_eq!(papers(&[knee, knee, "AU Orlo, A.|TI Rash after handling ferns|PY 2019|DO 10.5551/s"]), 2);
    assert_eq!(papers(&[knee, "AU Orlo, A.|TI Dolor de rodilla|DO https://doi.org/10.5551%2Fs|SP S12"]), 1);
    assert_eq!(
        works(&["Orlo A, 2019, MOSS, V2, P12, DOI 10.5551/s", "Penn B, 2019, MOSS, V2, P48, DOI 10.5551/s"]),
        (2, 2)
    );
}

#[test]
fn an_id_that_a_spreadsheet_rounded_joins_nothing() {
    let table = "PT,AU,TI,UT\nJ,\"Orlo, A\",Knee pain,3.9E+11\nJ,\"Penn, B\",Rash,3.9E+11\nJ,\"Penn, B\",Sleep,3.9E+11\n";
    assert_eq!(read_text("a.csv", table, PAPERS).nodes().len(), 3);
}

#[test]
fn records_are_one_on_the_weight_of_their_fields() {
    for (case, count) in
        [("record-elsewhere/a.ris", 2), ("title-suffix/a.ris", 1), ("all-databases/a.txt", 1)]
    {
        assert_eq!(read(case, PAPERS).nodes().len(), count, "{case}");
    }
    let title = "Colour of moss on wet stones in winter";
    let known = format!("AU Orlo, Ana|TI {title}|PY 2010|T2 Moss Letters|VL 20|IS 2|SP 809|EP 815");
    for (other, count) in [
        ("AU Orlo A|TI Color of moss on wet stones in winter|PY 2009|T2 Moss Lett".into(), 1),
        ("AU Orlo A|TI Moss on wet stones: a colour survey|PY 2010|T2 Moss Lett|VL 20|SP 809".into(), 1),
        ("AU Orlo A|TI El color del musgo|PY 2010|T2 Moss Lett|VL 20|SP 809-15".into(), 1),
        ("AU Orlo A|TI Ferns in shade|PY 2010|T2 Moss Lett|VL 20|SP 809".into(), 2),
        (format!("AU Penn B|TI {title}|PY 2010|T2 Moss Letters|VL 20|SP 809"), 2),
        (format!("AU Orlo A|TI {title}|PY 2010|T2 Fern Notes"), 2),
        (format!("AU Orlo A|TI {title}|PY 2010|T2 Moss Letters|VL 20|IS 3"), 2),
        (format!("AU Orlo A|TI {title}|PY 2010|T2 Moss Letters|VL 20|SP 990"), 2),
        (format!("AU Orlo A|TI Erratum: {title}|PY 2010|T2 Moss Letters|VL 20"), 2),
    ] {
        assert_eq!(papers(&[&known, &other]), count, "{other}");
    }
}

#[test]
fn a_vague_member_is_no_bridge() {
    assert_eq!(read("book-bridge/a.txt", PAPERS).size("references"), (2, 3));
    // It counts for each of the two.
    assert_eq!(
        works(&["Orlo A, 2000, MOSSY STONES", "Orlo A, 2000, MOSSY WALLS", "Orlo A, 2000, MOSSY"]),
        (2, 4)
    );
    let vague = "AU Orlo, A.|TI Peat prevents early cracks in garden walls|PY 2011";
    assert_eq!(papers(&[vague, &format!("{vague}|DO 10.5551/a")]), 1);
    assert_eq!(papers(&[vague, &format!("{vague}|DO 10.5551/a"), &format!("{vague}|DO 10.5551/b")]), 3);
}

#[test]
fn references_without_a_page_are_told_apart_by_the_rest() {
    assert_eq!(read("pageless-references/a.csv", PAPERS).size("references"), (2, 2));
    for (other, count) in [
        ("Orlo, A., Penn, B., (2012) Moss Rev. B, 85 (11)", 2),
        ("Orlo A., Rusk D., Moss Rev. B, 85, (2012)", 2),
        ("Orlo A., Et al., Moss Rev. B, 85, (2012)", 1),
    ] {
        let table = format!(
            "Authors,Title,Source title,References\nA A.,One,M,\"Orlo A., Penn B., Moss Rev. B, 85, 2, (2012)\"\nB B.,Two,M,\"{other}\"\n"
        );
        assert_eq!(read_text("a.csv", &table, PAPERS).size("references"), (count, 2), "{other}");
    }
}

#[test]
fn a_name_in_two_scripts_is_its_latin_form() {
    let found = read("bilingual-reference/a.txt", |options| {
        options.unit = Unit::Papers;
        options.fields = vec![Field::References, Field::CitedJournals];
    });
    assert_eq!([found.size("references"), found.size("cited-journals")], [(1, 2); 2]);
    assert_eq!(found.layer("cited-journals").items(), ["acta muscorum"]);
}

#[test]
fn a_full_name_joins_the_one_id_that_has_it() {
    assert_eq!(read("id-and-name/scopus.csv id-and-name/wos.txt", AUTHORS).nodes(), ["Orlovane A.B. (7001)"]);
    let scopus = "Authors,Author full names,Author(s) ID,Title,EID\nOrlo A.,\"Orlo, Ana (1)\",1,One,e1\nOrlo A.,\"Orlo, Ana (2)\",2,Two,e2\n";
    let sources = [text("a.csv", scopus), text("b.ris", &ris(&["AU Orlo, Ana|TI Three"]))];
    assert_eq!(try_read(&sources, AUTHORS).unwrap().nodes().len(), 3);
    let capitals = "PT,TI,UT,AU,AF\nJ,One,1,ORLO Y,\"ORLO, YI\"\nJ,Two,2,ORLO Y,\"ORLO, YING\"\n";
    assert_eq!(read_text("a.csv", capitals, AUTHORS).nodes().len(), 2);
}

#[test]
fn subject_headings_lose_their_marks() {
    assert_eq!(read("ovid-keywords/a.ris", PAPERS).size("keywords"), (1, 3));
}

#[test]
fn editors_are_no_authors() {
    for case in ["pubmed-editors/books.xml", "pubmed-editors/books.nbib"] {
        assert_eq!(read(case, PAPERS).size("authors"), (3, 3), "{case}");
    }
}

#[test]
fn cochranes_text_is_read() {
    let record = |number: usize, title: &str| {
        format!(
            "Record #{number} of 2\nID: CN-0{number}\nAU: Orlo A\nAU: Penn B\nTI: {title}\nSO: Moss\nYR: 2015\nKY: Peat [*therapeutic use]; Humans\nAB: Aim: to see.\nResults: none.\n\n"
        )
    };
    let found = read_text("citation-export.txt", &(record(1, "One") + &record(2, "Two")), PAPERS);
    assert_eq!(found.nodes(), ["Orlo A 2015 One", "Orlo A 2015 Two"]);
    assert_eq!(
        (found.size("authors"), found.layer("keywords").items()),
        ((2, 4), &["humans".to_owned(), "peat".into()][..])
    );
}

#[test]
fn a_year_may_have_its_digits_grouped() {
    for year in ["2,011", "2.011", "2 011", "2,011.00", "2011.0"] {
        let table = format!("Authors,Title,Year,Source title\nOrlo A.,One,\"{year}\",Moss\n");
        assert_eq!(read_text("a.csv", &table, PAPERS).nodes(), ["Orlo A. 2011 One"], "{year}");
    }
}

#[test]
fn a_label_is_the_commonest_spelling() {
    let [rare, common] =
        ["Orlo A, 2019, Moss and Fern Review Letters, V4, P1", "Orlo A, 2019, MOSS FERN REV, V4, P1"];
    let found = read_text("a.txt", &citing(&[rare, common, common]), PAPERS);
    assert_eq!(found.layer("references").items(), ["Orlo 2019, Moss Fern Rev"]);
    let cocited = read_text("a.txt", &citing(&[rare, common, common]), |options| {
        options.unit = Unit::References;
    });
    assert_eq!(cocited.aliases.label("Orlo 2019, Moss and Fern Review Letters"), "Orlo 2019, Moss Fern Rev");
    let records = ris(&["T2 The Moss|KW peat bog", "T2 Moss|KW peat-bog", "T2 Moss|KW peat-bog"]);
    let found = read_text("a.ris", &records, AS_IS);
    assert_eq!(
        (found.nodes(), &found.layer("keywords").items()[0][..]),
        (vec!["Moss".to_owned()], "peat-bog")
    );
}

#[test]
fn a_name_that_is_none_gets_a_warning_until_it_is_dropped() {
    let cited: Vec<String> =
        (0..6).map(|number| format!("Orlo A, 200{number}, MOSS, V1, P1\n   2")).collect();
    let with_number = citing(&Vec::from_iter(cited.iter().map(String::as_str)));
    let unsigned =
        ris(&["TI One|T2 M|AU Anonymous", "TI Two|T2 M|AU Anonymous", "TI Three|T2 M|AU Anonymous|AU Li, X"]);
    for (name, export, odd, layer) in
        [("a.txt", &with_number, "2", "references"), ("a.ris", &unsigned, "Anonymous", "authors")]
    {
        assert!(read_text(name, export, AS_IS).says("odd-name"));
        let found = read_text(name, export, PAPERS);
        assert!(
            found.warnings.iter().any(|warning| warning.contains(&format!("'{odd}'"))),
            "{:?}",
            found.warnings
        );
        let dropped = read_text(name, export, |options| {
            options.unit = Unit::Papers;
            options.thesaurus = vec![(odd.into(), String::new())];
        });
        assert!(!dropped.says("odd-name") && dropped.size(layer).0 + 1 == found.size(layer).0);
    }
}

#[test]
fn titles_in_place_of_journals_get_a_warning() {
    let says = |journal: &dyn Fn(usize) -> String| {
        let records: Vec<String> =
            (0..4).map(|number| format!("TI Moss {number}|VL 4|T2 {}", journal(number))).collect();
        read_text("a.ris", &ris(&Vec::from_iter(records.iter().map(String::as_str))), AS_IS)
            .says("titles-as-journals")
    };
    assert!(says(&|number| format!("Moss {number}")));
    assert!(says(&|number| format!("Crecimiento del musgo sobre piedras mojadas en {number} inviernos")));
    assert!(!says(&|number| format!("Journal of the Society for the Study of Moss {number}")));
}
