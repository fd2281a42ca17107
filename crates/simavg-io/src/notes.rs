//! Everything that reading says.

use simavg_message::{Level, Message, count, figure, notes, quoted, quoted_list};

/// The guesses by which values are changed, or left out.
const CHANGES_VALUES: [&str; 10] = [
    "values-dropped",
    "negative-weights",
    "repeated-labels",
    "repeated-values",
    "text-columns",
    "unused-columns",
    "numbers-as-labels",
    "other-files",
    "optional-layer",
    "node-table",
];

/// Whether a message is a guess that changed values or left some out. A front end that shows no guesses warns of these.
pub fn changes_values(message: &Message) -> bool {
    message.level() == Level::Guess && CHANGES_VALUES.contains(&message.code())
}

/// The settings that would keep the values of a layer.
pub(crate) struct Keeping {
    pub(crate) layer: String,
    pub(crate) by_weighted: bool,
    pub(crate) by_features: bool,
}

impl std::fmt::Display for Keeping {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.by_weighted {
            out.write_str(". `weighted` keeps them")?;
        }
        if self.by_features {
            write!(out, ". `features={}` takes them as measurements", self.layer)?;
        }
        Ok(())
    }
}

impl FileNote<'_> {
    pub(crate) fn about(self, file: &str) -> Message {
        Message::from(self).reworded(|text| format!("{file}: {text}."))
    }
}

notes! {
    /// Each follows the name of its file.
    pub(crate) enum FileNote<'a> {
        Guess "encoding" Encoding { name: &'static str, example: String } =>
            format!("not valid UTF-8, so read as {name}, which gives {}; `encoding` overrules", quoted(&example)),
        Note "title-rows" TitleRows { rows: usize, first: &'a str } =>
            format!("skipped {} above the table, from {} on", count(rows, "row"), quoted(first)),
        Guess "first-row-data" FirstRowIsData { reason: &'a str } =>
            format!("the first row was taken as data, since {reason}; `header=yes` overrules"),
        Guess "first-row-header" FirstRowIsHeader { cells: &'a [String] } =>
            format!("the first row ({}) was taken as a header; `header=no` overrules", quoted_list(cells, 3)),
        Guess "node-table" NodeTable => "read as a table of nodes, not as a layer; `item_column` overrules",
        Guess "unused-columns" UnusedColumns { node: String, item: String, unused: &'a [String] } => format!(
            "nodes are from {} and items from {}; not used: {}. See `node_column`, `item_column`, `layer_column` \
             and `layer_columns`",
            quoted(&node), quoted(&item), quoted_list(unused, 6)
        ),
        Note "unused-columns" ChosenColumns { unused: &'a [String] } => format!("not used: {}", quoted_list(unused, 6)),
        Warning "partition-column" PartitionColumn { key: String, node: String, item: String } => format!(
            "the folder is divided by {}, and does not say where that column stood. Nodes are from {} and items from {}; \
             if the folders are named after the nodes, say `node_column={key}`, and else `node_column={node}`",
            quoted(&key), quoted(&node), quoted(&item)
        ),
        Warning "likelier-columns" LikelierColumns { item: String, likely: &'a [String] } => format!(
            "no two nodes share an item of {}. These columns are likelier to hold layers: {}; choose them with \
             `layer_columns`",
            quoted(&item), quoted_list(likely, 8)
        ),
        Warning "unknown-export" UnknownExport { node: String, item: String } => format!(
            "this looks like a bibliographic export, but not like one that simavg knows, so nodes are from {} and items \
             from {}. To read it as records, name its columns Title, Authors, Source title, Year, DOI and Author Keywords, \
             with ; between names and between keywords. To read it as a table, say `node_column` and `layer_columns`",
            quoted(&node), quoted(&item)
        ),
        Note "empty-items" EmptyItems { items: usize } =>
            format!("no link for {} left empty or NA", count(items, "item")),
        Note "rows-without-node" RowsWithoutNode { rows: usize } =>
            format!("skipped {} without a node", count(rows, "row")),
        Note "repeated-headers" RepeatedHeaders { rows: usize } =>
            format!("skipped {} with a repeated header or a total", count(rows, "row")),
        Guess "unsplit-items" UnsplitItems { items: usize } =>
            format!("kept {} with '; ' or '|' whole; `split` separates them", count(items, "item")),
        Note "zero-weights" ZeroWeights { rows: usize } =>
            format!("no link for {} with the weight 0", count(rows, "row")),
        Guess "one-mode-header" OneModeHeader => "its header marks a one-mode edge list; `two_mode` overrules",
        Note "declared-graph" DeclaredGraph { writer: &'a str } =>
            format!("read as {writer}'s list of links between nodes; `two_mode` overrules"),
        Warning "shared-ids" SharedIds { shared: usize, layer: &'a str } => format!(
            "{shared} ids stand in both columns, but were read as nodes and items. If these are links between \
             nodes, say `one_mode={layer}`; if not, `two_mode={layer}`"
        ),
        Guess "kind-of-matrix" KindOfMatrix { what: &'a str } => format!("read as {what}; `format` overrules"),
        Guess "ready-matrix" ReadyMatrix { layer: &'a str } =>
            format!("read as a ready similarity matrix; `one_mode={layer}` or `two_mode={layer}` overrules"),
        Guess "triangle" Triangle { is_lower: bool } =>
            format!("only the {} triangle is filled in, and it was mirrored", if is_lower { "lower" } else { "upper" }),
        Note "blank-cells" BlankCells { cells: usize } => format!("no link for {}", count(cells, "blank cell")),
        Warning "blank-similarities" BlankSimilarities { cells: usize } => format!(
            "{} taken as 0. If they stand for unknown similarities, fill them in or remove those nodes",
            count(cells, "blank cell")
        ),
        Warning "zero-diagonal" ZeroDiagonal { weighted: bool, layer: String } => format!(
            "its diagonal is 0, so it was read as a network.{} If it is a similarity matrix, fill in its \
             diagonal; if it is a distance matrix, say `distances={layer}`",
            if weighted { "" } else { " Every value became 1; `weighted` keeps them." }
        ),
        Guess "features" Features { layer: String } =>
            format!("read as measurements of features; `two_mode={layer}` reads links to items"),
        Guess "features-by-company" FeaturesByCompany { layer: &'a str } =>
            format!("read as measurements of features, like the tables beside it; `two_mode={layer}` reads links to items"),
        Guess "perhaps-features" PerhapsFeatures { layer: &'a str } => format!(
            "read as an incidence matrix, but most cells are set; if they are measurements, say `features={layer}`"
        ),
        Guess "not-features" NotFeatures => "this is a list of links, not a table of features, and was read as one",
        Guess "unlabelled-rows" UnlabelledRows =>
            "the rows have no labels, so they are numbered from 1; `node_column` names a column of labels",
        Note "index-as-labels" IndexAsLabels => "the index names the nodes; `node_column` names a column that does",
        Note "parquet-parts" ParquetParts { parts: usize } => format!("read {} as one table", count(parts, "Parquet file")),
        Warning "unlike-parts" UnlikeParts { names: &'a [String] } => format!(
            "{} were read as parts of one table. If each is a layer, name the files, and not their folder",
            quoted_list(names, 4)
        ),
        Guess "other-files" OtherFiles { names: &'a [String] } =>
            format!("left out what is no Parquet file: {}", quoted_list(names, 4)),
        Guess "numbers-as-labels" NumbersAsLabels =>
            "the numbers in the first column were taken as labels; if they are measurements, put labels before them",
        Guess "label-column" LabelColumn { name: String } =>
            format!("the column {} was taken as labels; `node_column` overrules", quoted(&name)),
        Guess "text-columns" TextColumns { names: Vec<String>, counting: Option<String> } => format!(
            "left out the columns of annotation {}; `attributes` can show them{}",
            quoted_list(names, 8),
            counting.map(|layer| format!(", and `similarity={layer}=gower` counts categories")).unwrap_or_default()
        ),
        Guess "categories" Categories { categories: Vec<String>, numbers: usize } => format!(
            "read as one layer of {} and the categories {}; `item_column` or `layer_columns` reads links",
            count(numbers, "number"), quoted_list(categories, 8)
        ),
        Guess "long-features" LongFeatures { columns: [&'a str; 3], layer: String, omits_zeros: bool } => format!(
            "read as measurements, with nodes, features and values from {}. An absent row is {}; `two_mode={layer}` reads links",
            quoted_list(columns, 3), if omits_zeros { "0" } else { "a gap" }
        ),
        Note "preamble" Preamble { format: &'static str } => format!("read the table of this {format} file, and no annotations"),
        Note "coordinates" Coordinates { axes: usize, negative_share: f64 } => format!(
            "the distances became {}. Negative eigenvalues, which Euclidean distances lack, held {:.1}% of the \
             spectrum and were dropped", count(axes, "coordinate"), 100.0 * negative_share
        ),
        Guess "total" Total { side: &'static str, label: String } =>
            format!("a {side} is called {}; if it sums up the others, remove it", quoted(&label)),
        Guess "repeated-labels" RepeatedLabels { side: &'static str, repeats: usize, example: String } => format!(
            "a label such as {} stands again in {}, which were merged with the first, so that measurements were \
             averaged; rename them to keep them apart",
            quoted(&example), count(repeats, side)
        ),
        Guess "shared-labels" SharedLabels { nodes: usize } =>
            format!("{nodes} nodes share their label with another, and are kept apart as 'label #id'"),
        Note "names-file" NamesFile => "this file names nodes or layers, and is no layer itself",
        Note "links-between-layers" LinksBetweenLayers { links: usize } =>
            format!("left out {} between layers", count(links, "link")),
        Guess "unnamed-nodes" UnnamedNodes { nodes: usize } =>
            format!("the name file lacks {}, so those keep their ids", count(nodes, "node")),
        Note "coupling-layer" CouplingLayer { name: &'a str } =>
            format!("left out {}, which only links each actor to itself", quoted(name)),
        Guess "vosviewer-network" VosviewerNetwork { map: &'a std::path::Path } =>
            format!("read as VOSviewer's network, with the names in {}; `format=table` overrules", map.display()),
        Note "skipped-sheet" SkippedSheet { name: &'a str } =>
            format!("skipped the sheet {}, which has one column", quoted(name)),
        Note "extra-cells" ExtraCells { records: usize } =>
            format!("the cells beyond the header in {} were taken as further funding texts", count(records, "record")),
        Guess "renamed-layer" RenamedLayer { wanted: &'a str, name: &'a str } =>
            format!("the name {} is taken, so this layer is {}; NAME=PATH names it", quoted(wanted), quoted(name)),
        Guess "optional-layer" OptionalLayer { name: &'a str } => format!(
            "left out the two-mode network {} beside the one-mode ones; `only_layers` can pick it", quoted(name)
        ),
        Guess "hashtags" Hashtags { name: &'a str } => format!(
            "left out the hashtags, which only say which sample a cell is from; `only_layers` can pick them as {}", quoted(name)
        ),
        Guess "attributes-joined" AttributesJoined { found: usize, nodes: usize, rows: usize, column: &'a str } =>
            format!("{found} of {nodes} nodes got attributes from its {}, by the column {}", count(rows, "row"), quoted(column)),
        Note "renamed-column" RenamedColumn { wanted: &'a str, name: &'a str } =>
            format!("the name {} is taken, so that column is {}", quoted(wanted), quoted(name)),
    }
}

impl LayerNote {
    pub(crate) fn about(self, layer: &str) -> Message {
        Message::from(self).reworded(|text| format!("Layer {}: {text}.", quoted(layer)))
    }
}

notes! {
    /// Each follows the name of its layer.
    pub(crate) enum LayerNote {
        Guess "shape-of-features" ShapeOfFeatures { features: usize, nodes: usize, layer: String } => format!(
            "{} of {}{}", count(features, "feature"), count(nodes, "node"),
            if features > 1 { format!("; `swap={layer}` exchanges the two") } else { String::new() }
        ),
        Note "gaps" Gaps { cells: usize } => format!("{} left as gaps, which make no node nearer to another", count(cells, "empty cell")),
        Note "samples-by-format" SamplesByFormat { features: usize, nodes: usize } =>
            format!("{} of {}, which this format tells apart", count(features, "feature"), count(nodes, "node")),
        Note "transformed" Transformed { formula: &'static str } => format!("each value x became {formula}"),
        Warning "outliers" Outliers { nodes: Vec<String>, share: f64, layer: String } => format!(
            "{:.0}% of the variance comes from {}, which hides how the others differ. Check the unit of those \
             values, or say `transform={layer}=rank`", 100.0 * share, quoted_list(nodes, 8)
        ),
        Warning "uneven-totals" UnevenTotals { least: f64, most: f64, layer: String } => format!(
            "these look like raw counts, with totals from {least} to {most}, so nodes may group by their totals. \
             `transform={layer}=log-cpm` evens those out, and so does `preset=auto`"
        ),
        Warning "skewed" Skewed { least: f64, most: f64, layer: String } => format!(
            "the values are highly skewed, from {} to {}, so the few largest decide the distances. \
             `transform={layer}=log` takes their logarithms, and so does `preset=auto`", figure(least), figure(most)
        ),
        Note "constant-features" ConstantFeatures { features: usize } =>
            format!("{} without any variation, which count for nothing", count(features, "feature")),
        Note "loops" Loops { links: usize } => format!("dropped {} from a node to itself", count(links, "link")),
        Guess "not-swapped" NotSwapped => "it is not two-mode, so `swap` leaves it as it is",
        Guess "empty-layer" Empty => "it has no link",
        Guess "negative-weights" NegativeWeights { links: usize } =>
            format!("a negative weight counts like any other, in {}", count(links, "link")),
        Guess "values-dropped" ValuesDropped { keeping: Keeping } => format!("every value that is not 0 became 1{keeping}"),
        Note "values-dropped" ValuesDroppedAsAsked { keeping: Keeping } => format!("every value that is not 0 became 1{keeping}"),
        Warning "fractions-dropped" FractionsDropped { keeping: Keeping } => format!(
            "its values are fractions, as those of tf-idf are, but every one that is not 0 became 1{keeping}. \
             `two_mode={}` says that 1 is meant", keeping.layer
        ),
        Guess "repeated-values" RepeatedValues { values: usize } =>
            format!("where a node has several values of one feature, they were averaged, which merged {}", count(values, "value")),
        Note "repeated-links" RepeatedLinks { links: usize, may_be_weighted: bool } => format!(
            "{} counted once{}", count(links, "repeated link"), if may_be_weighted { "; `weighted` counts them all" } else { "" }
        ),
        Note "repeated-links" AddedWeights { links: usize } =>
            format!("the weights of {} were added to those of earlier ones", count(links, "repeated link")),
    }
}

notes! {
    /// About all that was read.
    pub(crate) enum Note<'a> {
        Warning "no-effect" NoEffect { setting: &'a str, reason: &'a str } =>
            format!("`{setting}` has no effect, since {reason}."),
        Warning "no-effect" NoEffectOnLayer { setting: &'a str, layer: &'a str, reason: &'a str } =>
            format!("`{setting}` has no effect on the layer {}, since {reason}.", quoted(layer)),
        Note "numbered-rows" NumberedRows { layers: Vec<&'a String> } => format!(
            "The rows of {} have no labels, so they are matched by position. That is right only if all have the same nodes in \
             the same order.",
            quoted_list(layers, 4)
        ),
        Warning "matched-by-position" MatchedByPosition { layers: Vec<&'a String>, first: usize, are_arrays: bool } => format!(
            "The rows of {} have no labels but their numbers, so they are matched with the other layers by position, as \
             the nodes {first}, {}, ... That is right only if all have the same nodes in the same order. {}.",
            quoted_list(layers, 4), first + 1,
            if are_arrays { "Give `labels`, or an index, to say which nodes they are" }
            else { "Put a column of labels first, or name one with `node_column`" }
        ),
        Note "pooled" Pooled { members: &'a [&'a str], name: &'a str } =>
            format!("Pooled {} into the layer {}.", quoted_list(members, 8), quoted(name)),
        Note "thesaurus" Thesaurus { entries: usize, replaced: usize, dropped: usize } => format!(
            "The thesaurus has {}. It replaced {}, and dropped {dropped}.", count(entries, "entry"), count(replaced, "label")
        ),
        Note "cases-merged" CasesMerged { nodes: usize } =>
            format!("Merged the spellings of {} that differ only in letter case.", count(nodes, "node")),
        Warning "few-shared-nodes" FewSharedNodes {
            layer: &'a str, shared: usize, nodes: usize, own: Vec<&'a String>, others: Vec<&'a String>, looks_swapped: bool
        } => format!(
            "Layer {} shares only {shared} of its {nodes} nodes with the other layers. It has {}; they have {}. {}.",
            quoted(layer), quoted_list(own, 3), quoted_list(others, 3),
            if looks_swapped {
            format!("Its items match nodes of the others: if its columns are swapped, use `swap={layer}`")
        } else {
            "Check `node_column`, `swap` and `ignore_case`".into()
        }
        ),
        Warning "case-variants" CaseVariants { names: usize, example: &'a [&'a str] } => format!(
            "Spellings that differ only in letter case, as {} do, count as different nodes for {}. `ignore_case` merges them.",
            quoted_list(example, 2), count(names, "name")
        ),
        Warning "spelling-variants" SpellingVariants { names: usize, example: &'a [&'a str] } => format!(
            "Spellings that differ between layers only in punctuation, spacing or accents, as {} do, count as \
             different nodes for {}. Spell them alike in the files.",
            quoted_list(example, 2), count(names, "name")
        ),
        Warning "aligned-by-position" AlignedByPosition => "Some matrices have no labels, and are aligned by position.",
    }
}
