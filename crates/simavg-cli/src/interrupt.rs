//! Ctrl-C ends the process at once, except while files are written: then the writing fails, and
//! cleans up after itself.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

pub(crate) const STATUS: u8 = 130;

static REQUESTED: AtomicBool = AtomicBool::new(false);
static WRITING: Mutex<()> = Mutex::new(());

pub(crate) fn listen() {
    // This fails only if a handler is set already.
    _ = ctrlc::set_handler(|| {
        REQUESTED.store(true, Ordering::SeqCst);
        let _no_writer = WRITING.lock();
        crate::terminal::say("\ninterrupted");
        std::process::exit(STATUS.into());
    });
}

pub(crate) fn requested() -> bool {
    REQUESTED.load(Ordering::SeqCst)
}

pub(crate) fn while_writing<T>(write: impl FnOnce() -> T) -> T {
    let _guard = WRITING.lock();
    write()
}
