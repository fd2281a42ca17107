use std::path::Path;

use anyhow::Result;
use simavg_job::{Certificates, Recheck};

use crate::terminal::{print, say, table};

pub(super) fn run(file: &Path) -> Result<bool> {
    let found = Certificates::read(file)?.check();
    let row = |recheck: &Recheck| {
        let outcome = match &recheck.fault {
            Some(fault) => format!("FAILS: {fault}"),
            None if recheck.verdict == "unknown" => "nothing is claimed".into(),
            None => "holds".into(),
        };
        vec![recheck.name.clone(), recheck.verdict.clone(), outcome]
    };
    print(table(&["matrix", "verdict", "evidence"], found.iter().map(row)))?;
    let faults = found.iter().filter(|recheck| recheck.fault.is_some()).count();
    say(if faults == 0 {
        "All the evidence holds.".into()
    } else {
        format!("The evidence fails for {faults} of {} matrices.", found.len())
    });
    Ok(faults == 0)
}
