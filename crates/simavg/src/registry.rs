//! The only place where a name becomes a similarity, a metric or a weighting.

use std::sync::{Arc, LazyLock};

use simavg_metric::{self as metric, Barycenter};
use simavg_similarity::{self as similarity, Similarity};
use simavg_weights::{self as weights, Weighting};

use crate::Error;

type Cause = Box<dyn std::error::Error + Send + Sync>;
type Factory<T> = Box<dyn Fn(Option<&str>, &Table<T>) -> Result<Arc<T>, Cause> + Send + Sync>;

struct Entry<T: ?Sized> {
    name: String,
    about: String,
    make: Factory<T>,
}

/// The implementations of one trait, by name.
pub struct Table<T: ?Sized> {
    kind: &'static str,
    entries: Vec<Arc<Entry<T>>>,
    /// Names from other programs, each with its own here.
    aliases: &'static [(&'static str, &'static str)],
}

impl<T: ?Sized> Clone for Table<T> {
    fn clone(&self) -> Self {
        Self { kind: self.kind, entries: self.entries.clone(), aliases: self.aliases }
    }
}

impl<T: ?Sized> std::fmt::Debug for Table<T> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_list().entries(self.entries.iter().map(|entry| &entry.name)).finish()
    }
}

impl<T: ?Sized + Send + Sync + 'static> Table<T> {
    fn new(kind: &'static str) -> Self {
        Self { kind, entries: Vec::new(), aliases: &[] }
    }

    /// Registers an implementation, with a line of help. It replaces one of the same name.
    pub fn add(&mut self, name: &str, about: &str, value: Arc<T>) {
        self.add_with_parameter(name, about, move |parameter, _| match parameter {
            None => Ok(value.clone()),
            Some(_) => Err("it takes no parameter".into()),
        });
    }

    /// Registers a family that is written `name:parameter`. `make` receives the text after the
    /// colon, if any, and this table.
    pub fn add_with_parameter(
        &mut self,
        name: &str,
        about: &str,
        make: impl Fn(Option<&str>, &Self) -> Result<Arc<T>, Cause> + Send + Sync + 'static,
    ) {
        self.entries.retain(|entry| entry.name != name);
        self.entries.push(Arc::new(Entry { name: name.into(), about: about.into(), make: Box::new(make) }));
    }

    /// The implementation written `name` or `name:parameter`.
    ///
    /// # Errors
    /// If there is no such name, or its parameter is refused.
    pub fn get(&self, written: &str) -> Result<Arc<T>, Error> {
        let find = |name: &str| self.entries.iter().find(|entry| entry.name == name);
        let (name, parameter) = match written.split_once(':') {
            Some((name, parameter)) if find(written).is_none() => (name, Some(parameter)),
            _ => (written, None),
        };
        let by_alias =
            || self.aliases.iter().find(|&&(alias, _)| alias == name).and_then(|&(_, own)| find(own));
        let Some(entry) = find(name).or_else(by_alias) else {
            let known = self.entries().map(|(name, _)| name.to_owned()).collect();
            return Err(Error::UnknownName { kind: self.kind, name: name.into(), known });
        };
        (entry.make)(parameter, self).map_err(|cause| Error::BadParameter {
            kind: self.kind,
            name: written.into(),
            reason: cause.to_string(),
        })
    }

    /// Each name with its line of help.
    pub fn entries(&self) -> impl Iterator<Item = (&str, &str)> {
        self.entries.iter().map(|entry| (entry.name.as_str(), entry.about.as_str()))
    }
}

/// Every name that options accept. `Registry::default()` holds the shipped ones.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Registry {
    /// The values of the setting `similarity`.
    pub similarities: Table<dyn Similarity>,
    /// The values of the setting `metric`.
    pub metrics: Table<dyn Barycenter>,
    /// The named values of the setting `weights`.
    pub weightings: Table<dyn Weighting>,
}

impl Default for Registry {
    fn default() -> Self {
        Self { similarities: similarities(), metrics: metrics(), weightings: weightings() }
    }
}

impl Registry {
    pub(crate) fn shipped() -> Arc<Self> {
        static SHIPPED: LazyLock<Arc<Registry>> = LazyLock::new(Arc::default);
        SHIPPED.clone()
    }

    /// The weighting written as a name, as a list of numbers, or as `auto`, which asks the metric.
    ///
    /// # Errors
    /// If there is no such name, or the numbers are no weights.
    pub fn weighting(&self, written: &str, metric: &dyn Barycenter) -> Result<Arc<dyn Weighting>, Error> {
        match written.split(',').map(|number| number.trim().parse()).collect() {
            Ok(numbers) => Ok(Arc::new(weights::Given::new(numbers)?)),
            Err(_) => self.weightings.get(if written == "auto" { metric.weighting() } else { written }),
        }
    }
}

fn number(text: &str) -> Result<f64, Cause> {
    text.parse().map_err(|_| format!("'{text}' is not a number").into())
}

fn similarities() -> Table<dyn Similarity> {
    let mut table = Table::<dyn Similarity>::new("similarity");
    let plain: [(Arc<dyn Similarity>, &str); 9] = [
        (Arc::new(similarity::Cosine), "shared items over the geometric mean of the sizes"),
        (Arc::new(similarity::CosineIdf), "cosine in which common items count less"),
        (Arc::new(similarity::Jaccard), "shared items over the items of either"),
        (Arc::new(similarity::Dice), "shared items over the mean of the sizes"),
        (Arc::new(similarity::Association), "shared items over the product of the sizes"),
        (Arc::new(similarity::Cooccurrence), "the number of shared items"),
        (Arc::new(similarity::Gaussian), "for features, their default: exp(-d^2 / median d^2)"),
        (Arc::new(similarity::Correlation), "for features: Pearson's, of their standard scores"),
        (Arc::new(similarity::Gower), "for categories beside numbers, their default: the mean agreement"),
    ];
    for (value, about) in plain {
        table.add(&value.name(), about, value);
    }
    table.add_with_parameter("simrank", "similar neighbours; simrank:C sets the decay (0.8)", |decay, _| {
        Ok(Arc::new(match decay {
            Some(decay) => similarity::SimRank::new(number(decay)?)?,
            None => similarity::SimRank::default(),
        }))
    });
    table
}

fn metrics() -> Table<dyn Barycenter> {
    let mut table = Table::<dyn Barycenter>::new("metric");
    // pyRiemann's names.
    table.aliases = &[
        ("riemann", "riemannian"),
        ("euclid", "frobenius"),
        ("logeuclid", "log-euclidean"),
        ("logchol", "log-cholesky"),
    ];
    let plain: [(Arc<dyn Barycenter>, &str); 7] = [
        (Arc::new(metric::Riemannian), "the geometric (Karcher) mean"),
        (Arc::new(metric::Wasserstein), "the Bures-Wasserstein barycenter"),
        (Arc::new(metric::Frobenius), "the arithmetic mean"),
        (Arc::new(metric::LogEuclidean), "the mean of the matrix logarithms"),
        (Arc::new(metric::Harmonic), "the mean of the inverses"),
        (Arc::new(metric::LogCholesky), "the mean of the Cholesky factors; depends on node order"),
        (Arc::new(metric::RiemannianInductive), "the paper's slow route to the Riemannian mean"),
    ];
    for (value, about) in plain {
        table.add(&value.name(), about, value);
    }
    table.add_with_parameter("power", "power:P, from harmonic (-1) to arithmetic (1)", |exponent, _| {
        let exponent = exponent.ok_or("it needs an exponent, as in power:0.5")?;
        Ok(Arc::new(metric::Power::new(number(exponent)?)?))
    });
    table.add_with_parameter(
        "median",
        "median:METRIC resists an outlying layer (riemannian)",
        |inner, table| {
            let inner = inner.unwrap_or("riemannian");
            if inner.split(':').next() == Some("median") {
                return Err("a median needs a mean after its colon".into());
            }
            let inner = table.get(inner)?;
            if !inner.minimises_distances() {
                return Err(
                    "that mean minimises no sum of distances, so it has no median; use median:riemannian"
                        .into(),
                );
            }
            Ok(Arc::new(metric::Median::new(inner)))
        },
    );
    table
}

fn weightings() -> Table<dyn Weighting> {
    let mut table = Table::<dyn Weighting>::new("weighting");
    let plain: [(Arc<dyn Weighting>, &str); 6] = [
        (Arc::new(weights::RvEigen), "the leading eigenvector of the RV matrix"),
        (Arc::new(weights::RvSum), "a layer's RV coefficients with the others, summed"),
        (
            Arc::new(weights::RvOffDiagonal),
            "rv-sum without the diagonals, so that a layer gains nothing by being empty",
        ),
        (Arc::new(weights::Uniform), "the same for every layer"),
        (Arc::new(weights::Coverage), "the share of pairs of nodes that a layer covers"),
        (
            Arc::new(weights::Corroborated),
            "coverage, but 0 for a layer that agrees with no other beyond chance",
        ),
    ];
    for (value, about) in plain {
        table.add(&value.name(), about, value);
    }
    table
}
