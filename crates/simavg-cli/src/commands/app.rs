use anyhow::Result;
use simavg::Registry;
use simavg_app::App;

use super::expanded;
use crate::terminal::{Console, print, say};
use crate::{args, interrupt};

pub(super) fn run(args: &args::App, registry: &Registry, console: &Console) -> Result<u8> {
    // The page's files are removed before Ctrl-C may end the process.
    interrupt::while_writing(|| {
        let app = App::bind(args.port.unwrap_or(0), registry)?;
        app.add(&expanded(&args.files))?;
        print(app.address())?;
        console.tell("The page is at this address for as long as simavg runs here. Ctrl-C ends it.");
        if !args.no_open && open::that_detached(app.address()).is_err() {
            say("No browser could be started. Copy the address into one.");
        }
        app.serve(interrupt::requested)?;
        Ok(interrupt::STATUS)
    })
}
