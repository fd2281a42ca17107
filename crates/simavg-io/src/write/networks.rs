//! GEXF, GraphML and VOSviewer's JSON.

use std::io::{self, Write};

use serde_json::json;
use simavg_graph::Attribute;

use super::{Drawing, exact};

/// Text for an XML attribute or element. XML has no way to write most control characters.
fn xml(text: &str) -> String {
    if text.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        return text.into();
    }
    let legal = |c: char| {
        if (c < ' ' && !"\t\n\r".contains(c)) || matches!(c, '\u{fffe}' | '\u{ffff}') {
            '\u{fffd}'
        } else {
            c
        }
    };
    let text: String = text.chars().map(legal).collect();
    quick_xml::escape::escape(&text).replace('\t', "&#9;").replace('\n', "&#10;").replace('\r', "&#13;")
}

/// The type of an attribute, as GEXF and GraphML both name it.
fn xml_type(attribute: &Attribute) -> &'static str {
    match attribute.numbers() {
        None => "string",
        Some(_) if attribute.values().iter().all(|text| text.is_empty() || text.parse::<i64>().is_ok()) => {
            "long"
        }
        Some(_) => "double",
    }
}

impl Drawing<'_> {
    /// Labels as XML ids, with the node's number where escaping made two alike.
    fn xml_ids(&self) -> Vec<String> {
        let mut ids: Vec<String> = self.labels.iter().map(|label| xml(label)).collect();
        crate::layers::draft::make_distinct(&mut ids, str::to_owned, |at| (at + 1).to_string());
        ids
    }

    /// Writes GEXF 1.3 with communities, colours, sizes and positions.
    ///
    /// # Errors
    /// Those of the writer.
    pub fn gexf(&self, out: &mut dyn Write) -> io::Result<()> {
        let ids = self.xml_ids();
        out.write_all(
            br#"<?xml version="1.0" encoding="UTF-8"?>
<gexf xmlns="http://gexf.net/1.3" xmlns:viz="http://gexf.net/1.3/viz" version="1.3">
<meta><creator>simavg</creator></meta>
<graph defaultedgetype="undirected" mode="static">
<attributes class="node">
<attribute id="community" title="community" type="integer"/>
<attribute id="strength" title="strength" type="double"/>
"#,
        )?;
        for (place, attribute) in self.attributes.iter().enumerate() {
            let title = xml(attribute.name());
            let kind = xml_type(attribute);
            writeln!(out, r#"<attribute id="a{place}" title="{title}" type="{kind}"/>"#)?;
        }
        writeln!(out, "</attributes>\n<nodes>")?;
        for (node, id) in self.nodes().zip(&ids) {
            let [x, y] = node.position;
            let [r, g, b] = node.colour;
            write!(out, r#"<node id="{id}" label="{}"><attvalues>"#, xml(node.label))?;
            write!(
                out,
                r#"<attvalue for="community" value="{}"/><attvalue for="strength" value="{}"/>"#,
                node.community,
                exact(node.strength)
            )?;
            for (place, value) in self.values_of(&node) {
                write!(out, r#"<attvalue for="a{place}" value="{}"/>"#, xml(value))?;
            }
            writeln!(
                out,
                r#"</attvalues><viz:color r="{r}" g="{g}" b="{b}"/><viz:position x="{x:.2}" y="{y:.2}" z="0.0"/><viz:size value="{:.2}"/></node>"#,
                node.radius
            )?;
        }
        writeln!(out, "</nodes>\n<edges>")?;
        self.write_edges(out, |text, number, edge, weight| {
            let source = &ids[edge.source()];
            let target = &ids[edge.target()];
            text.extend([r#"<edge id=""#, itoa::Buffer::new().format(number), r#"" source=""#, source]);
            text.extend([r#"" target=""#, target, r#"" weight=""#, weight, "\"/>\n"]);
        })?;
        writeln!(out, "</edges>\n</graph>\n</gexf>")
    }

    /// Writes GraphML, with the keys that Gephi draws by.
    ///
    /// # Errors
    /// Those of the writer.
    pub fn graphml(&self, out: &mut dyn Write) -> io::Result<()> {
        let ids = self.xml_ids();
        let keys = [
            ("label", "string"),
            ("community", "int"),
            ("strength", "double"),
            ("x", "double"),
            ("y", "double"),
            ("size", "double"),
            ("r", "int"),
            ("g", "int"),
            ("b", "int"),
        ];
        writeln!(
            out,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">"
        )?;
        for (key, kind) in &keys {
            writeln!(out, r#"<key id="{key}" for="node" attr.name="{key}" attr.type="{kind}"/>"#)?;
        }
        for (place, attribute) in self.attributes.iter().enumerate() {
            let name = xml(attribute.name());
            let kind = xml_type(attribute);
            writeln!(out, r#"<key id="a{place}" for="node" attr.name="{name}" attr.type="{kind}"/>"#)?;
        }
        writeln!(out, r#"<key id="weight" for="edge" attr.name="weight" attr.type="double"/>"#)?;
        writeln!(out, r#"<graph edgedefault="undirected">"#)?;
        for (node, id) in self.nodes().zip(&ids) {
            let drawn = [node.position[0], node.position[1], node.radius].map(|value| format!("{value:.2}"));
            let values = [xml(node.label), node.community.to_string(), exact(node.strength)]
                .into_iter()
                .chain(drawn)
                .chain(node.colour.map(|channel| channel.to_string()));
            write!(out, r#"<node id="{id}">"#)?;
            for ((key, _), value) in keys.iter().zip(values) {
                write!(out, r#"<data key="{key}">{value}</data>"#)?;
            }
            for (place, value) in self.values_of(&node) {
                write!(out, r#"<data key="a{place}">{}</data>"#, xml(value))?;
            }
            writeln!(out, "</node>")?;
        }
        self.write_edges(out, |text, _, edge, weight| {
            text.extend([r#"<edge source=""#, &ids[edge.source()], r#"" target=""#, &ids[edge.target()]]);
            text.extend([r#""><data key="weight">"#, weight, "</data></edge>\n"]);
        })?;
        writeln!(out, "</graph>\n</graphml>")
    }

    /// Writes JSON for VOSviewer. It allows 1,000 clusters, so the smallest share the last.
    /// Attributes that are numbers become scores, and the others the description.
    ///
    /// # Errors
    /// Those of the writer.
    pub fn vosviewer(&self, out: &mut dyn Write) -> io::Result<()> {
        let numbers: Vec<_> = self.attributes.iter().map(Attribute::numbers).collect();
        let items = self.nodes().map(|node| {
            let [x, y] = node.position.map(|value| value / 500.0);
            let mut item = json!({"id": node.number, "label": node.label, "x": x, "y": y, "cluster": node.community.min(1000), "weights": {"Strength": node.strength}});
            let mut description = Vec::new();
            for (place, text) in self.values_of(&node) {
                let name = self.attributes[place].name();
                match &numbers[place] {
                    Some(numbers) => item["scores"][name] = numbers[node.number - 1].into(),
                    // VOSviewer shows a description as HTML.
                    None => description.push(format!("{}: {}", xml(name), xml(text))),
                }
            }
            if !description.is_empty() {
                item["description"] = description.join("<br>").into();
            }
            item
        });
        let links = self.network.edges().iter().map(|edge| json!({"source_id": edge.source() + 1, "target_id": edge.target() + 1, "strength": edge.weight()}));
        let mut list = |start: &str, values: &mut dyn Iterator<Item = serde_json::Value>| -> io::Result<()> {
            write!(out, "{start}")?;
            for (at, value) in values.enumerate() {
                write!(out, "{}\n{value}", if at > 0 { "," } else { "" })?;
            }
            Ok(())
        };
        list(r#"{"network": {"items": ["#, &mut { items })?;
        list(r#"], "links": ["#, &mut { links })?;
        writeln!(out, "]}}}}")
    }
}
