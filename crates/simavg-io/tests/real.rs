//! Real files. These tests are skipped unless `SIMAVG_DATA` says where those are.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use libtest_mimic::{Arguments, Trial};
use simavg_graph::{Alignment, Multiplex};
use simavg_io::{Field, ReadOptions, Reading, Source, Unit, read_layers};

/// The usual harness cannot skip a test by what it finds when it runs.
fn main() -> std::process::ExitCode {
    let root = std::env::var_os("SIMAVG_DATA").map(PathBuf::from);
    let trial = |name: &str, folder: &str, test: fn(&Path)| {
        let folder = root.as_ref().map(|root| root.join("data").join(folder));
        let trial = Trial::test(name, move || {
            test(&folder.ok_or("SIMAVG_DATA is not set")?);
            Ok(())
        });
        trial.with_ignored_flag(root.is_none())
    };
    let trials = vec![
        trial("networks_have_their_nodes_layers_and_items", "formats", networks),
        trial("exports_have_their_papers", "exports", exports),
        trial("two_databases_give_a_paper_the_same_countries", "exports", countries),
    ];
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn nodes(found: &Reading) -> usize {
    Multiplex::align(found.layers.clone(), &Alignment::default()).unwrap().nodes().len()
}

fn networks(root: &Path) {
    const COUNTS: &str = "mpx/aucs 61 5; mpx/flor 15 2; mpx/mon 18 10; mpx/book 8 4; pajek/Davis 18 1 14; pajek/CEOs 26 1 15; \
        pajek/divorce 50 1 9; pajek/swj 18 1 18; pajek/World 315 1 100; pajek/High 21 3; pajek/Padgett 16 2; ucinet/PAD 16 2; \
        ucinet/WIR 14 6; ucinet/BK 58 2; ucinet/DAVIS 18 1 14; edges/CS 61 5; edges/cel 3879 6; muxviz/ 92 6; gephi-csv/ 356 2; \
        graphml/ 16 2; gexf/ 77 1; matrix-market/ 195 3";

    for case in COUNTS.split("; ") {
        let (start, counts) = case.split_once(' ').unwrap();
        let (folder, start) = start.split_once('/').unwrap();
        let files = root.join(folder).read_dir().unwrap().map(Result::unwrap);
        let named = files.filter(|file| file.file_name().to_string_lossy().starts_with(start));
        let found = read_layers(
            &named.map(|file| Source::file(file.path())).collect::<Vec<_>>(),
            &ReadOptions::default(),
        )
        .unwrap();
        let sizes = format!("{} {} {} ", nodes(&found), found.layers.len(), found.layers[0].item_count());
        assert!(sizes.starts_with(&format!("{counts} ")), "{case}: {sizes}");
    }
}

fn exports(root: &Path) {
    let mut options = ReadOptions::default();
    options.unit = Unit::Papers;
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
        ("scopus.ris", 834, "authors"),
        ("wos.bib", 29, "authors"),
        ("wos.txt", 500, "authors"),
    ] {
        let found = read_layers(&[Source::file(root.join(name))], &options).unwrap();
        assert_eq!(
            (nodes(&found), found.layers[0].name(), found.warnings.len()),
            (papers, first_layer, 0),
            "{name}"
        );
    }
}

fn countries_by_doi(file: PathBuf) -> BTreeMap<String, BTreeSet<String>> {
    let mut options = ReadOptions::default();
    options.unit = Unit::Papers;
    options.fields = vec![Field::Countries];
    let found = read_layers(&[Source::file(file)], &options).unwrap();
    let layer = &found.layers[0];
    let mut columns = Vec::new();
    found.attributes.attach(layer.nodes(), &mut columns).unwrap();
    let dois = columns.iter().find(|column| column.name() == "doi").unwrap().values();
    let mut countries = BTreeMap::new();
    for (paper, doi) in dois.iter().enumerate() {
        let own: BTreeSet<_> =
            layer.incidence().row(paper).map(|(item, _)| layer.items()[item].clone()).collect();
        if !doi.is_empty() && !own.is_empty() {
            countries.insert(doi.to_lowercase(), own);
        }
    }
    countries
}

fn countries(root: &Path) {
    let [scopus, wos] =
        ["dropout-scopus.bib", "dropout-wos.bib"].map(|name| countries_by_doi(root.join(name)));
    let both: Vec<_> = scopus.iter().filter_map(|(doi, own)| Some((own, wos.get(doi)?))).collect();
    let different: Vec<_> = both.iter().filter(|(first, second)| first != second).collect();
    println!("{} of {} differ: {different:?}", different.len(), both.len());
    assert!(both.len() > 50 && 20 * different.len() <= both.len());
}
