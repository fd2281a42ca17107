//! From sources to layers: read each, then name, pick and shape the layers.

use std::collections::{HashMap, HashSet};
use std::ops::ControlFlow;
use std::path::PathBuf;

use simavg_corpus::{Aliases, Corpus, Description, Field, Papers};
use simavg_graph::{Layer, LayerKind};
use simavg_message::{Decision, Message, Messages};

use super::contents::SourceContents;
use super::draft::{Draft, Nodes, Optional, Orientation};
use super::merges::{MergeDetail, Merges};
use super::regroup::Pool;
use super::shaping::{build, doubt_about_modes, nodes_in_order, orient, settle_features};
use super::transform::Transforms;
use super::{corpus, overlap, positions, regroup, unused};
use crate::context::{Context, Found};
use crate::detect::dispatch;
use crate::error::{Result, quoted, quoted_list, refuse};
use crate::notes::{FileNote, Note};
use crate::wishes::Wishes;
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
    /// What each layer was read as, and why.
    #[cfg_attr(feature = "serde", serde(default))]
    pub plan: Vec<Decision>,
    /// Each name that was merged, with the one that it joined. That is empty for a
    /// label that the thesaurus dropped. Those that moved the most links come first.
    pub merges: Vec<(String, String)>,
    /// For each of those merges, the field of a corpus that made it, or `thesaurus`.
    #[cfg_attr(feature = "serde", serde(default))]
    pub merge_kinds: Vec<String>,
    /// For each of those merges, its evidence.
    #[cfg_attr(feature = "serde", serde(default))]
    pub merge_details: Vec<MergeDetail>,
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
    /// What each source held, in their order.
    #[cfg_attr(feature = "serde", serde(default))]
    pub contents: Vec<SourceContents>,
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
    let pools = Pool::parse(&options.pool)?;
    let mut found = Found::default();
    found.names_of_corpus = names_of_corpus(sources, options);
    let mut contents = Vec::new();
    for (done, source) in sources.iter().enumerate() {
        reach(PARSING * done as f64 / sources.len() as f64)?;
        let earlier_records = found.records.len();
        dispatch::read(&mut Context::new(options, source, &mut found))
            .map_err(|error| error.in_file(&source.shown()))?;
        contents.push(SourceContents::of_records(&found.records[earlier_records..]));
    }
    let Found { mut drafts, records, listed_nodes, messages: mut notes, companions, mut met, .. } = found;
    // A muxViz configuration reads edge files that may have been named as well.
    let identity = |path: &std::path::Path| path.canonicalize().ok();
    let consumed: HashSet<_> = companions.iter().filter_map(|path| identity(path)).collect();
    drafts.retain(|draft| identity(draft.file.as_ref()).is_none_or(|path| !consumed.contains(&path)));
    let has_corpus = !records.is_empty();
    let mut corpus = if has_corpus { corpus::of(records, options)? } else { Corpus::default() };
    notes.append(&mut corpus.messages);
    drafts.splice(..0, corpus.layers.drain(..).map(corpus::draft));
    if drafts.is_empty() {
        refuse!("the files hold no layer. {}", notes.iter().map(Message::text).collect::<Vec<_>>().join(" "));
    }
    name_apart(&mut drafts, &mut notes);
    for draft in drafts.iter().filter(|draft| !draft.is_of_corpus) {
        contents[draft.source].layers.push(draft.name.clone());
    }
    let is_free = |group: &&str| drafts.iter().all(|draft| draft.name != *group);
    let wishes: Vec<Wishes<'_>> = drafts
        .iter()
        .map(|draft| Wishes::new(options, &draft.name, draft.group.as_deref().filter(is_free)))
        .collect();
    unused::check_names(options, &wishes)?;
    settle_headers(&mut drafts, &wishes, &mut notes);
    settle_features(&mut drafts, &mut notes);
    for (draft, wishes) in drafts.iter_mut().zip(&wishes) {
        met.swapped |= orient(draft, wishes, &mut notes);
        unused::check_layer(draft, wishes, &mut notes)?;
        if !options.only_layers.is_empty() {
            let is_picked = wishes.names.iter().any(|name| options.only_layers.contains(name));
            draft.optional = if is_picked { None } else { Some(Optional::Unpicked) };
        }
    }
    positions::align(&mut drafts, &mut notes);
    let mut plan = std::mem::take(&mut corpus.plan);
    for pool in &pools {
        pool.join(&mut drafts, &mut notes, &mut plan)?;
    }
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
    // The layers of a corpus have the same nodes, and those are matched already.
    let has_others = drafts.iter().any(|draft| !draft.is_of_corpus);
    // The databases spell journals in capitals, and a table of editors seldom does.
    if has_others && (options.ignore_case || has_corpus) {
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
    let fixed: Vec<String> =
        drafts.iter().filter(|it| it.nodes != Nodes::AsAsked).map(|it| it.name.clone()).collect();
    for draft in drafts {
        reach(PARSING + (1.0 - PARSING) * layers.len() as f64 / count)?;
        notes.extend(doubt_about_modes(&draft));
        if options.keeps_source_order {
            let nodes = nodes_in_order(&draft).filter(|&node| seen.insert(node.to_owned()));
            source_order.extend(nodes.map(String::from));
        }
        let origin = corpus::origin(&draft, &corpus, options);
        let layer = build(draft, options, &mut notes, &mut plan)?;
        layers.push(match origin {
            Some(origin) => layer.with_origin(origin),
            None => layer,
        });
    }
    let files = sources.iter().filter_map(Source::path).map(PathBuf::from).chain(companions).collect();
    if has_others {
        notes.extend(overlap::warnings(&layers, &fixed));
    }
    notes.extend(unused::warnings(options, met, &layers));
    let Merges { merges, merge_kinds, merge_details } = Merges::new(corpus.merges, replaced);
    let said: Messages = notes.into_iter().collect();
    Ok(Reading {
        layers,
        notes: said.notes().into(),
        warnings: said.warnings().into(),
        messages: said.all().into(),
        plan,
        merges,
        merge_kinds,
        merge_details,
        source_order,
        files,
        contents,
        attributes: Attributes::of_corpus(corpus.attributes),
        aliases: corpus.aliases,
        papers: corpus.papers,
        corpus: if has_corpus { Some(corpus.description) } else { None },
    })
}

/// A corpus's layers are named first, but known last. An option for `keywords-2` shows that it has `keywords`.
fn names_of_corpus(sources: &[Source], options: &ReadOptions) -> Vec<String> {
    let is_displaced = |name: &String| {
        let wanting = sources.iter().filter(|source| source.name_of("", 1) == *name).count();
        wanting == 1 && Wishes::new(options, &format!("{name}-2"), None).is_named()
    };
    Field::ALL.iter().map(|field| field.as_str().to_owned()).filter(is_displaced).collect()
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
    if let Some(unknown) =
        options.only_layers.iter().find(|&name| drafts.iter().all(|draft| draft.name != *name))
    {
        refuse!(
            "there is no layer {}; the layers are {}",
            quoted(unknown),
            quoted_list(drafts.iter().map(|draft| &draft.name), 40)
        );
    }
    let place = |draft: &Draft| options.only_layers.iter().position(|name| *name == draft.name);
    if options.only_layers.is_empty() {
        for Draft { name, file, optional, .. } in drafts.extract_if(.., |draft| draft.optional.is_some()) {
            let note = match optional {
                Some(Optional::Hashtags) => FileNote::Hashtags { name: &name },
                _ => FileNote::OptionalLayer { name: &name },
            };
            notes.push(note.about(&file));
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
fn settle_headers(drafts: &mut [Draft], wishes: &[Wishes<'_>], notes: &mut Vec<Message>) {
    for k in 0..drafts.len() {
        let Some((node, item)) = drafts[k].doubtful_header.take() else { continue };

        let one_mode = drafts[k].kind == LayerKind::OneMode || wishes[k].one_mode.is_given();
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
