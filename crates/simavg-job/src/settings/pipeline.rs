//! From settings to a pipeline, and back to the settings that repeat its run.

use std::sync::Arc;

use simavg::graph::Layer;
use simavg::metric::Ridge;
use simavg::network::{Clustering, Method, TopK};
use simavg::{Pipeline, Registry, Route, Table};

use super::{Communities, Preset, RouteChoice, Settings, WeightChoice, columns, similarities, weights};
use crate::Error;

impl Settings {
    /// The pipeline for layers of these names. With no names yet, weights by layer are left out.
    pub(crate) fn pipeline(&self, registry: &Arc<Registry>, layers: &[&str]) -> Result<Pipeline, Error> {
        for (name, is_zero) in [("top_k", self.top_k == Some(TopK::Count(0))), ("rank", self.rank == Some(0))]
        {
            if is_zero {
                return Err(Error::Setting(format!("`{name}` must be at least 1")));
            }
        }
        columns::check(self)?;
        let mut pipeline = match self.preset {
            Preset::Default => Pipeline::default(),
            Preset::Robust => Pipeline::robust(),
            Preset::Auto => Pipeline::auto(),
        };
        pipeline.registry = registry.clone();
        similarities::choose(&self.similarity, &mut pipeline)?;
        pipeline.metric = registry.metrics.get(&self.metric)?;
        pipeline.weighting = Some(weights::choose(self.weights.as_ref(), &pipeline, layers)?);
        pipeline.projection = self.projection;
        pipeline.ridge = self.ridge.unwrap_or(Ridge::Auto);
        pipeline.tol = self.tol;
        pipeline.max_iter = self.max_iter;
        pipeline.normalize = !self.no_normalize;
        pipeline.top_k = self.top_k.unwrap_or(pipeline.top_k);
        pipeline.edges = self.edges.or(pipeline.edges);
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
        let mut pipeline = self.pipeline(registry, &layers.iter().map(Layer::name).collect::<Vec<_>>())?;
        similarities::check(&self.similarity, &pipeline, layers)?;
        pipeline.columns = self.columns(layers)?.by_layer;
        Ok(pipeline)
    }

    /// A pipeline that has only what makes the matrices of these layers.
    pub(crate) fn similarity_pipeline(
        &self,
        registry: &Arc<Registry>,
        layers: &[Layer],
    ) -> Result<Pipeline, Error> {
        let mut pipeline = Pipeline::default();
        pipeline.registry = registry.clone();
        pipeline.projection = self.projection;
        pipeline.columns = self.columns(layers)?.by_layer;
        similarities::choose(&self.similarity, &mut pipeline)?;
        Ok(pipeline)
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
}

/// A value's own name, unless the registry knows it only as it was written.
fn recorded<T: ?Sized + Send + Sync + 'static>(table: &Table<T>, own_name: String, written: &str) -> String {
    let is_same = |written: Arc<T>| table.get(&own_name).is_ok_and(|named| Arc::ptr_eq(&named, &written));
    if table.get(written).is_ok_and(is_same) { own_name } else { written.into() }
}
