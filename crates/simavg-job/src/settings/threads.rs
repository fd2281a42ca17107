//! The setting `threads`.

use std::sync::LazyLock;

use super::Settings;
use crate::Error;

const MOST_THREADS: usize = 1024;

/// Why the shared threads could not be started, if they could not.
static SHARED_THREADS_FAULT: LazyLock<Option<String>> = LazyLock::new(|| {
    let fault = rayon::ThreadPoolBuilder::new().build_global().err()?;
    // An error without a source only says that they are there already.
    std::error::Error::source(&fault).map(ToString::to_string)
});

impl Settings {
    /// Does the work on the number of threads that was asked for.
    pub(crate) fn on_threads<T: Send>(
        &self,
        work: impl FnOnce() -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let Some(threads) = self.threads else {
            return match &*SHARED_THREADS_FAULT {
                None => rayon::scope(|_| work()),
                Some(cause) => Err(no_threads(cause)),
            };
        };
        if threads > MOST_THREADS {
            return Err(Error::Setting(format!(
                "`threads` is {threads}, but must be at most {MOST_THREADS}"
            )));
        }
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().map_err(no_threads)?.install(work)
    }
}

fn no_threads(cause: impl std::fmt::Display) -> Error {
    Error::Setting(format!("cannot start the threads ({cause}); lower `threads`"))
}
