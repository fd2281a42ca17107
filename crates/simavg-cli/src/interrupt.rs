//! Ctrl-C ends the process at once, except while files are written: then the writing fails, and
//! cleans up after itself.

use std::io::Write;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

pub(crate) const STATUS: u8 = 130;

static REQUESTED: AtomicBool = AtomicBool::new(false);
static WRITING: Mutex<()> = Mutex::new(());

fn stop() {
    REQUESTED.store(true, Ordering::SeqCst);
    let _no_writer = WRITING.lock();
    _ = writeln!(std::io::stderr(), "\ninterrupted");
    std::process::exit(STATUS.into());
}

#[cfg(not(unix))]
pub(crate) fn listen() {
    // This fails only if a handler is set already.
    _ = ctrlc::set_handler(stop);
}

/// A signal that was ignored, as `nohup` ignores the hang-up, stays so.
#[cfg(unix)]
pub(crate) fn listen() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

    static LISTENING: std::sync::Once = std::sync::Once::new();
    LISTENING.call_once(|| {
        let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
        let mask = status
            .lines()
            .find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
        // Where the system does not say, the hang-up is left as it is.
        let is_ignored = |signal: i32| mask.map_or(signal == SIGHUP, |mask| mask >> (signal - 1) & 1 == 1);
        let heard = [SIGINT, SIGTERM, SIGHUP].into_iter().filter(|&signal| !is_ignored(signal));
        if let Ok(mut signals) = signal_hook::iterator::Signals::new(heard) {
            _ = std::thread::Builder::new().spawn(move || {
                for _ in signals.forever() {
                    stop();
                }
            });
        }
    });
}

pub(crate) fn requested() -> bool {
    REQUESTED.load(Ordering::SeqCst)
}

pub(crate) fn while_writing<T>(write: impl FnOnce() -> T) -> T {
    let _guard = WRITING.lock();
    write()
}
