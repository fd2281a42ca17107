//! A run, with what its figure and its page show besides.

use simavg::Aggregate;
use simavg::graph::Attribute;
use simavg::message::Decision;
use simavg_corpus::{Overview, TypicalTerm};

use crate::colours;
use crate::names::{self, NodeNames};

/// A run's result, with what its figure and its page show besides.
#[derive(Clone, Copy)]
pub struct Report<'a> {
    pub(crate) result: &'a Aggregate,
    pub(crate) notes: &'a [String],
    pub(crate) reading: &'a [Decision],
    pub(crate) spell: &'a dyn Fn(&str) -> String,
    pub(crate) attributes: &'a [Attribute],
    pub(crate) size_name: &'a str,
    pub(crate) colour_name: &'a str,
    pub(crate) overviews: &'a [Overview],
    pub(crate) origin: &'a str,
    pub(crate) terms: Option<&'a [TypicalTerm]>,
    pub(crate) names: &'a [String],
    colours: &'a [usize],
}

impl std::fmt::Debug for Report<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Report").field("result", self.result).finish_non_exhaustive()
    }
}

impl<'a> Report<'a> {
    /// The report of a result alone.
    pub fn new(result: &'a Aggregate) -> Self {
        Self {
            result,
            notes: &[],
            reading: &[],
            spell: &str::to_owned,
            attributes: &[],
            size_name: "the given values",
            colour_name: "",
            overviews: &[],
            origin: "",
            terms: None,
            names: &[],
            colours: &[],
        }
    }

    /// Shows these notes before the run's own.
    #[must_use]
    pub fn with_notes(self, notes: &'a [String]) -> Self {
        Self { notes, ..self }
    }

    /// Shows these decisions, on how the layers were read, after the run's own plan.
    #[must_use]
    pub fn with_reading(self, reading: &'a [Decision]) -> Self {
        Self { reading, ..self }
    }

    /// Passes each of the run's own notes through `spell`, which can name settings as a front end does.
    #[must_use]
    pub fn with_spelling(self, spell: &'a dyn Fn(&str) -> String) -> Self {
        Self { spell, ..self }
    }

    /// Shows these attributes of the nodes, and offers to colour and size by them. One called `short_label`
    /// labels the figure, and one called `doi` links to the papers.
    #[must_use]
    pub fn with_attributes(self, attributes: &'a [Attribute]) -> Self {
        Self { attributes, ..self }
    }

    /// Says what the pipeline's sizes are.
    #[must_use]
    pub fn with_size_name(self, size_name: &'a str) -> Self {
        Self { size_name, ..self }
    }

    /// Colours the nodes by the attribute of this name, or by `confidence` or `membership` if the run has those. Without
    /// such an attribute, the colours are those of the communities.
    #[must_use]
    pub fn with_colour_by(self, colour_name: &'a str) -> Self {
        Self { colour_name, ..self }
    }

    /// Shows these [overviews](simavg_corpus::Papers::overviews) of a corpus below the map.
    #[must_use]
    pub fn with_overviews(self, overviews: &'a [Overview]) -> Self {
        Self { overviews, ..self }
    }

    /// Starts the methods with these sentences on where the data come from.
    #[must_use]
    pub fn with_origin(self, origin: &'a str) -> Self {
        Self { origin, ..self }
    }

    /// Names and describes the communities of a corpus by the [terms of their papers](simavg_corpus::Papers::typical_terms).
    #[must_use]
    pub fn with_terms(self, terms: &'a [TypicalTerm]) -> Self {
        Self { terms: Some(terms), ..self }
    }

    /// Calls the communities by these names. One that is empty or missing keeps its own.
    #[must_use]
    pub fn with_names(self, names: &'a [String]) -> Self {
        Self { names, ..self }
    }

    /// Gives each community this place in the palette, as [`following_colours`](crate::following_colours) finds them.
    #[must_use]
    pub fn with_colours(self, colours: &'a [usize]) -> Self {
        Self { colours, ..self }
    }

    /// The name of each community.
    pub fn community_names(&self) -> Vec<String> {
        let mut names = match self.terms {
            Some(terms) => names::by_terms(self.result, terms),
            None => names::community_names(self.result),
        };
        for (name, given) in names.iter_mut().zip(self.names).filter(|(_, given)| !given.is_empty()) {
            name.clone_from(given);
        }
        names
    }

    /// Up to `most` members of each community, the largest first.
    pub fn leading_members(&self, most: usize) -> Vec<Vec<usize>> {
        let mut leaders = vec![Vec::new(); self.result.partition().count()];
        for node in self.by_size() {
            let own = &mut leaders[self.result.partition().labels()[node]];
            if own.len() < most {
                own.push(node);
            }
        }
        leaders
    }

    pub(crate) fn by_size(&self) -> Vec<usize> {
        self.result.network().nodes_by_size(self.result.pipeline().sizes.as_deref())
    }

    pub(crate) fn colour(&self, community: usize) -> Option<String> {
        colours::colour(self.colours, community, self.result.partition().sizes()[community])
    }

    pub(crate) fn node_names(&self) -> NodeNames<'a> {
        NodeNames::new(self.result, self.attributes)
    }
}
