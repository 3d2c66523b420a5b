//! The language server.
//!
//! One thread reads frames. The main thread dispatches them in order and writes all output, and does
//! no slow work. Each open document has a task, which owns its text and its tables, and works on
//! one of a few shared threads.

mod abilities;
mod actions;
mod capabilities;
mod client_process;
mod context;
mod diagnostics;
mod features;
pub(crate) mod frames;
mod handlers;
mod open_document;
mod outbox;
mod problems;
mod revision;
mod session;
mod settings;
mod status;
mod text;
mod tolerance;
mod transport;
mod uri;
mod worker;

use std::io;
use std::process::ExitCode;

use tower_lsp::LspService;
use tracing::Level;

/// Serves one client on standard input and output, until it says `exit` or goes away.
pub(crate) fn serve() -> ExitCode {
    let level =
        std::env::var("DARN_LOG").ok().and_then(|level| level.parse().ok()).unwrap_or(Level::WARN);
    // Reporting a failed log line on a closed stderr would panic.
    let logger = tracing_subscriber::fmt().with_writer(io::stderr).log_internal_errors(false);
    logger.with_max_level(level).init();

    let mut builder = tokio::runtime::Builder::new_current_thread();
    builder.max_blocking_threads(worker::MAX_THREADS).thread_stack_size(worker::STACK_BYTES);
    let runtime = match builder.enable_time().build() {
        Ok(runtime) => runtime,
        Err(error) => {
            tracing::error!("cannot start: {error}");
            return ExitCode::from(2);
        }
    };
    let (service, socket) = LspService::new(handlers::Handlers::new);
    let was_shut_down =
        runtime.block_on(transport::run(service, socket, io::stdin(), io::stdout()));
    // A check that is still running must not keep the process alive.
    runtime.shutdown_background();
    if was_shut_down { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
