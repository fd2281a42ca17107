//! The `simavg` command.

fn main() -> std::process::ExitCode {
    simavg_cli::run(std::env::args_os(), &simavg::Registry::default()).into()
}
