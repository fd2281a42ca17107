//! How communities change from one period to the next.

mod evolution;
mod linking;
mod names;
mod periods;

use std::collections::HashSet;
use std::path::PathBuf;

use simavg::message::{Level, Message};
use simavg::network::Partition;
use simavg_io::{Source, Years};
use simavg_report::{Flow, following_colours};

pub use self::evolution::{Evolution, EvolutionSummary, PeriodSummary};
use self::linking::Belonging;
pub use self::linking::LinkedBy;
pub use self::periods::Periods;
use crate::notes::Note;
use crate::{Error, Heading, Input, Job, Names, Repeat, Settings};

/// The flows so far, and what the next period is compared with.
#[derive(Default)]
struct Chain {
    flows: Vec<Flow>,
    colours: Vec<Vec<usize>>,
    /// For each period and community, how many nodes or items belong to it.
    counts: Vec<Vec<usize>>,
    last: Belonging,
}

impl Chain {
    /// Adds a period with communities of these sizes, and returns their colours.
    fn add(&mut self, belonging: Belonging, sizes: &[usize]) -> Vec<usize> {
        let shared = self.last.shared_with(&belonging);
        // The colours of older periods follow those of the last, so that a new community does not seem to revive one.
        let earlier: Vec<usize> = self.colours.iter().rev().flatten().copied().collect();
        let colours = following_colours(&earlier, &shared, sizes.partition_point(|&size| size > 1));
        self.flows.extend(shared.into_iter().map(|link| Flow::new(self.colours.len() - 1, link)));
        self.colours.push(colours.clone());
        self.counts.push(belonging.counts(sizes.len()));
        self.last = belonging;
        colours
    }
}

impl Job<'_> {
    /// Runs each period of a corpus with the same settings, and links their communities. Sources that are all result
    /// folders are taken as the periods, and need none to be given.
    ///
    /// # Errors
    /// As [`read`](Self::read) and [`aggregate`](Self::aggregate) for any period, and if the sources are neither a
    /// corpus with `periods` nor at least two result folders.
    pub fn evolve(&self, sources: &[Source], periods: Option<&Periods>) -> Result<Evolution, Error> {
        let path_of = |source: &Source| Some(self.located(source.path()?));
        let is_result = |path: &PathBuf| path.is_dir() && path.join(crate::folder::SUMMARY).exists();
        let folders: Vec<PathBuf> = sources.iter().filter_map(path_of).filter(is_result).collect();
        if let Some(absent) = sources.iter().find(|source| path_of(source).is_some_and(|it| !it.exists())) {
            // Reading says best what is wrong with it.
            self.read(std::slice::from_ref(absent))?;
        }
        let refusal = |cause: &str| Err(Error::Setting(cause.into()));
        match (folders.len(), periods) {
            (0, Some(periods)) => self.evolve_corpus(sources, periods),
            (0, None) => refusal(
                "say which periods, as in `periods=3` or `periods=2001-2010,2011-2020`, or give a result folder for each",
            ),
            (count, None) if count == sources.len() && count > 1 => self.evolve_folders(&folders),
            _ => refusal(
                "result folders are the periods themselves; give at least two, with no other file and without `periods`",
            ),
        }
    }

    fn read_corpus(&self, sources: &[Source]) -> Result<Input, Error> {
        let input = self.read(sources)?;
        if input.corpus.is_none() {
            return Err(Error::Setting("`periods` cuts a bibliographic corpus by its years, and these files hold none; run aggregate on each period's layers, and give those result folders".into()));
        }
        Ok(input)
    }

    fn spans(
        &self,
        sources: &[Source],
        periods: &Periods,
        said: &mut Vec<Note<'_>>,
    ) -> Result<Vec<Years>, Error> {
        periods.check()?;
        match periods {
            Periods::Spans(_) if self.settings.years.is_some() => {
                Err(Error::Setting("`periods` names the years already; leave out `years`".into()))
            }
            Periods::Spans(spans) => Ok(spans.clone()),
            Periods::Count(count) => {
                let mut without_names = self.clone();
                without_names.settings.names = None;
                let papers = without_names.read_corpus(sources)?.corpus.unwrap_or_default().papers_by_year;
                let spans = periods::of_equal_size(&papers, *count)?;
                said.push(Note::Periods {
                    chosen: spans.iter().map(Years::to_string).collect::<Vec<_>>().join(", "),
                });
                Ok(spans)
            }
        }
    }

    fn evolve_corpus(&self, sources: &[Source], periods: &Periods) -> Result<Evolution, Error> {
        let mut said = Vec::new();
        let spans = self.spans(sources, periods, &mut said)?;
        let names = self.names_by_period(&spans.iter().map(Years::to_string).collect::<Vec<_>>())?;
        let mut jobs = Vec::new();
        for (&years, own) in spans.iter().zip(names) {
            let mut job = self.clone();
            job.settings.years = Some(years);
            let by_number = own.into_iter().map(|(number, name)| (number.to_string(), name));
            job.settings.names = job.settings.names.map(|_| Names::Given(by_number.collect()));
            jobs.push(job);
        }
        let inputs: Vec<Input> = jobs.iter().map(|job| job.read_corpus(sources)).collect::<Result<_, _>>()?;
        for (job, input) in jobs.iter().zip(&inputs) {
            job.forecast(input, None)?;
        }
        let has_papers = self.settings.unit == simavg_io::Unit::Papers;
        let nodes: Vec<Vec<&str>> =
            inputs.iter().map(|input| input.multiplex.nodes().iter().map(String::as_str).collect()).collect();
        let linked_by = if has_papers { LinkedBy::Items } else { LinkedBy::of(&nodes) };
        if linked_by == LinkedBy::Items {
            said.push(Note::LinkedByItems { are_typical: false });
        }

        let mut chain = Chain::default();
        let mut outcomes = Vec::new();
        let mut colours = |input: &Input, partition: &Partition| {
            let belonging = match linked_by {
                LinkedBy::Nodes => Belonging::of_nodes(
                    input.multiplex.nodes().iter().zip(partition.labels().iter().copied()),
                    partition.sizes(),
                ),
                LinkedBy::Items => Belonging::of_items(&input.multiplex, partition),
            };
            chain.add(belonging, partition.sizes())
        };
        let mut ready = self.run_elsewhere(&inputs)?.into_iter().flatten();
        for (job, input) in jobs.iter().zip(inputs) {
            let result = match ready.next() {
                Some(result) => result,
                None => job.run(&input)?,
            };
            outcomes.push(job.outcome(input, result, &mut colours)?);
        }
        let named = spans
            .iter()
            .zip(&outcomes)
            .map(|(years, outcome)| (years.to_string(), outcome.summary.clone()))
            .collect();
        let summary = self.summarize(named, outcomes[0].input.arguments.clone(), &chain, linked_by, said);
        let inputs = outcomes[0].input.files.iter().cloned().chain(self.file_of_names()).collect();
        Ok(Evolution { summary, flows: chain.flows, inputs, outcomes })
    }

    fn evolve_folders(&self, folders: &[PathBuf]) -> Result<Evolution, Error> {
        if self.settings
            != (Settings {
                threads: self.settings.threads,
                names: self.settings.names.clone(),
                ..Settings::default()
            })
        {
            return Err(Error::Setting(
                "result folders are taken as they are, so no setting of a run applies; leave those out"
                    .into(),
            ));
        }
        let last_name =
            |folder: &PathBuf| Some(folder.canonicalize().ok()?.file_name()?.to_string_lossy().into_owned());
        let arguments: Vec<String> =
            folders.iter().map(|folder| self.spell(&folder.display().to_string())).collect();
        let are_distinct =
            folders.iter().filter_map(last_name).collect::<HashSet<_>>().len() == folders.len();
        let names =
            if are_distinct { folders.iter().filter_map(last_name).collect() } else { arguments.clone() };
        let mut said = Vec::new();
        let mut named = Vec::new();
        for ((own, name), folder) in self.names_by_period(&names)?.into_iter().zip(names).zip(folders) {
            let not_a_result =
                || Error::Setting(format!("{}: this is no folder that aggregate wrote", folder.display()));
            let mut summary = Repeat::read(folder)?.earlier.ok_or_else(not_a_result)?;
            for (number, given) in own {
                match summary.community_names.get_mut(number - 1) {
                    Some(automatic) => *automatic = given,
                    None => {
                        said.push(Note::SurplusNames { highest: number, communities: summary.communities });
                    }
                }
            }
            named.push((name, summary));
        }
        let nodes: Vec<_> =
            folders.iter().map(|folder| linking::read_nodes(folder)).collect::<Result<_, _>>()?;
        let linked_by = LinkedBy::of(
            &nodes
                .iter()
                .map(|own| own.iter().map(|(label, _)| label.as_str()).collect())
                .collect::<Vec<_>>(),
        );
        let mut chain = Chain::default();
        for ((folder, own), (_, summary)) in folders.iter().zip(&nodes).zip(&named) {
            let belonging = match linked_by {
                LinkedBy::Nodes => Belonging::of_nodes(
                    own.iter().map(|(label, community)| (label, *community)),
                    &summary.community_sizes,
                ),
                LinkedBy::Items => Belonging::of_typical_items(folder)?,
            };
            chain.add(belonging, &summary.community_sizes);
        }
        if linked_by == LinkedBy::Items {
            said.push(Note::LinkedByItems { are_typical: true });
        }
        let inputs = folders
            .iter()
            .filter_map(|folder| folder.join(crate::folder::SUMMARY).canonicalize().ok())
            .chain(self.file_of_names())
            .collect();
        Ok(Evolution {
            summary: self.summarize(named, arguments, &chain, linked_by, said),
            flows: chain.flows,
            outcomes: Vec::new(),
            inputs,
        })
    }

    /// What all periods say stands once, and anything else under its period. Routine notes stay with their periods.
    fn summarize(
        &self,
        named: Vec<(String, crate::Summary)>,
        inputs: Vec<String>,
        chain: &Chain,
        linked_by: LinkedBy,
        said: Vec<Note<'_>>,
    ) -> EvolutionSummary {
        let nodes = named.iter().map(|(_, summary)| summary.heading.nodes).max().unwrap_or(0);
        let mut heading = Heading::empty(inputs, nodes);
        heading.add(&self.spelled(said));
        for (period, ((earlier, _), (later, _))) in named.iter().zip(named.iter().skip(1)).enumerate() {
            if chain.flows.iter().all(|flow| flow.period != period) {
                heading.add(&self.spelled([Note::NothingShared { earlier, later }]));
            }
        }
        let is_common =
            |message: &Message| named.iter().all(|(_, summary)| summary.heading.messages.contains(message));
        for (place, (name, summary)) in named.iter().enumerate() {
            for message in &summary.heading.messages {
                if !is_common(message) && message.level() != Level::Note {
                    heading.add(&[message.reworded(|text| format!("{name}: {text}"))]);
                } else if is_common(message) && place == 0 {
                    heading.add(std::slice::from_ref(message));
                }
            }
        }
        let mut periods = Vec::new();
        for (place, (period, summary)) in named.into_iter().enumerate() {
            periods.push(PeriodSummary {
                period,
                colours: chain.colours[place].clone(),
                community_items: if linked_by == LinkedBy::Items {
                    Some(chain.counts[place].clone())
                } else {
                    None
                },
                summary,
            });
        }
        EvolutionSummary { heading, linked_by, periods, files: Vec::new() }
    }
}
