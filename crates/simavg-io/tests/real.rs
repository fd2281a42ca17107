//! Real files, if `SIMAVG_DATA` says where they are.

use std::path::PathBuf;

use simavg_io::Source;

use crate::support::{AS_IS, PAPERS, Questions, try_read};

fn data(folder: &str) -> Option<PathBuf> {
    std::env::var_os("SIMAVG_DATA").map(|root| PathBuf::from(root).join("data").join(folder))
}

#[test]
fn networks_have_their_nodes_layers_and_items() {
    const COUNTS: &str = "mpx/aucs 61 5; mpx/flor 15 2; mpx/mon 18 10; mpx/book 8 4; pajek/Davis 18 1 14; pajek/CEOs 26 1 15; \
        pajek/divorce 50 1 9; pajek/swj 18 1 18; pajek/World 315 1 100; pajek/High 21 3; pajek/Padgett 16 2; ucinet/PAD 16 2; \
        ucinet/WIR 14 6; ucinet/BK 58 2; ucinet/DAVIS 18 1 14; edges/CS 61 5; edges/cel 3879 6; muxviz/ 92 6; gephi-csv/ 356 2; \
        graphml/ 16 2; gexf/ 77 1; matrix-market/ 195 3";
    let Some(root) = data("formats") else { return };
    for case in COUNTS.split("; ") {
        let (start, counts) = case.split_once(' ').unwrap();
        let (folder, start) = start.split_once('/').unwrap();
        let files = root.join(folder).read_dir().unwrap().map(Result::unwrap);
        let named = files.filter(|file| file.file_name().to_string_lossy().starts_with(start));
        let found =
            try_read(&named.map(|file| Source::file(file.path())).collect::<Vec<_>>(), AS_IS).unwrap();
        let sizes =
            format!("{} {} {} ", found.nodes().len(), found.layers.len(), found.layers[0].item_count());
        assert!(sizes.starts_with(&format!("{counts} ")), "{case}: {sizes}");
    }
}

#[test]
fn exports_have_their_papers() {
    let Some(root) = data("exports") else { return };
    for (name, papers, first_layer) in [
        ("ieee.csv", 100, "authors"),
        ("ieee.ris", 25, "authors"),
        ("lens.csv", 8, "authors"),
        ("openalex.csv", 8, "authors"),
        ("openalex-work.json", 1, "authors"),
        ("openalex-snapshot.gz", 27, "keywords"),
        ("pubmed.txt", 10, "authors"),
        ("scopus-extra-cell.csv", 58, "authors"),
        ("scopus.bib", 24, "authors"),
        ("scopus.ris", 830, "authors"),
        ("wos.bib", 29, "authors"),
        ("wos.txt", 500, "authors"),
    ] {
        let found = try_read(&[Source::file(root.join(name))], PAPERS).unwrap();
        assert_eq!(
            (found.nodes().len(), found.layers[0].name(), found.warnings.len()),
            (papers, first_layer, 0),
            "{name}"
        );
    }
}
