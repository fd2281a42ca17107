//! What each writer writes reads back as the same network or matrix.

use std::io::{self, Write};

use simavg::graph::Attribute;
use simavg::{Aggregate, Pipeline, Silent};
use simavg_io::write::{Drawing, Sheet, matrix_csv, matrix_npy, workbook};
use simavg_io::{ReadOptions, Source, read_attributes, read_matrices};

use crate::support::{AS_IS, Questions, WEIGHTED, read_text, try_read};

type Writer<'a> = &'a dyn Fn(&mut dyn Write) -> io::Result<()>;

fn result() -> Aggregate {
    let links = "node,item\n=1+1,x\n=1+1,y\n<b> & 钡,x\n\"a, b\",y\n\"a, b\",z\nZoë,z\nZoë,x\n";
    Pipeline::default().run(&read_text("a.csv", links, AS_IS).aligned(), &Silent).unwrap()
}

fn written(name: &str, write: Writer<'_>) -> Source {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    Source::bytes(name, bytes)
}

#[test]
fn networks_read_back() {
    let result = result();
    let drawing =
        Drawing::new(result.nodes(), result.network(), result.partition(), result.layout()).unwrap();
    let writers: [(&str, Writer<'_>); 5] = [
        ("a.gexf", &|out| drawing.gexf(out)),
        ("a.graphml", &|out| drawing.graphml(out)),
        ("a.net", &|out| drawing.pajek(out)),
        ("a.json", &|out| drawing.vosviewer(out)),
        ("edges.csv", &|out| drawing.edges_csv(out)),
    ];
    for (name, write) in writers {
        let found = try_read(&[written(name, write)], WEIGHTED).unwrap();
        let (layer, edges) = (&found.layers[0], result.network().edges());
        assert_eq!((layer.nodes(), layer.incidence().entries()), (result.nodes(), 2 * edges.len()), "{name}");
        for edge in edges {
            assert_eq!(layer.incidence().get(edge.source(), edge.target()), edge.weight(), "{name}");
        }
    }
}

#[test]
fn tables_of_nodes_read_back() {
    let result = result();
    let ranks = [Attribute::new("rank", ["4", "", "2", "1"].map(String::from).into())];
    let drawing = Drawing::new(result.nodes(), result.network(), result.partition(), result.layout());
    let drawing = drawing.unwrap().with_attributes(&ranks).unwrap();
    let sheets: [Sheet; 1] = [drawing.nodes_sheet()];
    let writers: [(&str, Writer<'_>); 2] =
        [("a.csv", &|out| drawing.nodes_csv(out)), ("a.xlsx", &|out| workbook(out, &sheets))];
    for (name, write) in writers {
        let mut columns = Vec::new();
        read_attributes(&written(name, write), &ReadOptions::default())
            .unwrap()
            .attach(result.nodes(), &mut columns)
            .unwrap();
        assert_eq!(columns.last(), ranks.first(), "{name}");
    }
    let mut partition = Vec::new();
    drawing.pajek_partition(&mut partition).unwrap();
    let numbers: Vec<usize> = String::from_utf8(partition)
        .unwrap()
        .lines()
        .skip(1)
        .map(|line| line.trim().parse::<usize>().unwrap() - 1)
        .collect();
    assert_eq!(numbers, result.partition().labels());
}

#[test]
fn matrices_read_back_to_the_bit() {
    let result = result();
    let (mean, nodes) = (result.matrix().unwrap(), result.nodes());
    let entry = |row: usize, column: usize| mean[(row, column)];
    let writers: [(&str, Writer<'_>); 2] = [
        ("a.csv", &|out| matrix_csv(out, mean.shape(), &entry, Some((nodes, nodes)))),
        ("a.npy", &|out| matrix_npy(out, mean.shape(), &entry)),
    ];
    for (name, write) in writers {
        let found = read_matrices(&[written(name, write)], &ReadOptions::default()).unwrap().0;
        let expected: Vec<f64> = (0..16).map(|at| entry(at / 4, at % 4)).collect();
        assert_eq!(found[0].values(), expected, "{name}");
    }
}
