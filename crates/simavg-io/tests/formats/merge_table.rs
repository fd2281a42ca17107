//! The evidence of merges, and a table of them that is given back.

use simavg_io::{Field, MergeRow, ReadError, ReadOptions, Reading, Unit, read_merge_table, read_thesaurus};

use crate::support::{Questions, text, try_read};

const EXPORT: &str = "Authors,Title,Year,Source title,DOI,Author Keywords,References
Orlo A.,One,2020,Moss,10.9/a,peat bogs; fern,\"Quill A., Wet stones, Stone Review, 4, pp. 11-19, (2019)\"
Orlo A.,One,2020,Moss,10.9/a,peat bogs,
Penn B.,Two,2020,Moss,,peat bogs; ferns,\"Quill A., Wet stones, Stone Review, 4, pp. 11-19, (2019)\"
Rusk C.,Three,2020,Moss,,peat-bog; fern,\"Quill A., Stone Rev., 4, (2019)\"
Sage D.,Four,2020,Moss,,peat-bog,
Tull E.,Five,2020,Moss,,peat bogs,
";
const HEADER: &str = "kind,label,replace by,merge,evidence\n";

fn with_table(table: &str) -> Result<Reading, ReadError> {
    let source = text("merges.csv", table);
    let thesaurus = read_thesaurus(&source, &ReadOptions::default())?;
    let rows = read_merge_table(&source, &ReadOptions::default())?;
    try_read(&[text("a.csv", EXPORT)], |options| {
        options.unit = Unit::Papers;
        options.thesaurus = thesaurus;
        options.merge_table = rows;
    })
}

fn keywords(rows: &str) -> (Vec<String>, usize) {
    let found = with_table(&format!("{HEADER}{rows}")).unwrap();
    (found.layer("keywords").items().into(), found.size("keywords").1)
}

#[test]
fn merges_come_with_their_evidence_and_the_largest_first() {
    let found = with_table(HEADER).unwrap();
    let links: Vec<_> = found.merge_details.iter().map(|detail| detail.links.unwrap()).collect();
    assert_eq!(links, [2, 2, 1, 1]);
    assert_eq!(found.merge_kinds, ["keywords", "papers", "keywords", "references"]);
    assert_eq!(found.merges[0], ("peat-bog".into(), "peat bogs".into()));
    assert_eq!(found.merge_details[1].evidence, "the same DOI");
}

#[test]
fn a_row_undoes_its_own_merge_and_no_other() {
    let found = with_table(HEADER).unwrap();
    let table = |undone: Option<usize>| {
        let row = |(place, (name, _)): (usize, &(String, String))| {
            let merge = if undone == Some(place) { "no" } else { "yes" };
            format!(
                "{},\"{name}\",\"{}\",{merge},x\n",
                found.merge_kinds[place], found.merge_details[place].joins
            )
        };
        HEADER.to_owned() + &found.merges.iter().enumerate().map(row).collect::<String>()
    };
    let unedited = with_table(&table(None)).unwrap();
    assert!(unedited.layers == found.layers && unedited.messages == found.messages);
    for place in 0..found.merges.len() {
        let mut rest = found.merges.clone();
        rest.remove(place);
        let undone = with_table(&table(Some(place))).unwrap();
        let names = |merges: &[(String, String)]| Vec::from_iter(merges.iter().map(|(name, _)| name.clone()));
        assert_eq!(names(&undone.merges), names(&rest));
        assert!(undone.layers != found.layers && undone.warnings.is_empty());
    }
}

#[test]
fn a_row_moves_renames_or_drops_one_spelling() {
    assert_eq!(keywords(""), (vec!["fern".into(), "peat bogs".into()], 8));
    assert_eq!(keywords("keywords,peat-bog,fern,yes,x\n"), (vec!["fern".into(), "peat bogs".into()], 7));
    assert_eq!(
        keywords("keywords,peat-bog,mire,yes,x\n"),
        (vec!["fern".into(), "mire".into(), "peat bogs".into()], 8)
    );
    assert_eq!(keywords("keywords,peat-bog,,yes,x\n"), (vec!["fern".into(), "peat bogs".into()], 6));
    assert_eq!(keywords("keywords,peat bogs,ferns,,\n"), (vec!["fern".into()], 5));
    assert_eq!(
        keywords("keywords,fern,ferns,no,x\n"),
        (vec!["fern".into(), "ferns".into(), "peat bogs".into()], 8)
    );
    assert_eq!(keywords(",fern,bracken,,\n"), (vec!["bracken".into(), "peat bogs".into()], 8));
}

#[test]
fn a_row_may_name_a_work_by_its_label() {
    let found = with_table(&format!("{HEADER}references,\"Quill 2019, Stone Review\",Stones,,\n")).unwrap();
    assert_eq!(found.layer("references").items(), ["Stones"]);
}

#[test]
fn initials_that_the_table_explains_count_for_no_other() {
    let export =
        "Authors,Title,Source title\n\"Orlo, Ana\",One,M\n\"Orlo, Ada\",Two,M\n\"Orlo, A\",Three,M\n";
    let authors = |rows: Vec<MergeRow>| {
        let found = try_read(&[text("a.csv", export)], |options| {
            options.unit = Unit::Papers;
            options.merge_table = rows;
        });
        found.unwrap().size("authors")
    };
    assert_eq!(authors(Vec::new()), (2, 4));
    assert_eq!(authors(vec![MergeRow::new(Field::Authors, "Orlo, A", "Orlo, Ana")]), (2, 3));
}

#[test]
fn an_edit_that_would_do_nothing_is_pointed_out() {
    let read = |rows: &str| with_table(&format!("{HEADER}{rows}"));
    assert!(read("keywords,ferns,fern,yes,x\n").unwrap().says("unlisted-merges"));
    assert!(read("keywords,frens,fern,no,x\n").unwrap().says("nothing-to-undo"));
    for (rows, cause) in
        [("keywords,ferns,fern,,x\n", "write yes or no"), ("tags,ferns,fern,no,x\n", "no kind of merge")]
    {
        let refusal = read(rows).unwrap_err().to_string();
        assert!(refusal.contains("merges.csv, line 2") && refusal.contains(cause), "{refusal}");
    }
    assert!(with_table("label,replace by,merge,evidence\nferns,fern,no,x\n").is_err());
}
