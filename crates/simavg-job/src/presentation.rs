//! What a figure and its tables show besides the result: sizes, names, and where the data come from.

use simavg::Aggregate;
use simavg::graph::Attribute;
use simavg::message::{quoted, quoted_list};
use simavg_io::{Field, Source, TypicalTerm, read_columns};
use simavg_report::Report;

use crate::notes::Note;
use crate::{Error, Input, Job, Names, methods};

const STRENGTH: &str = "strength";
const COMMUNITY: &str = "community";
const SHORT_LABEL: &str = "short_label";

/// What a report borrows.
pub(crate) struct Presentation {
    size_name: String,
    origin: String,
    terms: Option<Vec<TypicalTerm>>,
    names: Vec<String>,
}

/// The attribute that the nodes' sizes follow.
pub(crate) struct Sizes {
    name: String,
    pub(crate) values: Vec<f64>,
}

impl Sizes {
    fn of(column: &Attribute) -> Option<Self> {
        let values: Vec<f64> = column.numbers()?.into_iter().map(Option::unwrap_or_default).collect();
        if values.iter().all(|&value| value >= 0.0) && values.iter().any(|&value| value > 0.0) {
            return Some(Self { name: column.name().into(), values });
        }
        None
    }
}

impl Job<'_> {
    /// `None` if the sizes follow the strength.
    pub(crate) fn sizes(&self, input: &Input) -> Result<Option<Sizes>, Error> {
        let named = |name: &str| {
            input
                .attributes
                .iter()
                .find(|column| column.name().eq_ignore_ascii_case(name))
                .and_then(Sizes::of)
        };
        let name = match (self.settings.size_by.as_deref(), &input.corpus) {
            (Some(STRENGTH), _) | (None, None) => return Ok(None),
            (None, Some(corpus)) if corpus.unit == Field::Papers => return Ok(named("citations")),
            (None, Some(_)) => return Ok(named("papers")),
            (Some(name), _) => name,
        };
        if let Some(sizes) = named(name) {
            return Ok(Some(sizes));
        }
        let usable =
            input.attributes.iter().filter(|column| Sizes::of(column).is_some()).map(Attribute::name);
        Err(Error::Setting(format!(
            "`size_by` needs an attribute of numbers that are not negative, and {} is none; choose from {}, or add one with `attributes`",
            quoted(name),
            quoted_list([STRENGTH].into_iter().chain(usable), 30)
        )))
    }

    /// The attribute that the colours follow, as it spells its name. It is empty if they follow the communities.
    pub(crate) fn colour_name(&self, input: &Input) -> Result<String, Error> {
        let Some(wanted) = self.settings.color_by.as_deref().filter(|&name| name != COMMUNITY) else {
            return Ok(String::new());
        };
        let with_values =
            input.attributes.iter().filter(|column| column.values().iter().any(|value| !value.is_empty()));
        let mut usable: Vec<&str> = with_values.map(Attribute::name).collect();
        for (name, is_found) in [
            (STRENGTH, true),
            ("confidence", self.settings.bootstrap > 0),
            ("membership", self.settings.refine),
        ] {
            if is_found {
                usable.push(name);
            }
        }
        match usable.iter().find(|name| name.eq_ignore_ascii_case(wanted)) {
            Some(&name) => Ok(name.into()),
            None => Err(Error::Setting(format!(
                "`color_by` needs an attribute, and {} is none; choose from {}, or add one with `attributes`",
                quoted(wanted),
                quoted_list([COMMUNITY].into_iter().chain(usable), 30)
            ))),
        }
    }

    pub(crate) fn read_names(&self, input: &mut Input) -> Result<(), Error> {
        input.names.clear();
        let rows: Vec<[String; 2]> = match &self.settings.names {
            None => return Ok(()),
            Some(Names::Given(names)) => names.clone().into_iter().map(Into::into).collect(),
            Some(Names::File(path)) => {
                let path = self.located(path);
                input.files.extend(path.canonicalize().ok());
                read_columns(&Source::file(path), &self.settings.text_options(), ["community", "name"])?
            }
        };
        for [number, name] in rows.into_iter().filter(|row| !row[1].is_empty()) {
            input.names.push((community_number(&number)?, name));
        }
        input.names.sort_unstable();
        input.names.dedup();
        for ((community, _), (next, _)) in input.names.iter().zip(input.names.iter().skip(1)) {
            if community == next {
                return Err(Error::Setting(format!(
                    "`names` has two names for community {community}; give it one"
                )));
            }
        }
        Ok(())
    }

    pub(crate) fn presentation(&self, input: &Input, result: &Aggregate) -> Result<Presentation, Error> {
        let mut names = vec![String::new(); result.partition().count()];
        for (number, name) in &input.names {
            if let Some(own) = names.get_mut(number - 1) {
                own.clone_from(name);
            }
        }
        let size_name = self.sizes(input)?.map(|sizes| sizes.name).unwrap_or_default();
        Ok(Presentation {
            size_name,
            origin: methods::of_reading(&self.settings, input),
            terms: typical_terms(input, result),
            names,
        })
    }
}

/// The number that a table of names gives for a community.
pub(crate) fn community_number(written: &str) -> Result<usize, Error> {
    // A column with a gap comes back from pandas as 1.0, 2.0 and so on.
    let whole = written.split_once(['.', ',']).filter(|(_, rest)| rest.bytes().all(|digit| digit == b'0'));
    match whole.map_or(written, |(whole, _)| whole).parse() {
        Ok(community @ 1..) => Ok(community),
        _ => Err(Error::Setting(format!(
            "`names` gives {} as a community; write its number, from 1",
            quoted(written)
        ))),
    }
}

impl Presentation {
    pub(crate) fn applied_to<'a>(&'a self, report: Report<'a>, input: &'a Input) -> Report<'a> {
        with_any_terms(report, self.terms.as_deref())
            .with_attributes(&input.attributes)
            .with_size_name(&self.size_name)
            .with_origin(&self.origin)
            .with_names(&self.names)
    }
}

fn typical_terms(input: &Input, result: &Aggregate) -> Option<Vec<TypicalTerm>> {
    input.papers.typical_terms(result.nodes(), result.partition().labels())
}

fn with_any_terms<'a>(report: Report<'a>, terms: Option<&'a [TypicalTerm]>) -> Report<'a> {
    terms.map_or(report, |terms| report.with_terms(terms))
}

/// The names of the communities, without those that the user gave.
pub(crate) fn own_names(input: &Input, result: &Aggregate) -> Vec<String> {
    with_any_terms(Report::new(result), typical_terms(input, result).as_deref()).community_names()
}

/// The labels of the figure as the column `short_label`. Unless the input has such a column, there is one only if
/// the figure changes a label.
pub(crate) fn figure_labels(input: &Input, report: &Report<'_>) -> Option<Attribute> {
    let labels = report.figure_labels();
    // A sign that cannot be printed makes no other label.
    let printed = |label: &String| label.replace(char::is_control, " ");
    let differs = |(label, node): (&String, &String)| label != node && *label != printed(node);
    let has_changed = labels.iter().zip(input.multiplex.nodes()).any(differs);
    let is_given = input.attributes.iter().any(|column| column.name() == SHORT_LABEL);
    if is_given || has_changed { Some(Attribute::new(SHORT_LABEL, labels)) } else { None }
}

/// The labels take the place of the column of their name. If there is none they come last, and so move no other.
pub(crate) fn with_labels(mut columns: Vec<Attribute>, labels: Option<Attribute>) -> Vec<Attribute> {
    match (columns.iter_mut().find(|column| column.name() == SHORT_LABEL), labels) {
        (Some(column), Some(labels)) => *column = labels,
        (_, labels) => columns.extend(labels),
    }
    columns
}

/// Names that were given for communities that this run does not have were likely meant for another run.
pub(crate) fn surplus_names(input: &Input, result: &Aggregate) -> Option<Note<'static>> {
    let &(highest, _) = input.names.last()?;
    let communities = result.partition().count();
    if highest > communities { Some(Note::SurplusNames { highest, communities }) } else { None }
}
