#![doc = include_str!("../README.md")]

mod actions;
mod archive;
mod assets;
mod controls;
mod corrections;
mod entries;
mod files;
mod guard;
mod local;
mod recipe;
mod refusal;
mod restore;
mod routes;
mod state;
mod study;
mod suggestions;
mod uploads;
mod worker;

use std::io;
use std::net::{Ipv4Addr, TcpListener};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use simavg_job::simavg::Registry;

use crate::study::Shared;

/// How often the server asks whether it should stop.
const PAUSE: Duration = Duration::from_millis(50);

/// The server of the page. It holds one study, which all tabs share.
pub struct App {
    listener: TcpListener,
    address: String,
    shared: Arc<Shared>,
}

impl std::fmt::Debug for App {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("App").field("listener", &self.listener).finish_non_exhaustive()
    }
}

impl App {
    /// Takes a port on 127.0.0.1, or any free one for 0, and makes a private folder for the study's files.
    ///
    /// # Errors
    /// If the port is taken, or the folder cannot be made.
    pub fn bind(port: u16, registry: &Registry) -> io::Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(|cause| {
            io::Error::new(
                cause.kind(),
                format!("cannot listen on port {port}: {cause}; choose another port"),
            )
        })?;
        let shared = Arc::new(Shared::new(registry.clone())?);
        let address = format!("http://{}/{}/", listener.local_addr()?, shared.secret);
        Ok(Self { listener, address, shared })
    }

    /// The address of the page. It holds the secret that every request needs.
    pub fn address(&self) -> &str {
        &self.address
    }

    /// Adds copies of files or folders to the study, each given as `PATH` or `NAME=PATH`.
    ///
    /// # Errors
    /// If one cannot be copied, or is too large. What it holds is judged on the page.
    pub fn add(&self, arguments: &[PathBuf]) -> io::Result<()> {
        let uploads = local::copies(arguments, &self.shared.store)?;
        files::add(&self.shared, uploads).map_err(|refusal| io::Error::other(refusal.text))
    }

    /// Answers requests until `should_stop` says so, and then removes the private folder.
    ///
    /// # Errors
    /// If the system refuses a thread or the socket.
    pub fn serve(self, should_stop: impl Fn() -> bool) -> io::Result<()> {
        let shared = self.shared.clone();
        std::thread::Builder::new().name("simavg-app".into()).spawn(move || worker::work(&shared))?;
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        let served = runtime.block_on(async {
            self.listener.set_nonblocking(true)?;
            let listener = tokio::net::TcpListener::from_std(self.listener.try_clone()?)?;
            tokio::spawn(axum::serve(listener, routes::all(&self.shared)).into_future());
            while !should_stop() {
                tokio::time::sleep(PAUSE).await;
            }
            Ok(())
        });
        runtime.shutdown_background();
        served
    }
}

/// A run may not notice for a while that it is cancelled, so nothing waits for it.
impl Drop for App {
    fn drop(&mut self) {
        self.shared.change(study::Study::close);
        self.shared.store.remove();
    }
}
