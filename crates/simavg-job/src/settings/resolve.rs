//! From settings to the libraries' options.

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

use simavg::graph::{Alignment, Layer};
use simavg::metric::Ridge;
use simavg::network::{Clustering, Method, TopK};
use simavg::weights::{Given, Weighting};
use simavg::{Pipeline, Registry, Route, Table};
use simavg_io::{ReadOptions, Source, read_node_list, read_thesaurus};

use super::{Communities, Decimal, Header, Preset, RouteChoice, Settings, WeightChoice, similarities};
use crate::Error;

const MOST_THREADS: usize = 1024;

impl Settings {
    /// The pipeline for layers of these names. With no names yet, weights by layer are left out.
    pub(crate) fn pipeline(&self, registry: &Arc<Registry>, layers: &[&str]) -> Result<Pipeline, Error> {
        for (name, is_zero) in [("top_k", self.top_k == Some(TopK::Count(0))), ("rank", self.rank == Some(0))]
        {
            if is_zero {
                return Err(Error::Setting(format!("`{name}` must be at least 1")));
            }
        }
        let mut pipeline =
            if self.preset == Preset::Robust { Pipeline::robust() } else { Pipeline::default() };
        pipeline.registry = registry.clone();
        similarities::choose(&self.similarity, &mut pipeline)?;
        pipeline.metric = registry.metrics.get(&self.metric)?;
        pipeline.weighting = Some(self.weighting(&pipeline, layers)?);
        pipeline.projection = self.projection;
        pipeline.ridge = self.ridge.unwrap_or(Ridge::Auto);
        pipeline.tol = self.tol;
        pipeline.max_iter = self.max_iter;
        pipeline.normalize = !self.no_normalize;
        pipeline.top_k = self.top_k.unwrap_or(pipeline.top_k);
        pipeline.clustering = self.clustering();
        pipeline.bootstrap = self.bootstrap;
        pipeline.null = self.null;
        pipeline.refine = self.refine;
        pipeline.embedding = self.embedding;
        if self.groups.is_some() && pipeline.clustering.is_none() {
            return Err(Error::Setting("`groups` needs communities; leave out `communities=none`".into()));
        }
        pipeline.rank = self.rank;
        pipeline.subspace = self.subspace;
        pipeline.max_memory = self.max_memory;
        pipeline.route = match self.route {
            RouteChoice::Auto => None,
            RouteChoice::Dense => Some(Route::Dense),
            RouteChoice::Rows => Some(Route::Rows),
            RouteChoice::Subspace => Some(Route::Subspace),
        };
        pipeline.check()?;
        Ok(pipeline)
    }

    /// The pipeline for these layers.
    pub(crate) fn pipeline_for(&self, registry: &Arc<Registry>, layers: &[Layer]) -> Result<Pipeline, Error> {
        let pipeline = self.pipeline(registry, &layers.iter().map(Layer::name).collect::<Vec<_>>())?;
        similarities::check(&self.similarity, &pipeline, layers).map(|()| pipeline)
    }

    /// A pipeline that has only the similarities and the projection of these settings.
    pub(crate) fn similarity_pipeline(&self, registry: &Arc<Registry>) -> Result<Pipeline, Error> {
        let mut pipeline = Pipeline::default();
        pipeline.registry = registry.clone();
        pipeline.projection = self.projection;
        similarities::choose(&self.similarity, &mut pipeline).map(|()| pipeline)
    }

    fn weighting(&self, preset: &Pipeline, layers: &[&str]) -> Result<Arc<dyn Weighting>, Error> {
        let given = |weights| Ok(Arc::new(Given::new(weights).map_err(simavg::Error::from)?) as _);
        let rule = |name: &str| Ok(preset.registry.weighting(name, &*preset.metric)?);
        match &self.weights {
            Some(WeightChoice::Rule(written)) if written.contains('=') && rule(written).is_err() => {
                let weights = by_layer(written)?;
                if layers.is_empty() { rule("auto") } else { given(in_order(&weights, layers)?) }
            }
            Some(WeightChoice::Rule(name)) => rule(name),
            Some(WeightChoice::InOrder(weights)) => given(weights.clone()),
            Some(WeightChoice::ByLayer(weights)) if !layers.is_empty() => given(in_order(weights, layers)?),
            _ => preset.weighting.clone().map_or_else(|| rule("auto"), Ok),
        }
    }

    fn clustering(&self) -> Option<Clustering> {
        let mut clustering = Clustering::default();
        clustering.method = match self.communities {
            Communities::Leiden => Method::Leiden,
            Communities::Louvain => Method::Louvain,
            Communities::None => return None,
        };
        clustering.resolution = self.resolution;
        clustering.groups = self.groups;
        clustering.seed = self.seed;
        Some(clustering)
    }

    /// These settings with every choice that the pipeline made filled in, which repeat its run.
    pub(crate) fn in_force(&self, pipeline: &Pipeline) -> Self {
        Self {
            similarity: recorded(
                &pipeline.registry.similarities,
                pipeline.similarity.name(),
                &self.similarity,
            ),
            metric: recorded(&pipeline.registry.metrics, pipeline.metric.name(), &self.metric),
            weights: pipeline.weighting.as_ref().map(|weighting| WeightChoice::Rule(weighting.name())),
            ridge: Some(pipeline.ridge),
            top_k: Some(pipeline.top_k),
            threads: Some(rayon::current_num_threads()),
            ..self.clone()
        }
    }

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
            options.thesaurus = read_thesaurus(&Source::file(path), &options)?;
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
        let mut options = self.shared_read_options();
        options.delimiter = self.delimiter.map(|mark| mark as u8);
        options.decimal_comma = self.decimal.map(|mark| mark == Decimal::Comma);
        options.header = self.header.map(|header| header == Header::Yes);
        options
    }

    /// Whether the same files give the same layers under these settings as under the others.
    pub fn reads_as(&self, other: &Self) -> bool {
        let [own, others] = [self, other].map(|it| {
            let options = it.options_without_files();
            (
                options,
                [&it.thesaurus, &it.node_list, &it.attributes],
                it.nodes,
                it.min_node_links,
                it.min_item_nodes,
            )
        });
        own == others
    }

    /// The options for a table about nodes, of which only the encoding and the decimal mark are like the layers'.
    pub(crate) fn text_options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.encoding.clone_from(&self.encoding);
        options.decimal_comma = self.decimal.map(|mark| mark == Decimal::Comma);
        options
    }

    pub(crate) fn alignment(&self, options: &ReadOptions) -> Result<Alignment, Error> {
        let mut alignment = Alignment::default();
        if let Some(path) = &self.node_list {
            alignment.node_list = Some(read_node_list(&Source::file(path), options)?);
        }
        alignment.nodes = self.nodes;
        alignment.min_node_links = self.min_node_links;
        alignment.min_item_nodes = self.min_item_nodes;
        Ok(alignment)
    }

    /// Does the work on the number of threads that was asked for.
    pub(crate) fn on_threads<T: Send>(
        &self,
        work: impl FnOnce() -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let no_threads =
            |cause| Error::Setting(format!("cannot start the threads ({cause}); lower `threads`"));
        let Some(threads) = self.threads else {
            // An error without a source only says that the shared threads are there already.
            static FAULT: LazyLock<Option<String>> = LazyLock::new(|| {
                let fault = rayon::ThreadPoolBuilder::new().build_global().err()?;
                std::error::Error::source(&fault).map(ToString::to_string)
            });
            return FAULT.clone().map_or_else(|| rayon::scope(|_| work()), |cause| Err(no_threads(cause)));
        };
        if threads > MOST_THREADS {
            return Err(Error::Setting(format!(
                "`threads` is {threads}, but must be at most {MOST_THREADS}"
            )));
        }
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        pool.map_err(|cause| no_threads(cause.to_string()))?.install(work)
    }
}

/// A value's own name, unless the registry knows it only as it was written.
fn recorded<T: ?Sized + Send + Sync + 'static>(table: &Table<T>, own_name: String, written: &str) -> String {
    let is_same = |written: Arc<T>| table.get(&own_name).is_ok_and(|named| Arc::ptr_eq(&named, &written));
    if table.get(written).is_ok_and(is_same) { own_name } else { written.into() }
}

/// From `LAYER=W,LAYER=W`. A layer's name may hold commas.
fn by_layer(written: &str) -> Result<BTreeMap<String, f64>, Error> {
    let refusal =
        || Error::Setting(format!("`weights` cannot be '{written}': write LAYER=W once for each layer"));
    let mut weights = BTreeMap::new();
    let mut rest = written;
    while !rest.is_empty() {
        let (layer, after) = rest.split_once('=').ok_or_else(refusal)?;
        let (number, others) = after.split_once(',').unwrap_or((after, ""));
        let weight = number.trim().parse().map_err(|_| refusal())?;
        if weights.insert(layer.trim().into(), weight).is_some() {
            return Err(refusal());
        }
        rest = others;
    }
    Ok(weights)
}

fn in_order(weights: &BTreeMap<String, f64>, layers: &[&str]) -> Result<Vec<f64>, Error> {
    let by_name: Option<Vec<f64>> = layers.iter().map(|&name| weights.get(name).copied()).collect();
    let by_place = || (0..layers.len()).map(|place| weights.get(&place.to_string()).copied()).collect();
    by_name.or_else(by_place).filter(|found| found.len() == weights.len()).ok_or_else(|| {
        let given: Vec<&str> = weights.keys().map(String::as_str).collect();
        Error::Setting(format!(
            "`weights` names '{}', but the layers are '{}'; give one weight for each",
            given.join("', '"),
            layers.join("', '")
        ))
    })
}
