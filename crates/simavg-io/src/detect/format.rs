/// A format of text input. Gzip, workbooks, `.npy` and `.npz` are always recognised by their first bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Format {
    /// A table with a row for each link or record.
    Table,
    /// A matrix with a row for each node and a column for each item.
    Incidence,
    /// A ready similarity matrix.
    Similarity,
    /// multinet's `.mpx`.
    Mpx,
    /// Pajek's `.net` and `.paj`.
    Pajek,
    /// An edge list between blanks, whose columns are worked out.
    Edges,
    /// `layer node node weight`.
    LayerEdges,
    /// muxViz: `node layer node layer [weight]`, or a configuration file.
    Muxviz,
    /// UCINET's DL.
    Ucinet,
    /// GraphML.
    Graphml,
    /// GEXF.
    Gexf,
    /// Matrix Market.
    MatrixMarket,
    /// Web of Science, as plain text or tab-delimited.
    Wos,
    /// Scopus CSV.
    Scopus,
    /// GML.
    Gml,
    /// OpenAlex's or VOSviewer's JSON.
    Json,
    /// BibTeX.
    Bibtex,
    /// RIS.
    Ris,
    /// PubMed's MEDLINE format.
    Medline,
    /// A table with a row for each node and a real number for each feature.
    Features,
    /// PubMed's XML.
    PubmedXml,
}

impl Format {
    /// Every format with the name that options use.
    pub const NAMES: &'static [(&'static str, Self)] = &[
        ("table", Self::Table),
        ("incidence", Self::Incidence),
        ("similarity", Self::Similarity),
        ("features", Self::Features),
        ("mpx", Self::Mpx),
        ("pajek", Self::Pajek),
        ("edges", Self::Edges),
        ("layer-edges", Self::LayerEdges),
        ("muxviz", Self::Muxviz),
        ("ucinet", Self::Ucinet),
        ("graphml", Self::Graphml),
        ("gexf", Self::Gexf),
        ("matrix-market", Self::MatrixMarket),
        ("wos", Self::Wos),
        ("scopus", Self::Scopus),
        ("gml", Self::Gml),
        ("json", Self::Json),
        ("bibtex", Self::Bibtex),
        ("ris", Self::Ris),
        ("medline", Self::Medline),
        ("pubmed-xml", Self::PubmedXml),
    ];
}
