//! multinet's `.mpx`.

use std::collections::{HashMap, HashSet};

use simavg_graph::LayerKind;

use crate::Format;
use crate::context::{Context, TextFormat};
use crate::error::{Result, quoted, refuse};
use crate::layers::draft::{Draft, Drafts, Orientation};
use crate::notes::FileNote;
use crate::text::{begins_with, clean, content_lines, first_line, is_missing, number};

#[derive(Default)]
struct Network {
    section: String,
    multilayer: bool,
    weighted: bool,
    directed: HashSet<String>,
    /// The name of each edge attribute and whether it is numeric, by pair of layers. `None` stands for all.
    attributes: HashMap<Option<[String; 2]>, Vec<(String, bool)>>,
    actors: Vec<String>,
    drafts: Drafts,
}

pub(crate) const FORMAT: TextFormat = TextFormat {
    chosen_by: &[Format::Mpx],
    recognises: |text| {
        let sections = [
            "#version",
            "#type",
            "#layers",
            "#actor",
            "#vertices",
            "#vertex attr",
            "#edge attr",
            "#node attr",
        ];
        begins_with(text, &["--"], &sections) || first_line(text, &["--"]).eq_ignore_ascii_case("#edges")
    },
    claims: |extension, _| extension == "mpx",
    read,
};

fn read(context: &mut Context<'_>, text: &str) -> Result<Vec<Draft>> {
    let mut network =
        Network { section: "EDGES".into(), weighted: context.options.weighted, ..Network::default() };
    for (number, line) in content_lines(text, &["--"]) {
        network.add(line).map_err(|error| error.at(number))?;
    }
    let mut drafts = network.drafts.layers;
    // In a multilayer file, a layer may serve only as one side of the links between layers.
    drafts.retain(|draft| !network.multilayer || draft.links.link_count() > 0);
    let is_coupling = |draft: &mut Draft| {
        draft.kind == LayerKind::TwoMode && draft.links.loop_count() == draft.links.link_count()
    };
    for coupling in drafts.extract_if(.., is_coupling) {
        context.note(FileNote::CouplingLayer { name: &coupling.name });
    }
    context.declare(network.actors.len(), drafts.len())?;
    if !network.multilayer {
        for draft in &mut drafts {
            for actor in &network.actors {
                draft.links.add_node(actor);
            }
        }
    }
    Ok(drafts)
}

/// Two layers, in whichever order they were written.
fn pair([a, b]: [&String; 2]) -> [String; 2] {
    [a.min(b).clone(), a.max(b).clone()]
}

fn cells(line: &str) -> Vec<String> {
    let mut quoted = false;
    let separates = |c: char| {
        quoted ^= c == '"';
        c == ',' && !quoted
    };
    line.split(separates).map(|cell| clean(cell.trim().trim_matches('"')).into_owned()).collect()
}

impl Network {
    fn add(&mut self, line: &str) -> Result<()> {
        if let Some(title) = line.strip_prefix('#').filter(|title| !title.trim_end_matches(',').contains(','))
        {
            let title = title.trim_matches([',', ' ']).to_uppercase();
            let Some(rest) = title.strip_prefix("TYPE").or(title.strip_prefix("VERSION").map(|_| "")) else {
                if !["LAYERS", "ACTORS", "VERTICES", "NODES", "EDGES"].contains(&title.as_str())
                    && !title.ends_with(" ATTRIBUTES")
                {
                    refuse!("{} is no section of an mpx file; comments start with --", quoted(line));
                }
                self.section = title;
                return Ok(());
            };
            self.multilayer = self.multilayer || rest.contains("MULTILAYER");
            self.section = "TYPE".into();
            return Ok(());
        }
        let cells = cells(line);
        let is = |cell: &String, word: &str| cell.eq_ignore_ascii_case(word);
        match (self.section.as_str(), &cells[..]) {
            ("TYPE", [kind, ..]) => self.multilayer |= is(kind, "multilayer"),
            ("LAYERS", [layer, rest @ ..]) => {
                self.drafts.get(layer, LayerKind::OneMode)?;
                // A line for a pair of layers says nothing of the links inside either.
                let is_pair = self.multilayer
                    && rest.len() > 1
                    && rest[0] != *layer
                    && !is(&rest[0], "directed")
                    && !is(&rest[0], "undirected");
                if !is_pair && rest.iter().any(|cell| is(cell, "directed")) {
                    self.directed.insert(layer.clone());
                }
            }
            ("EDGE ATTRIBUTES", [layer @ .., name, kind]) => {
                let numeric = ["numeric", "double", "integer"].iter().any(|word| is(kind, word));
                let scope = layer.first().zip(layer.last()).map(|(from, to)| pair([from, to]));
                self.attributes.entry(scope).or_default().push((name.clone(), numeric));
            }
            ("ACTORS", [actor, ..]) if !actor.is_empty() => self.actors.push(actor.clone()),
            ("VERTICES" | "NODES", [actor, layer, ..]) => {
                self.drafts.get(layer, LayerKind::OneMode)?.links.add_node(actor);
            }
            ("EDGES", [a, from, b, to, values @ ..]) if self.multilayer => {
                self.link([a, b], [from, to], values)?;
            }
            ("EDGES", [a, b, layer, values @ ..]) if !self.multilayer => {
                self.link([a, b], [layer, layer], values)?;
            }
            ("EDGES", _) => refuse!(
                "an edge must be actor,actor,layer, or actor,layer,actor,layer under #TYPE multilayer"
            ),
            _ => {}
        }
        Ok(())
    }

    fn link(&mut self, ends: [&String; 2], layers: [&String; 2], values: &[String]) -> Result<()> {
        if ends.iter().chain(&layers).any(|cell| cell.is_empty()) {
            refuse!("this edge lacks an actor or its layer");
        }
        let declared = || {
            [Some(pair(layers)), None].into_iter().filter_map(|scope| self.attributes.get(&scope)).flatten()
        };
        let column = declared()
            .position(|(name, _)| name.eq_ignore_ascii_case("weight"))
            .or_else(|| declared().position(|&(_, is_numeric)| is_numeric));
        let weight =
            column.and_then(|column| values.get(column)).filter(|value| self.weighted && !is_missing(value));
        let weight = weight.map_or(Ok(1.0), |value| number(value, None))?;
        if layers[0] == layers[1] {
            let orientation = if self.directed.contains(layers[0]) {
                Orientation::Directed
            } else {
                Orientation::Undirected
            };
            self.drafts.get(layers[0], LayerKind::OneMode)?.link(ends[0], ends[1], weight, orientation);
        } else {
            // Links between two layers form one two-mode layer, whichever end is written first.
            let backwards = self.drafts.has(&format!("{}-{}", layers[1], layers[0]));
            let (first, second) = if backwards { (1, 0) } else { (0, 1) };
            let name = format!("{}-{}", layers[first], layers[second]);
            self.drafts.get(&name, LayerKind::TwoMode)?.link(
                ends[first],
                ends[second],
                weight,
                Orientation::Directed,
            );
        }
        Ok(())
    }
}
