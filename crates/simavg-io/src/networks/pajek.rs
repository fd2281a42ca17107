//! Pajek's `.net` and `.paj`. Each relation of each network is a layer.

use std::collections::BTreeMap;

use simavg_graph::LayerKind;

use crate::context::{Context, TextFormat};
use crate::error::{Result, quoted, refuse};
use crate::layers::draft::{Draft, Optional, Orientation, check_layer_count};
use crate::text::{
    begins_with, clean, content_lines, index, is_number, number, numbered, whole_number, words,
};
use crate::{Format, Selection};

#[derive(Clone, Copy, Default, PartialEq)]
enum Section {
    #[default]
    Other,
    Vertices,
    Pairs(Orientation),
    Lists(Orientation),
    Matrix,
}

struct Link {
    source: usize,
    target: usize,
    weight: f64,
    orientation: Orientation,
}

#[derive(Default)]
struct Relation {
    name: String,
    links: Vec<Link>,
}

#[derive(Default)]
struct Network {
    title: String,
    labels: Vec<String>,
    first_mode: Option<usize>,
    relations: BTreeMap<usize, Relation>,
    section: Section,
    relation: usize,
    /// The entries of the current `*Matrix` so far.
    cells: usize,
    /// A partition or vector began, whose `*Vertices` is not the network's.
    ended: bool,
}

pub(crate) const FORMAT: TextFormat = TextFormat {
    chosen_by: &[Format::Pajek],
    recognises: |text| begins_with(text, &["%"], &["*vertices", "*network"]),
    claims: |extension, _| matches!(extension, "net" | "paj"),
    read,
};

fn read(context: &mut Context<'_>, text: &str) -> Result<Vec<Draft>> {
    context.found.met.pajek = true;
    let mut networks = vec![Network::default()];
    for (number, line) in content_lines(text, &["%"]) {
        let last = networks.len() - 1;
        let outcome = match line.strip_prefix('*') {
            Some(heading) => start_section(context, &mut networks, heading),
            None => networks[last].add(line),
        };
        outcome.map_err(|error| error.at(number))?;
    }
    networks.last().map_or(Ok(()), Network::check_matrix)?;
    networks.retain(|network| !network.labels.is_empty());
    if networks.is_empty() {
        refuse!("there is no *Vertices line, so this is no Pajek network; name its format with `format`");
    }
    let several = networks.len() > 1;
    let mut drafts = Vec::new();
    for mut network in networks {
        // The layer of a single network is named after the file.
        if !several {
            network.title.clear();
        }
        drafts.extend(network.into_drafts(context)?);
    }
    if several && drafts.iter().any(|draft| draft.kind == LayerKind::OneMode) {
        for draft in &mut drafts {
            if draft.kind == LayerKind::TwoMode {
                draft.optional = Some(Optional::TwoMode);
            }
        }
    }
    Ok(drafts)
}

fn start_section(context: &mut Context<'_>, networks: &mut Vec<Network>, heading: &str) -> Result<()> {
    let (keyword, rest) =
        heading.split_at(heading.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(heading.len()));
    let keyword = keyword.to_lowercase();
    let last = networks.len() - 1;
    networks[last].check_matrix()?;
    if keyword == "network"
        || (keyword == "vertices" && !networks[last].ended && !networks[last].labels.is_empty())
    {
        check_layer_count(networks.len())?;
        let title = if keyword == "network" {
            rest.rsplit(':').map(|part| part.replace("[2-Mode]", "")).find(|part| !part.trim().is_empty())
        } else {
            None
        };
        networks.push(Network { title: clean(&title.unwrap_or_default()).into(), ..Network::default() });
    }
    let last = networks.len() - 1;
    let network = &mut networks[last];
    let mut arguments = words(rest, |c| c.is_whitespace() || c == ':');
    network.section = Section::Other;
    network.cells = 0;
    network.section = match keyword.as_str() {
        "network" => return Ok(()),
        "partition" | "vector" | "permutation" | "cluster" | "hierarchy" => {
            network.ended = true;
            return Ok(());
        }
        "vertices" if network.ended => return Ok(()),
        "vertices" => {
            let count = whole_number(arguments.next().unwrap_or_default())?;
            context.declare(count, 1)?;
            network.first_mode = arguments
                .next()
                .map(whole_number)
                .transpose()?
                .or(context.options.mode_size)
                .filter(|&size| size > 0 && size != count);
            if network.first_mode.is_some_and(|size| size > count) {
                refuse!("the first mode cannot be larger than all {count} vertices");
            }
            network.labels = numbered(count);
            network.section = Section::Vertices;
            return Ok(());
        }
        "arcs" => Section::Pairs(Orientation::Directed),
        "edges" => Section::Pairs(Orientation::Undirected),
        "arcslist" => Section::Lists(Orientation::Directed),
        "edgeslist" => Section::Lists(Orientation::Undirected),
        "matrix" => Section::Matrix,
        _ => refuse!("{} is no section of a Pajek network", quoted(heading)),
    };
    network.relation = if rest.trim_start().starts_with(':') {
        whole_number(arguments.next().unwrap_or_default())?
    } else {
        0
    };
    if network.relation > 0
        && let Some(name) = arguments.next()
    {
        network.relations.entry(network.relation).or_default().name = clean(name).into();
    }
    Ok(())
}

impl Network {
    /// The rows of a `*Matrix`, and the vertex at which its columns start.
    fn matrix_shape(&self) -> (usize, usize) {
        self.first_mode.map_or((self.labels.len(), 0), |size| (size, size))
    }

    fn check_matrix(&self) -> Result<()> {
        let (rows, start) = self.matrix_shape();
        let columns = self.labels.len() - start;
        if self.section == Section::Matrix && self.cells != rows * columns {
            refuse!("the *Matrix has {} entries, but needs {rows} x {columns}", self.cells);
        }
        Ok(())
    }

    fn add(&mut self, line: &str) -> Result<()> {
        let n = self.labels.len();
        let prefixed =
            line.split_once(':').and_then(|(number, rest)| Some((number.trim().parse().ok()?, rest)));
        let (relation, line) = prefixed.unwrap_or((self.relation, line));
        let mut words = words(line, char::is_whitespace);
        let mut links = Vec::new();
        match self.section {
            // Pajek too skips text that belongs to no section.
            Section::Other => {}
            Section::Vertices => {
                let vertex = index(words.next().unwrap_or_default(), n)?;
                let label =
                    clean(words.next().unwrap_or_default()).replace("&#34;", "\"").replace("&#92;", "\\");
                if !label.is_empty() {
                    self.labels[vertex] = label;
                }
            }
            Section::Pairs(orientation) => {
                let source = index(words.next().unwrap_or_default(), n)?;
                let target = index(words.next().unwrap_or_default(), n)?;
                let weight =
                    words.next().filter(|word| is_number(word)).map_or(Ok(1.0), |word| number(word, None))?;
                links.push(Link { source, target, weight, orientation });
            }
            Section::Lists(orientation) => {
                let source = index(words.next().unwrap_or_default(), n)?;
                for word in words {
                    let target = index(word.trim_start_matches('-'), n)?;
                    links.push(Link { source, target, weight: 1.0, orientation });
                }
            }
            Section::Matrix => {
                let (rows, start) = self.matrix_shape();
                for word in words {
                    if self.cells >= rows * (n - start) {
                        refuse!("the *Matrix has more than {rows} x {} entries", n - start);
                    }
                    links.push(Link {
                        source: self.cells / (n - start),
                        target: start + self.cells % (n - start),
                        weight: number(word, None)?,
                        orientation: Orientation::Directed,
                    });
                    self.cells += 1;
                }
            }
        }
        links.retain(|link| link.weight != 0.0);
        if !links.is_empty() {
            self.relations.entry(relation).or_default().links.append(&mut links);
        }
        Ok(())
    }

    /// Refuses a network that is two-mode in all but its header.
    fn check_modes(&self) -> Result<()> {
        let links = || self.relations.values().flat_map(|relation| &relation.links);
        let lower_end = links().map(|link| link.source.min(link.target) + 1).max().unwrap_or(0);
        if lower_end >= 4
            && self.labels.len() >= lower_end + 4
            && links().count() >= 12
            && links().all(|link| link.source.max(link.target) >= lower_end)
        {
            refuse!(
                "every link joins one of the first {lower_end} vertices to a later one, but *Vertices gives no mode size; \
                 say `mode_size={lower_end}` if the network is two-mode, or `one_mode`"
            );
        }
        Ok(())
    }

    fn into_drafts(mut self, context: &mut Context<'_>) -> Result<Vec<Draft>> {
        if self.first_mode.is_none() && context.options.one_mode == Selection::None {
            self.check_modes()?;
        }
        context.declare(self.labels.len(), self.relations.len().saturating_sub(1))?;
        let split = self.first_mode.unwrap_or(self.labels.len());
        let (nodes, items) = self.labels.split_at_mut(split);
        context.distinct(nodes, |vertex| (vertex + 1).to_string());
        context.distinct(items, |vertex| (split + vertex + 1).to_string());
        let labels = &self.labels;
        let relations = self.relations.len();
        let kind = if self.first_mode.is_some() { LayerKind::TwoMode } else { LayerKind::OneMode };
        let draft = |(number, relation): (usize, Relation)| {
            let own = if relation.name.is_empty() && relations > 1 {
                format!("relation {number}")
            } else {
                relation.name
            };
            let mut draft = Draft::new(if own.is_empty() { &self.title } else { &own }, kind);
            for node in &labels[..split] {
                draft.links.add_node(node);
            }
            for item in &labels[split..] {
                draft.links.add_item(item);
            }
            for Link { mut source, mut target, weight, orientation } in relation.links {
                if kind == LayerKind::TwoMode {
                    (source, target) = (source.min(target), source.max(target));
                    if source >= split || target < split {
                        refuse!(
                            "vertices {} and {} are linked, but lie in the same mode; check the mode size {split}",
                            source + 1,
                            target + 1
                        );
                    }
                }
                draft.link(&labels[source], &labels[target], weight, orientation);
            }
            Ok(draft)
        };
        self.relations.into_iter().map(draft).collect()
    }
}
