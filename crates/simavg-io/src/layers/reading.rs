//! From sources to layers: read each, then name, pick and shape the layers.

use std::collections::{HashMap, HashSet};
use std::ops::ControlFlow;
use std::path::PathBuf;

use simavg_corpus::{Aliases, Corpus, Description, Papers};
use simavg_graph::{Layer, LayerKind};
use simavg_message::{Message, Messages};

use super::draft::{Draft, Orientation};
use super::shaping::{build, doubt_about_modes, nodes_in_order, settle_features};
use super::transform::Transforms;
use super::{corpus, overlap, regroup, unused};
use crate::context::{Context, Found};
use crate::detect::dispatch;
use crate::error::{Result, quoted, quoted_list, refuse};
use crate::notes::{FileNote, Note};
use crate::{Attributes, ReadError, ReadErrorKind, ReadOptions, Source};

/// The layers of some files, and what was decided while reading them.
#[derive(Debug, Clone, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Reading {
    /// The layers, not yet aligned.
    pub layers: Vec<Layer>,
    /// What was guessed, skipped or merged, in plain words.
    pub notes: Vec<String>,
    /// Signs that a layer is not what was meant, or that the layers do not fit together.
    pub warnings: Vec<String>,
    /// The notes and the warnings, as data.
    #[cfg_attr(feature = "serde", serde(default))]
    pub messages: Vec<Message>,
    /// Each name that was merged, with the one that it joined. That is empty for a
    /// label that the thesaurus dropped.
    pub merges: Vec<(String, String)>,
    /// For each of those merges, the field of a corpus that made it, or `thesaurus`.
    #[cfg_attr(feature = "serde", serde(default))]
    pub merge_kinds: Vec<String>,
    /// The other names of a corpus's nodes.
    #[cfg_attr(feature = "serde", serde(default))]
    pub aliases: Aliases,
    /// The papers of a corpus's nodes.
    #[cfg_attr(feature = "serde", serde(default))]
    pub papers: Papers,
    /// The corpus, if the files hold records.
    #[cfg_attr(feature = "serde", serde(default))]
    pub corpus: Option<Description>,
    /// The nodes in the order in which the sources first give them, if the options ask for that.
    #[cfg_attr(feature = "serde", serde(default))]
    pub source_order: Vec<String>,
    /// Every file that was opened.
    pub files: Vec<PathBuf>,
    /// What a bibliographic corpus knows about its nodes.
    #[cfg_attr(feature = "serde", serde(default))]
    pub attributes: Attributes,
}

/// Reads every layer of the sources.
///
/// # Errors
/// If a source cannot be read, holds no layer, or could be read in two ways. The message names
/// the file, the line and the way out.
pub fn read_layers(sources: &[Source], options: &ReadOptions) -> std::result::Result<Reading, ReadError> {
    read_layers_observed(sources, options, &|_| ControlFlow::Continue(()))
}

/// The share of the time that goes to parsing. The rest sorts the links.
const PARSING: f64 = 0.7;

/// As [`read_layers`], and tells `observer` the share that is done before each source and layer.
///
/// # Errors
/// As `read_layers`, and if the observer asks to stop.
pub fn read_layers_observed(
    sources: &[Source],
    options: &ReadOptions,
    observer: &dyn Fn(f64) -> ControlFlow<()>,
) -> std::result::Result<Reading, ReadError> {
    let reach = |done: f64| {
        observer(done)
            .continue_value()
            .ok_or_else(|| ReadError::new("cancelled").of_kind(ReadErrorKind::Cancelled))
    };
    Transforms::parse(&options.transform)?;
    let mut found = Found::default();
    for (done, source) in sources.iter().enumerate() {
        reach(PARSING * done as f64 / sources.len() as f64)?;
        dispatch::read(&mut Context::new(options, source, &mut found))
            .map_err(|error| error.in_file(&source.shown()))?;
    }
    let Found { mut drafts, records, listed_nodes, messages: mut notes, companions, met, .. } = found;
    // A muxViz configuration reads edge files that may have been named as well.
    let identity = |path: &std::path::Path| path.canonicalize().ok();
    let consumed: HashSet<_> = companions.iter().filter_map(|path| identity(path)).collect();
    drafts.retain(|draft| identity(draft.file.as_ref()).is_none_or(|path| !consumed.contains(&path)));
    let has_corpus = !records.is_empty();
    let mut corpus = if has_corpus { corpus::of(records, options)? } else { Corpus::default() };
    notes.append(&mut corpus.messages);
    drafts.splice(..0, corpus.layers.drain(..).map(corpus::draft));
    name_apart(&mut drafts, &mut notes);
    settle_headers(&mut drafts, options, &mut notes);
    settle_features(&mut drafts, &mut notes);
    regroup::pool(&mut drafts, &options.pool, &mut notes)?;
    let mut drafts = pick(drafts, options, &mut notes)?;
    let replaced = regroup::apply_thesaurus(
        &mut drafts,
        &options.thesaurus,
        std::mem::take(&mut corpus.replaced),
        &mut notes,
    );
    if has_corpus {
        corpus::align_others(&mut drafts, &corpus);
    }
    // The databases spell journals in capitals, and a table of editors seldom does.
    if options.ignore_case || has_corpus {
        merge_cases(&mut drafts, &mut notes);
    }
    for draft in drafts.iter_mut().filter(|draft| draft.kind == LayerKind::OneMode) {
        for node in &listed_nodes {
            draft.links.add_node(node);
        }
    }
    let mut source_order = Vec::new();
    let mut seen = HashSet::new();
    let mut layers = Vec::new();
    let count = drafts.len() as f64;
    for draft in drafts {
        reach(PARSING + (1.0 - PARSING) * layers.len() as f64 / count)?;
        notes.extend(doubt_about_modes(&draft, options));
        if options.keeps_source_order {
            let nodes = nodes_in_order(&draft, options).filter(|&node| seen.insert(node.to_owned()));
            source_order.extend(nodes.map(String::from));
        }
        layers.push(build(draft, options, &mut notes)?);
    }
    let files = sources.iter().filter_map(Source::path).map(PathBuf::from).chain(companions).collect();
    notes.extend(overlap::warnings(&layers));
    notes.extend(unused::warnings(options, met, &layers));
    let of_corpus =
        corpus.merges.into_iter().map(|merge| ((merge.name, merge.label), merge.field.as_str().into()));
    let (merges, merge_kinds) =
        of_corpus.chain(replaced.into_iter().map(|pair| (pair, "thesaurus".into()))).unzip();
    let said: Messages = notes.into_iter().collect();
    Ok(Reading {
        layers,
        notes: said.notes().into(),
        warnings: said.warnings().into(),
        messages: said.all().into(),
        merges,
        merge_kinds,
        source_order,
        files,
        attributes: Attributes::of_corpus(corpus.attributes),
        aliases: corpus.aliases,
        papers: corpus.papers,
        corpus: if has_corpus { Some(corpus.description) } else { None },
    })
}

fn name_apart(drafts: &mut [Draft], notes: &mut Vec<Message>) {
    let mut taken = HashSet::new();
    for draft in drafts {
        let wanted = draft.name.clone();
        for number in 2.. {
            if taken.insert(draft.name.clone()) {
                break;
            }
            draft.name = format!("{wanted}-{number}");
        }
        if draft.name != wanted {
            notes.push(FileNote::RenamedLayer { wanted: &wanted, name: &draft.name }.about(&draft.file));
        }
    }
}

fn pick(mut drafts: Vec<Draft>, options: &ReadOptions, notes: &mut Vec<Message>) -> Result<Vec<Draft>> {
    if drafts.is_empty() {
        refuse!("the files hold no layer. {}", notes.iter().map(Message::text).collect::<Vec<_>>().join(" "));
    }
    let transformed: Vec<String> = Transforms::parse(&options.transform)?.by_layer.into_keys().collect();
    let mentioned = [
        &options.only_layers[..],
        options.swap.names(),
        options.one_mode.names(),
        options.two_mode.names(),
        options.features.names(),
        options.distances.names(),
        &transformed,
    ]
    .concat();
    if let Some(unknown) = mentioned.iter().find(|&name| drafts.iter().all(|draft| draft.name != *name)) {
        refuse!(
            "there is no layer {}; the layers are {}",
            quoted(unknown),
            quoted_list(drafts.iter().map(|draft| &draft.name), 40)
        );
    }
    let is_links = |draft: &&Draft| draft.kind != LayerKind::Features;
    let for_numbers = [
        ("features", options.features.names()),
        ("distances", options.distances.names()),
        ("transform", &transformed),
    ];
    for (setting, names) in for_numbers {
        if let Some(draft) = drafts.iter().filter(is_links).find(|it| names.contains(&it.name)) {
            let message = format!(
                "`{setting}` names this layer, but it is no table of numbers; write it as one, with a row for each node"
            );
            return Err(ReadError::new(message).in_file(&draft.file));
        }
    }
    let place = |draft: &Draft| options.only_layers.iter().position(|name| *name == draft.name);
    if options.only_layers.is_empty() {
        for left_out in drafts.extract_if(.., |draft| draft.optional) {
            notes.push(FileNote::OptionalLayer { name: &left_out.name }.about(&left_out.file));
        }
    } else {
        drafts.retain(|draft| place(draft).is_some());
        drafts.sort_by_key(place);
    }
    if drafts.iter().all(|draft| draft.links.link_count() == 0) {
        return Err(ReadError::new(
            "there is no link from a node to an item; check the columns and `format`",
        )
        .in_file(&drafts[0].file));
    }
    Ok(drafts)
}

/// A first row in doubt is data after all if its node is known from another layer.
fn settle_headers(drafts: &mut [Draft], options: &ReadOptions, notes: &mut Vec<Message>) {
    for k in 0..drafts.len() {
        let Some((node, item)) = drafts[k].doubtful_header.take() else { continue };

        let one_mode = drafts[k].kind == LayerKind::OneMode || options.one_mode.contains(&drafts[k].name);
        if drafts.iter().any(|draft| {
            draft.links.nodes().any(|known| known == node)
                || (one_mode && draft.links.items().any(|known| known == node))
        }) {
            drafts[k].link(&node, &item, 1.0, Orientation::Directed);
            notes.push(
                FileNote::FirstRowIsData { reason: "its node occurs in another layer" }
                    .about(&drafts[k].file),
            );
        } else {
            notes.push(FileNote::FirstRowIsHeader { cells: &[node, item] }.about(&drafts[k].file));
        }
    }
}

/// Of the spellings of a label, the last in byte order is kept: `Annals` before `ANNALS`.
fn merge_cases(drafts: &mut [Draft], notes: &mut Vec<Message>) {
    let mut spellings: HashMap<String, String> = HashMap::new();
    let mut merged = HashSet::new();
    for label in drafts.iter().flat_map(|draft| draft.links.nodes()) {
        let kept = spellings.entry(label.to_lowercase()).or_insert_with(|| label.into());
        if kept != label {
            merged.insert(label.to_lowercase());
            *kept = label.max(kept).to_owned();
        }
    }
    for label in drafts.iter().filter(|draft| !draft.is_of_corpus).flat_map(|draft| draft.links.items()) {
        spellings.entry(label.to_lowercase()).or_insert_with_key(String::clone);
    }
    for draft in drafts {
        if !draft.is_of_corpus {
            draft.links.relabel(|label| spellings[&label.to_lowercase()].clone());
        } else if !merged.is_empty() {
            let nodes: HashSet<String> = draft.links.nodes().map(String::from).collect();
            draft.links.relabel(|label| {
                if nodes.contains(label) { spellings[&label.to_lowercase()].clone() } else { label.into() }
            });
        }
    }
    if !merged.is_empty() {
        notes.push(Note::CasesMerged { nodes: merged.len() }.into());
    }
}
