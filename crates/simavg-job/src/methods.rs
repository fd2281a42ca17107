//! How the data were read, in words for the paragraph of methods. The report adds what the run did with them.

use serde_json::Value;
use simavg::graph::Direction;
use simavg::message::{Decision, count, quoted, quoted_list};
use simavg_io::{Description, Field, Selection};

use crate::{Decimal, Header, Input, Settings};

/// What the paragraph says of a setting that is not at its default.
enum Words {
    /// A part of the sentence on how the files were read.
    Reading(String),
    Sentence(String),
    /// Another sentence has it, from the corpus, the plan or the result.
    Elsewhere,
    /// It cannot change a result, unless through the plan.
    NoEffect,
}

pub(crate) fn of_reading(settings: &Settings, input: &Input) -> String {
    let mut parts = Vec::new();
    let mut sentences = Vec::new();
    for (name, value) in settings.changed() {
        match words(&name, &value, settings) {
            Words::Reading(part) => parts.push(part),
            Words::Sentence(sentence) => sentences.push(sentence),
            Words::Elsewhere | Words::NoEffect => {}
        }
    }
    let mut all = Vec::from_iter(input.corpus.as_ref().map(|corpus| origin(corpus, input)));
    if !parts.is_empty() {
        all.push(format!("The files were read with {}.", parts.join(", ")));
    }
    all.extend(sentences);
    all.extend(transforms(input));
    all.join(" ")
}

fn words(name: &str, value: &Value, settings: &Settings) -> Words {
    let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    let reading = |part: &str| Words::Reading(part.into());
    let sentence = |sentence: &str| Words::Sentence(sentence.into());
    let list = |entries: &[String]| quoted_list(entries, usize::MAX);
    match name {
        "threads" | "max_memory" => Words::NoEffect,
        "preset" | "similarity" | "projection" | "metric" | "weights" | "ridge" | "tol" | "max_iter"
        | "no_normalize" | "top_k" | "communities" | "resolution" | "groups" | "bootstrap" | "null"
        | "refine" | "embedding" | "size_by" | "color_by" | "names" | "seed" | "rank" | "route"
        | "subspace" | "nodes" | "node_list" | "min_node_links" | "min_item_nodes" | "weighted"
        | "one_mode" | "two_mode" | "features" | "distances" | "transform" | "unit" | "cited" | "fields"
        | "years" | "min_papers" | "edges" | "reduce" | "unscaled" => Words::Elsewhere,

        "format" => reading(&format!("the format {text}")),
        "encoding" => reading(&format!("the encoding {text}")),
        "delimiter" => reading(&format!("{value} between cells")),
        "decimal" if settings.decimal == Some(Decimal::Comma) => reading("a decimal comma"),
        "decimal" => reading("a decimal point"),
        "header" if settings.header == Some(Header::Yes) => reading("column names in the first row"),
        "header" => reading("data in the first row"),
        "node_column" => reading(&format!("the nodes in the column {}", quoted(&text))),
        "item_column" => reading(&format!("the items in the column {}", quoted(&text))),
        "weight_column" => reading(&format!("the weights in the column {}", quoted(&text))),
        "layer_column" => reading(&format!("the layers named in the column {}", quoted(&text))),
        "layer_columns" => {
            reading(&format!("a layer for each of the columns {}", list(&settings.layer_columns)))
        }
        "split" => reading(&format!("cells split at any of {value}")),
        "mode_size" => reading(&format!("the first {text} vertices as the nodes")),

        "swap" => match &settings.swap {
            Selection::Named(layers) => {
                sentence(&format!("Rows and columns were exchanged in {}.", list(layers)))
            }
            _ => sentence("Rows and columns were exchanged wherever the format left that open."),
        },
        "direction" if settings.direction == Direction::In => {
            sentence("In directed layers, a node's neighbours were those that pointed to it.")
        }
        "direction" => sentence("In directed layers, a node's neighbours were those that it pointed to."),
        "ignore_case" => sentence("Labels that differed only in letter case were merged."),
        "thesaurus" => sentence("Names were merged or dropped by a thesaurus."),
        "keep_apart" => sentence(&format!("No merges were made for {}.", list(&settings.keep_apart))),
        "match_initials" => sentence("Authors with the same surname and initials were taken as one."),
        "pool" => sentence(&format!("Layers were pooled as {}.", list(&settings.pool))),
        "only_layers" => sentence(&format!("Of all layers, only {} were used.", list(&settings.only_layers))),
        "attributes" => sentence("A table gave the nodes further attributes."),
        // So a new setting is never left out, even before it has words of its own.
        _ => sentence(&format!("The setting {name} was {text}.")),
    }
}

fn origin(corpus: &Description, input: &Input) -> String {
    let share = |(name, &records): (&String, &usize)| {
        if corpus.databases.len() > 1 { format!("{name} ({records})") } else { name.clone() }
    };
    let databases: Vec<String> = corpus.databases.iter().map(share).collect();
    let years = corpus.years.map_or(String::new(), |years| format!(" of the years {years}"));
    let papers = if corpus.papers == corpus.records && corpus.years.is_none() {
        String::new()
    } else {
        format!("; with copies of a paper united, {}{years} remained", count(corpus.papers, "paper"))
    };
    let least = match corpus.min_papers {
        least @ 2.. if corpus.unit != Field::Papers => format!(" with at least {least} papers"),
        _ => String::new(),
    };
    let is_of_names = |kind: &&String| {
        corpus
            .fields
            .iter()
            .chain([&corpus.unit])
            .any(|field| *field != Field::Papers && field.as_str() == *kind)
    };
    let merges = match input.merge_kinds.iter().filter(is_of_names).count() {
        0 => String::new(),
        merges => format!(" We merged {} of names.", count(merges, "variant spelling")),
    };
    format!(
        "We took {} from {}{papers}.{merges} The nodes were the {}{least}.",
        count(corpus.records, "record"),
        databases.join(" and "),
        corpus.unit.as_str()
    )
}

/// A sentence for each transform that changed values, with the layers that got it.
fn transforms(input: &Input) -> Vec<String> {
    let (chosen, asked): (Vec<&Decision>, Vec<&Decision>) = input
        .plan
        .iter()
        .filter(|decision| decision.setting() == "transform")
        .partition(|it| it.is_by_preset());
    if chosen.iter().any(|decision| *decision.value() != "none".into()) {
        // The reasons of those say why, and the notes say what was done.
        let notes = input.messages().iter().filter(|message| message.code() == "transformed");
        let mut sentences = vec!["Measurements were transformed as their values suggested.".to_owned()];
        sentences.extend(notes.map(|note| note.text().to_owned()));
        return sentences;
    }
    let mut groups: Vec<(&Decision, Vec<&str>)> = Vec::new();
    for decision in asked {
        match groups.iter_mut().find(|(first, _)| first.reason() == decision.reason()) {
            Some((_, layers)) => layers.extend(decision.layer()),
            None => groups.push((decision, Vec::from_iter(decision.layer()))),
        }
    }
    let sentence = |(decision, layers): (&Decision, Vec<&str>)| {
        let layers = quoted_list(layers, usize::MAX);
        format!("We applied the transform {} to {layers}. {}", decision.value(), decision.reason())
    };
    groups.into_iter().map(sentence).collect()
}
