//! Notices that the editor has died, even if another process holds its end of our input open.

use std::time::Duration;

/// Returns once the process has ended.
pub(super) async fn ended(process: i64) {
    // A process that is not there at the start is in another container, or on another machine.
    if !is_seen(process) {
        return std::future::pending().await;
    }
    while is_seen(process) {
        tokio::time::sleep(Duration::from_secs(1)).await;
    }
}

#[cfg(unix)]
fn is_seen(process: i64) -> bool {
    use rustix::process::{Pid, test_kill_process};
    let process =
        i32::try_from(process).ok().filter(|&process| process > 0).and_then(Pid::from_raw);
    process.is_some_and(|process| test_kill_process(process).is_ok())
}

/// Elsewhere only the end of the input tells.
#[cfg(not(unix))]
fn is_seen(_process: i64) -> bool {
    false
}
