use anyhow::Result;
use simavg::Registry;
use simavg_io::write::Folder;

use crate::args::Aggregate;
use crate::input::Input;
use crate::outcome::{Outcome, check_folder};
use crate::terminal::{Bar, say, say_convergence, say_notes, say_weights};

pub(super) fn run(args: &Aggregate, registry: &Registry) -> Result<bool> {
    let pipeline = args.run.pipeline(registry)?;
    let input = Input::announce(&args.layers.files, &args.run)?;
    let folder = Folder::new(&args.destination.out, &input.files, args.destination.overwrite);
    check_folder(&folder, &input, &pipeline, &args.exports.export)?;
    let forecast = pipeline.forecast(&input.multiplex, &pipeline.plan(&input.multiplex)?);
    say_notes(forecast.as_slice());
    let outcome = Outcome::new(input, &pipeline, &args.run, &Bar::new("similarities"))?;

    let result = &outcome.result;
    say_weights(
        result.weighting(),
        result.layers().iter().map(|layer| layer.name.as_str()),
        result.weights(),
    );
    say_convergence(&pipeline.metric.name(), result.convergence());
    say_notes(result.notes());
    result.warnings().iter().for_each(|warning| say(format!("warning: {warning}")));
    let kept = result.top_k().map_or("all".into(), |k| format!("top {k}"));
    let (edges, communities) = (result.network().edges().len(), result.partition().count());
    say(format!(
        "Network: {edges} edges ({kept}), {communities} communities, modularity {:.3}.",
        result.modularity()
    ));

    let bar = Bar::new("writing");
    let names = outcome.write(&folder, &args.exports.export)?;
    drop(bar);
    let out = &args.destination.out;
    say(format!(
        "Wrote {} files to {}. Open {}.",
        names.len(),
        out.display(),
        out.join("report.html").display()
    ));
    Ok(result.convergence().converged())
}
