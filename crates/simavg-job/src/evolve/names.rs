//! The user's names for the communities of several periods.

use std::collections::BTreeMap;

use simavg::message::{quoted, quoted_list};
use simavg_io::{Source, read_columns};

use crate::presentation::community_number;
use crate::{Error, Job, Names};

/// The names of one period, by the communities' numbers from 1.
pub(super) type NamesOfPeriod = BTreeMap<usize, String>;

impl Job<'_> {
    /// The names for each of these periods, from a table with the columns `period`, `community` and `name`.
    pub(super) fn names_by_period(&self, periods: &[String]) -> Result<Vec<NamesOfPeriod>, Error> {
        let mut names = vec![NamesOfPeriod::new(); periods.len()];
        let path = match &self.settings.names {
            None => return Ok(names),
            Some(Names::File(path)) => self.located(path),
            Some(_) => {
                return Err(Error::Setting(
                    "here `names` needs a table with the columns period, community and name".into(),
                ));
            }
        };
        let rows = read_columns(
            &Source::file(path),
            &self.settings.text_options(),
            ["period", "community", "name"],
        )?;
        for [period, number, name] in rows.into_iter().filter(|[_, _, name]| !name.is_empty()) {
            let Some(place) = periods.iter().position(|known| *known == period) else {
                return Err(Error::Setting(format!(
                    "`names` has the period {}, but the periods are {}",
                    quoted(&period),
                    quoted_list(periods, 20)
                )));
            };
            let community = community_number(&number)?;
            if names[place].insert(community, name.clone()).is_some_and(|earlier| earlier != name) {
                return Err(Error::Setting(format!(
                    "`names` has two names for community {community} of {}; give it one",
                    quoted(&period)
                )));
            }
        }
        Ok(names)
    }

    /// The file of those names, which no output may replace.
    pub(super) fn file_of_names(&self) -> Option<std::path::PathBuf> {
        match &self.settings.names {
            Some(Names::File(path)) => self.located(path).canonicalize().ok(),
            _ => None,
        }
    }
}
