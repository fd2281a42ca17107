//! What the readers' fuzz targets share.

use simavg_io::{
    Field, Format, ReadOptions, Selection, Source, Unit, read_attributes, read_classes, read_layers,
    read_matrices, read_node_list,
};

/// Reads the data as a file. Its length picks the options, so real files serve as seeds.
pub fn read(format: Option<Format>, magic: &[u8], data: &[u8]) {
    let mut options = ReadOptions::default();
    options.format = format;
    options.max_declared = Some(2000);
    options.weighted = data.len() & 1 != 0;
    options.ignore_case = data.len() & 2 != 0;
    options.swap = if data.len() & 4 != 0 { Selection::All } else { Selection::None };
    options.unit = [Unit::Journals, Unit::Papers, Unit::Authors, Unit::References][data.len() >> 3 & 3];
    options.fields = if data.len() & 32 != 0 { Field::ALL.into() } else { Vec::new() };
    options.distances = if data.len() & 64 != 0 { Selection::All } else { Selection::None };
    options.transform = if data.len() & 128 != 0 { vec!["log-cpm".into()] } else { Vec::new() };
    options.features =
        if data.len() & 256 != 0 { Selection::Named(vec!["input".into()]) } else { Selection::None };
    let bytes = if data.starts_with(magic) { data.to_vec() } else { [magic, data].concat() };
    let sources = [Source::bytes("input", bytes)];
    for layer in read_layers(&sources, &options).into_iter().flat_map(|reading| reading.layers) {
        let links = layer.incidence();
        assert_eq!((links.rows(), links.columns()), (layer.nodes().len(), layer.items().len()));
        assert!((0..links.rows()).flat_map(|node| links.row(node)).all(|link| link.1.is_finite()));
    }
    if format.is_none() {
        _ = (
            read_matrices(&sources, &options),
            read_attributes(&sources[0], &options)
                .and_then(|table| table.join(&["a".into()], &mut Vec::new())),
            read_classes(&sources[0], &options),
            read_node_list(&sources[0], &options),
        );
    }
}
