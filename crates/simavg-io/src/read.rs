//! From sources to layers: read each, then name, pick and shape the layers.

use std::collections::{HashMap, HashSet};
use std::ops::ControlFlow;
use std::path::PathBuf;

use simavg_graph::{Layer, LayerKind, Shape};

use crate::context::{Context, Found};
use crate::draft::Draft;
use crate::error::{Result, quoted, quoted_list, refuse};
use crate::{Format, ReadError, ReadOptions, Source, corpus, dispatch, overlap, regroup};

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
    /// Each journal or label that was merged, with the one that it joined. That is empty for a
    /// label that the thesaurus dropped.
    pub merges: Vec<(String, String)>,
    /// Every file that was opened.
    pub files: Vec<PathBuf>,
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
    let reach = |done: f64| observer(done).continue_value().ok_or_else(|| ReadError::new("cancelled"));
    let mut found = Found::default();
    for (done, source) in sources.iter().enumerate() {
        reach(PARSING * done as f64 / sources.len() as f64)?;
        dispatch::read(&mut Context { options, source, found: &mut found })
            .map_err(|error| error.in_file(&source.shown()))?;
    }
    let Found { mut drafts, records, listed_nodes, mut notes, mut warnings, companions, .. } = found;
    // A muxViz configuration reads edge files that may have been named as well.
    let identity = |path: &std::path::Path| path.canonicalize().ok();
    let consumed: HashSet<_> = companions.iter().filter_map(|path| identity(path)).collect();
    drafts.retain(|draft| identity(draft.file.as_ref()).is_none_or(|path| !consumed.contains(&path)));
    let has_corpus = !records.is_empty();
    let mut merges = Vec::new();
    if has_corpus {
        let corpus = corpus::layers(records, options)?;
        notes.extend(corpus.notes);
        warnings.extend(corpus.warnings);
        merges = corpus.merges;
        drafts.splice(..0, corpus.drafts);
    }
    name_apart(&mut drafts, &mut notes);
    settle_headers(&mut drafts, options, &mut notes);
    regroup::pool(&mut drafts, &options.pool, &mut notes)?;
    let mut drafts = pick(drafts, options, &mut notes)?;
    merges.extend(regroup::apply_thesaurus(&mut drafts, &options.thesaurus, &mut notes));
    // The databases spell journals in capitals, and a table of editors seldom does.
    if options.ignore_case || has_corpus {
        merge_cases(&mut drafts, &mut notes);
    }
    for draft in drafts.iter_mut().filter(|draft| draft.kind == LayerKind::OneMode) {
        listed_nodes.iter().for_each(|node| draft.links.add_node(node));
    }
    let (mut layers, count) = (Vec::new(), drafts.len() as f64);
    for draft in drafts {
        reach(PARSING + (1.0 - PARSING) * layers.len() as f64 / count)?;
        warnings.extend(doubt_about_modes(&draft, options));
        layers.push(build(draft, options, &mut notes)?);
    }
    let files = sources.iter().filter_map(Source::path).map(PathBuf::from).chain(companions).collect();
    warnings.extend(overlap::warnings(&layers));
    Ok(Reading { warnings, layers, merges, notes, files })
}

fn name_apart(drafts: &mut [Draft], notes: &mut Vec<String>) {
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
            notes.push(format!(
                "{}: the name {} is taken, so this layer is {}; NAME=PATH names it.",
                draft.file,
                quoted(&wanted),
                quoted(&draft.name)
            ));
        }
    }
}

fn pick(mut drafts: Vec<Draft>, options: &ReadOptions, notes: &mut Vec<String>) -> Result<Vec<Draft>> {
    if drafts.is_empty() {
        refuse!("the files hold no layer. {}", notes.join(" "));
    }
    let mentioned =
        [&options.only_layers[..], options.swap.names(), options.one_mode.names(), options.two_mode.names()]
            .concat();
    if let Some(unknown) = mentioned.iter().find(|&name| drafts.iter().all(|draft| draft.name != *name)) {
        refuse!(
            "there is no layer {}; the layers are {}",
            quoted(unknown),
            quoted_list(drafts.iter().map(|draft| &draft.name), 40)
        );
    }
    let place = |draft: &Draft| options.only_layers.iter().position(|name| *name == draft.name);
    if options.only_layers.is_empty() {
        for left_out in drafts.extract_if(.., |draft| draft.optional) {
            notes.push(format!(
                "{}: left out the two-mode network {} beside the one-mode ones; `only_layers` can pick it.",
                left_out.file,
                quoted(&left_out.name)
            ));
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
fn settle_headers(drafts: &mut [Draft], options: &ReadOptions, notes: &mut Vec<String>) {
    for k in 0..drafts.len() {
        let Some((node, item)) = drafts[k].doubtful_header.take() else { continue };
        let row = format!("{}: the first row ({}, {})", drafts[k].file, quoted(&node), quoted(&item));
        let one_mode = drafts[k].kind == LayerKind::OneMode || options.one_mode.contains(&drafts[k].name);
        if drafts.iter().any(|draft| {
            draft.links.nodes().any(|known| known == node)
                || (one_mode && draft.links.items().any(|known| known == node))
        }) {
            drafts[k].link(&node, &item, 1.0, true);
            notes.push(format!(
                "{row} was taken as data, since its node occurs elsewhere; `header=yes` overrules."
            ));
        } else {
            notes.push(format!("{row} was taken as a header; `header=no` overrules."));
        }
    }
}

/// Of the spellings of a label, the last in byte order is kept: `Annals` before `ANNALS`.
fn merge_cases(drafts: &mut [Draft], notes: &mut Vec<String>) {
    let mut spellings: HashMap<String, String> = HashMap::new();
    let mut merged = HashSet::new();
    for label in drafts.iter().flat_map(|draft| draft.links.nodes()) {
        let kept = spellings.entry(label.to_lowercase()).or_insert_with(|| label.into());
        if kept != label {
            merged.insert(label.to_lowercase());
            *kept = label.max(kept).to_owned();
        }
    }
    for label in drafts.iter().flat_map(|draft| draft.links.items()) {
        spellings.entry(label.to_lowercase()).or_insert_with_key(String::clone);
    }
    drafts.iter_mut().for_each(|draft| draft.links.relabel(|label| spellings[&label.to_lowercase()].clone()));
    if !merged.is_empty() {
        notes
            .push(format!("Merged the spellings of {} nodes that differ only in letter case.", merged.len()));
    }
}

/// Two columns that draw on the same ids are likelier links between nodes.
fn doubt_about_modes(draft: &Draft, options: &ReadOptions) -> Option<String> {
    if !draft.may_be_one_mode
        || options.one_mode.contains(&draft.name)
        || options.two_mode.contains(&draft.name)
    {
        return None;
    }
    let nodes: HashSet<&str> = draft.links.nodes().collect();
    let shared = draft.links.items().filter(|item| nodes.contains(item)).count();
    // Half of the smaller side is not enough: among many words, some happen to name a node.
    let sides = [nodes.len(), draft.links.items().len()];
    (shared > 1 && 2 * shared >= sides[0].min(sides[1]) && 10 * shared >= sides[0].max(sides[1])).then(|| {
        format!(
            "{}: {shared} ids stand in both columns, but were read as nodes and items. If these are links between \
             nodes, say `one_mode`; if not, `two_mode`.",
            draft.file
        )
    })
}

/// The layer as a ready similarity matrix, if its links are symmetric, include every loop, and
/// have fractions that would else be dropped.
fn as_similarities(draft: &Draft, options: &ReadOptions) -> Option<Layer> {
    let is_told_otherwise =
        options.weighted || options.one_mode.contains(&draft.name) || options.two_mode.contains(&draft.name);
    let is_likely = match options.format {
        Some(Format::Similarity) => true,
        Some(Format::Incidence) => false,
        _ => draft.has_fractions && !is_told_otherwise,
    };
    if draft.kind == LayerKind::Similarity
        || !is_likely
        || draft.links.loop_count() != draft.links.nodes().len()
    {
        return None;
    }
    let layer = draft.links.clone().build(&draft.name, Shape::Similarity);
    let values = layer.incidence();
    let is_mirrored = |node: usize| {
        values.row(node).all(|(other, value)| (value - values.get(other, node)).abs() <= 1e-6 * value.abs())
    };
    (0..values.rows()).all(|node| values.get(node, node) > 0.0 && is_mirrored(node)).then_some(layer)
}

fn build(draft: Draft, options: &ReadOptions, notes: &mut Vec<String>) -> Result<Layer> {
    if let Some(layer) = as_similarities(&draft, options) {
        notes.push(format!(
            "{}: read as a ready similarity matrix; `one_mode` or `two_mode` overrules.",
            draft.file
        ));
        return Ok(layer);
    }
    let Draft { name, mut links, file, .. } = draft;
    let (swap, one_mode) = (options.swap.contains(&name), options.one_mode.contains(&name));
    let shape = match draft.kind {
        LayerKind::Similarity => Shape::Similarity,
        _ if one_mode => Shape::OneMode(options.direction),
        LayerKind::OneMode if !options.two_mode.contains(&name) => Shape::OneMode(options.direction),
        _ if swap => Shape::Swapped,
        _ => Shape::TwoMode,
    };
    let mut note = |what: String| notes.push(format!("Layer {}: {what}.", quoted(&name)));
    let loops = if matches!(shape, Shape::OneMode(_)) { links.loop_count() } else { 0 };
    if loops > 0 {
        note(format!("dropped {loops} links from a node to itself"));
    }
    if swap && shape != Shape::Swapped {
        note("it is not two-mode, so `swap` leaves it as it is".into());
    }
    if links.link_count() == 0 {
        note("it has no link".into());
    }
    if !options.weighted {
        if draft.negative_links > 0 {
            note(format!("{} links have a negative weight, and count like any other", draft.negative_links));
            links.ignore_signs();
        }
        let (given, layer) = (links.link_count(), links.build(&name, shape));
        let repeats =
            if layer.kind() == LayerKind::TwoMode { given - layer.incidence().entries() } else { 0 };
        if draft.has_values && layer.kind() != LayerKind::Similarity {
            note("every value that is not 0 became 1; `weighted` keeps them".into());
        } else if repeats > 0 {
            note(format!(
                "{repeats} links repeat an earlier one, and count once; `weighted` counts them all"
            ));
        }
        return Ok(layer);
    }
    let given = links.link_count();
    let layer = links
        .build_weighted(&name, shape)
        .map_err(|cause| ReadError::new(format!("{cause}; correct it, or drop `weighted`")).in_file(&file))?;
    if layer.kind() == LayerKind::TwoMode && given > layer.incidence().entries() {
        note(format!(
            "{} links repeat an earlier one, and their weights were added",
            given - layer.incidence().entries()
        ));
    }
    Ok(layer)
}
