//! The paragraph of methods has words for every setting and every decision.

use std::collections::BTreeSet;

use serde_json::{Value, json};
use simavg_job::{Settings, Source};

use crate::common::*;

/// These change no result, unless the plan changes, which has its own words.
const WITHOUT_EFFECT: [&str; 2] = ["threads", "max_memory"];

fn methods(sources: &[Source], settings: Value) -> String {
    let outcome = aggregate(sources, settings);
    let (_, rest) = outcome.report().split_once("id=\"methods\"").unwrap();
    let (paragraph, _) = rest.split_once("</p>").unwrap();
    let paragraph = paragraph.replace("&#39;", "'").replace("&#34;", "\"");
    // A setting or a decision without words of its own is named in one of these ways.
    assert!(!paragraph.contains("The setting ") && !paragraph.contains("The run chose "), "{paragraph}");
    paragraph
}

fn text(name: &str, text: &str) -> Source {
    Source::bytes(name, text.replace(' ', "\n").into())
}

#[test]
fn every_setting_has_words() {
    let folder = tempfile::tempdir().unwrap();
    let file = |name: &str, text: &str| {
        std::fs::write(folder.path().join(name), text).unwrap();
        json!(folder.path().join(name))
    };
    let links = &[
        text("one.csv", "node,item,weight a,x,1 a,y,2 b,x,1 c,y,3 c,z,1 d,z,1 e,z,2 e,w,1"),
        text("two.csv", "node,item,weight a,p,1 b,p,1 b,q,2 c,r,1 d,r,1 d,q,1"),
    ][..];
    let ties = &[text("ties.csv", "source,target a,b b,c c,a c,d d,e e,c")][..];
    let pairs = &[text("pairs.csv", "node,item a,b b,c c,a c,d d,e e,c")][..];
    let long = &[text("long.csv", "node,item,kind a,x,p b,x,p b,y,p c,y,q a,y,q")][..];
    let grid = &[text("grid.csv", "node,a,b,c a,0,1,2 b,1,0,1 c,2,1,0")][..];
    let counts = &case("methods-omit-transform")[..];
    let corpus = &case("rare-name")[..];
    let tried = [
        ("preset", links, json!("robust"), "followed the size of the communities"),
        ("similarity", links, json!("jaccard"), "jaccard on"),
        ("projection", links, json!("f"), "shared neighbours"),
        ("metric", links, json!("wasserstein"), "Wasserstein mean"),
        ("weights", links, json!([1, 0]), "had the weight 0: two"),
        ("ridge", links, json!(0.25), "ridge of 0.250"),
        ("tol", corpus, json!(0.0025), "2.5e-3"),
        ("max_iter", corpus, json!(1), "did not converge in 1 step"),
        ("no_normalize", links, json!(true), "Without scaling"),
        ("top_k", links, json!(2), "2 largest"),
        ("communities", links, json!("none"), "no communities"),
        ("resolution", links, json!(2), "resolution 2"),
        ("groups", links, json!(2), "chosen for 2 groups"),
        ("bootstrap", links, json!(3), "3 times"),
        ("null", links, json!(3), "3 data sets without groups"),
        ("refine", links, json!(true), "refinement"),
        ("embedding", links, json!(true), "principal coordinate"),
        ("size_by", corpus, json!("citations"), "sized by citations"),
        ("color_by", corpus, json!("mean_year"), "coloured by mean_year"),
        ("names", links, json!({"1": "Mine"}), "names of 1 community ourselves"),
        ("seed", links, json!(7), "seed 7"),
        ("rank", links, json!(2), "limited to 2"),
        ("route", links, json!("subspace"), "was approximated"),
        ("subspace", links, json!(1), "up to 1 directions"),
        ("delimiter", links, json!(","), "\",\" between cells"),
        ("decimal", links, json!("comma"), "decimal comma"),
        ("header", pairs, json!("no"), "data in the first row"),
        ("thesaurus", links, file("same.csv", "label,replace by\nx,y\n"), "thesaurus"),
        ("nodes", links, json!("intersection"), "some layer lacked"),
        ("node_list", links, file("list.txt", "a\nb\nc\n"), "not on a list of 3"),
        ("attributes", links, file("about.csv", "node,age\na,1\nb,2\n"), "further attributes"),
        ("min_node_links", links, json!(3), "fewer than 3 links"),
        ("min_item_nodes", links, json!(2), "fewer than 2 nodes"),
        ("format", grid, json!("incidence"), "format incidence"),
        ("encoding", links, json!("windows-1250"), "windows-1250"),
        ("node_column", links, json!("node"), "nodes in the column 'node'"),
        ("item_column", links, json!("item"), "items in the column 'item'"),
        ("weight_column", links, json!("weight"), "weights in the column 'weight'"),
        ("layer_column", long, json!("kind"), "layers named in the column 'kind'"),
        ("layer_columns", long, json!(["item", "kind"]), "columns 'item', 'kind'"),
        ("split", links, json!("/"), "split at any of \"/\""),
        ("weighted", links, json!(true), "weighted links"),
        ("one_mode", pairs, json!(true), "links between nodes"),
        ("two_mode", ties, json!(true), "on binary links."),
        ("features", grid, json!(true), "standardised features"),
        ("distances", grid, json!(true), "given distances"),
        (
            "transform",
            counts,
            json!("log-cpm"),
            "log-cpm to 'counts'. Each value x became log2(1 + x per million",
        ),
        ("edges", links, json!("local"), "spread one unit"),
        ("reduce", counts, json!(2), "2 leading principal components"),
        ("unscaled", counts, json!(true), "on unscaled features"),
        ("swap", links, json!(true), "Rows and columns were exchanged"),
        ("direction", ties, json!("in"), "pointed to it"),
        ("mode_size", links, json!(2), "first 2 vertices"),
        ("ignore_case", links, json!(true), "letter case"),
        ("only_layers", links, json!(["two"]), "only 'two'"),
        ("unit", corpus, json!("keywords"), "nodes were the keywords"),
        ("cited", corpus, json!("journals"), "cited-journals"),
        ("fields", corpus, json!(["words"]), "the layer words"),
        ("years", corpus, json!("2020"), "of the years 2020"),
        ("min_papers", corpus, json!(2), "at least 2 papers"),
        ("keep_apart", corpus, json!(["keywords"]), "No merges were made for 'keywords'"),
        ("match_initials", corpus, json!(true), "same surname and initials"),
        ("pool", links, json!(["both=one+two"]), "pooled as 'both=one+two'"),
    ];
    let covered: BTreeSet<&str> = tried.iter().map(|&(name, ..)| name).chain(WITHOUT_EFFECT).collect();
    assert_eq!(covered, Settings::names().collect(), "a setting needs words in the methods, and a row here");
    for (name, sources, value, words) in tried {
        let mut settings = match name {
            "rank" => json!({"metric": "wasserstein"}),
            "subspace" => json!({"route": "subspace"}),
            "layer_column" | "layer_columns" => json!({"node_column": "node"}),
            _ if std::ptr::eq(sources, corpus) => json!({"unit": "authors"}),
            _ => json!({}),
        };
        let job = job(settings.clone());
        // Some files cannot be read at all without the setting.
        if job.read(sources).and_then(|input| job.aggregate(input)).is_ok() {
            assert!(
                !methods(sources, settings.clone()).contains(words),
                "{name} is not needed for its words"
            );
        }
        settings[name] = value;
        let paragraph = methods(sources, settings);
        assert!(paragraph.contains(words), "{name}: {paragraph}");
    }
}

#[test]
fn the_plan_has_words() {
    let paragraph = methods(&case("batch-pair"), json!({"route": "subspace"}));
    for words in ["directions to the approximation", "candidates", "estimated from samples"] {
        assert!(paragraph.contains(words), "{paragraph}");
    }
    assert!(
        methods(&case("batch-pair"), json!({"route": "rows", "metric": "frobenius"})).contains("row by row")
    );
}

#[test]
fn the_choices_of_the_preset_have_words() {
    let paragraph = methods(&case("rare-genes"), json!({"preset": "auto"}));
    for words in ["log2(1 + x per million", "30 leading principal components", "spread one unit"] {
        assert!(paragraph.contains(words), "{paragraph}");
    }
}
