//! From settings to the options for reading files and aligning layers.

use simavg::graph::Alignment;
use simavg_io::{ReadOptions, Source, read_merge_table, read_node_list, read_thesaurus};

use super::{Decimal, Header, Preset, Settings};
use crate::Error;

impl Settings {
    /// The options for reading files.
    ///
    /// # Errors
    /// [`Error::Setting`] for a delimiter that cannot be one, and if the thesaurus cannot be read.
    pub fn read_options(&self) -> Result<ReadOptions, Error> {
        if self.delimiter.is_some_and(|mark| !mark.is_ascii() || "\"\n\r".contains(mark)) {
            return Err(Error::Setting(
                "`delimiter` must be an ASCII character, and no quote or line break".into(),
            ));
        }
        let mut options = self.options_without_files();
        if let Some(path) = &self.thesaurus {
            let source = Source::file(path);
            options.thesaurus = read_thesaurus(&source, &options)?;
            options.merge_table = read_merge_table(&source, &options)?;
        }
        if !options.layer_columns.is_empty()
            && (options.item_column.is_some() || options.layer_column.is_some())
        {
            return Err(Error::Setting(
                "`layer_columns` excludes `item_column` and `layer_column`; give one of them".into(),
            ));
        }
        Ok(options)
    }

    fn options_without_files(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.format = self.format;
        options.encoding.clone_from(&self.encoding);
        options.node_column.clone_from(&self.node_column);
        options.item_column.clone_from(&self.item_column);
        options.weight_column.clone_from(&self.weight_column);
        options.layer_column.clone_from(&self.layer_column);
        options.layer_columns.clone_from(&self.layer_columns);
        options.split.clone_from(&self.split);
        options.weighted = self.weighted;
        options.one_mode.clone_from(&self.one_mode);
        options.two_mode.clone_from(&self.two_mode);
        options.features.clone_from(&self.features);
        options.distances.clone_from(&self.distances);
        options.transform.clone_from(&self.transform);
        options.swap.clone_from(&self.swap);
        options.direction = self.direction;
        options.mode_size = self.mode_size;
        options.ignore_case = self.ignore_case;
        options.only_layers.clone_from(&self.only_layers);
        options.unit = self.unit;
        options.cited = self.cited;
        options.fields.clone_from(&self.fields);
        options.years = self.years;
        options.min_papers = self.min_papers;
        options.keep_apart.clone_from(&self.keep_apart);
        options.match_initials = self.match_initials;
        options.pool.clone_from(&self.pool);
        options.is_auto = self.preset == Preset::Auto;
        options.delimiter = self.delimiter.map(|mark| mark as u8);
        options.decimal_comma = self.decimal.map(|mark| mark == Decimal::Comma);
        options.header = self.header.map(|header| header == Header::Yes);
        options
    }

    /// Whether the same files give the same layers under these settings as under the others.
    pub fn reads_as(&self, other: &Self) -> bool {
        self.options_without_files() == other.options_without_files()
            && self.alignment_without_files() == other.alignment_without_files()
            && self.thesaurus == other.thesaurus
            && self.node_list == other.node_list
            && self.attributes == other.attributes
    }

    /// The options for a table about nodes, of which only the encoding and the decimal mark are like the layers'.
    pub(crate) fn text_options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.encoding.clone_from(&self.encoding);
        options.decimal_comma = self.decimal.map(|mark| mark == Decimal::Comma);
        options
    }

    pub(crate) fn alignment(&self, options: &ReadOptions) -> Result<Alignment, Error> {
        let mut alignment = self.alignment_without_files();
        if let Some(path) = &self.node_list {
            alignment.node_list = Some(read_node_list(&Source::file(path), options)?);
        }
        Ok(alignment)
    }

    fn alignment_without_files(&self) -> Alignment {
        let mut alignment = Alignment::default();
        alignment.nodes = self.nodes;
        alignment.min_node_links = self.min_node_links;
        alignment.min_item_nodes = self.min_item_nodes;
        alignment
    }
}
