//! The options as they apply to one layer.

use crate::layers::regroup::Pool;
use crate::layers::transform::{Transform, Transforms};
use crate::tables::facts::Values;
use crate::{Format, ReadOptions, Selection};

/// How an option reaches a layer.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Wish {
    No,
    /// It is for every layer that it fits.
    ForAll,
    Named,
}

impl Wish {
    fn of(selection: &Selection, names: &[String]) -> Self {
        if *selection == Selection::All {
            Self::ForAll
        } else if names.iter().any(|name| selection.contains(name)) {
            Self::Named
        } else {
            Self::No
        }
    }

    pub(crate) fn is_given(self) -> bool {
        self != Self::No
    }
}

#[derive(Clone)]
pub(crate) struct Wishes<'a> {
    pub(crate) options: &'a ReadOptions,
    /// The name that the user sees.
    pub(crate) layer: String,
    /// That, the name of its source if that holds several layers, and the names of its pools.
    pub(crate) names: Vec<String>,
    pub(crate) one_mode: Wish,
    pub(crate) two_mode: Wish,
    pub(crate) features: Wish,
    pub(crate) distances: Wish,
    pub(crate) categories: Wish,
    pub(crate) swap: Wish,
    pub(crate) transform: Wish,
    pub(crate) chosen_transform: Option<Transform>,
}

impl<'a> Wishes<'a> {
    pub(crate) fn new(options: &'a ReadOptions, layer: &str, source: Option<&str>) -> Self {
        let mut names: Vec<String> = [layer].into_iter().chain(source).map(String::from).collect();
        // Both options were checked before any file was read.
        let transforms = Transforms::parse(&options.transform).unwrap_or_default();
        for pool in Pool::parse(&options.pool).unwrap_or_default() {
            if pool.members.iter().any(|member| names.iter().any(|name| name == member)) {
                names.push(pool.name.into());
            }
        }
        let own_transform = names.iter().find_map(|name| transforms.by_layer.get(name)).copied();
        let mut this = Self {
            options,
            layer: layer.into(),
            one_mode: Wish::of(&options.one_mode, &names),
            two_mode: Wish::of(&options.two_mode, &names),
            features: Wish::of(&options.features, &names),
            distances: Wish::of(&options.distances, &names),
            categories: Wish::of(&options.categories, &names),
            swap: Wish::of(&options.swap, &names),
            transform: match (own_transform, transforms.for_all) {
                // Leaving the values as they are does not say that they are measurements.
                (Some(Transform::Keep), _) | (None, None | Some(Transform::Keep)) => Wish::No,
                (Some(_), _) => Wish::Named,
                (None, Some(_)) => Wish::ForAll,
            },
            chosen_transform: own_transform.or(transforms.for_all),
            names,
        };
        if options.format == Some(Format::Features) && this.features == Wish::No {
            this.features = Wish::ForAll;
        }
        // A kind that is named for this layer beats one that is for all.
        let kinds = [&mut this.one_mode, &mut this.two_mode, &mut this.features, &mut this.distances];
        if kinds.iter().any(|kind| **kind == Wish::Named) {
            for kind in kinds.into_iter().filter(|kind| **kind == Wish::ForAll) {
                *kind = Wish::No;
            }
        }
        this
    }

    /// Whether any option names the layer.
    pub(crate) fn is_named(&self) -> bool {
        let Self { one_mode, two_mode, features, distances, categories, swap, transform, .. } = *self;
        [one_mode, two_mode, features, distances, categories, swap, transform].contains(&Wish::Named)
    }

    /// Whether an option names one of several layers in this table as one of features.
    pub(crate) fn names_features_of(&self, part: &str) -> bool {
        let spellings = [part.to_owned(), format!("{}:{part}", self.layer)];
        spellings.iter().any(|name| Self::new(self.options, name, None).names_features())
    }

    /// Whether an option names this very layer as one of features.
    pub(crate) fn names_features(&self) -> bool {
        self.features == Wish::Named || self.transform == Wish::Named
    }

    pub(crate) fn transforms(&self) -> bool {
        self.transform.is_given()
    }

    /// Whether the options say that these values are links.
    pub(crate) fn asks_for_links(&self, values: Values) -> bool {
        self.options.format.is_some_and(|format| format != Format::Features)
            || self.one_mode.is_given()
            || self.two_mode.is_given()
            || (self.options.weighted && !values.have_negatives())
    }
}
