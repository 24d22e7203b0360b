//! Ctrl-C and SIGTERM, as a request to stop in good order. A second Ctrl-C stops at once.

use std::io::{self, IsTerminal, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};

/// Signals this close are one request: `timeout` sends its signal to the program and then to its
/// group.
const ECHO: Duration = Duration::from_millis(30);
/// How long stopping may take before the user is told how to force it.
const PATIENCE: Duration = Duration::from_secs(1);

/// A flag that either signal sets, for the rest of the process's life, in place of ending it.
///
/// Once it is set, Ctrl-C ends the process. Workers then end too, because their standard input
/// closes.
pub fn stop_flag() -> io::Result<Arc<AtomicBool>> {
    let (stop, is_stopping) = (Arc::<AtomicBool>::default(), Arc::<AtomicBool>::default());
    signal_hook::flag::register_conditional_default(SIGINT, Arc::clone(&is_stopping))?;
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, Arc::clone(&stop))?;
    }
    let watched = Arc::clone(&stop);
    thread::Builder::new().spawn(move || {
        while !watched.load(Ordering::SeqCst) {
            thread::sleep(ECHO);
        }
        thread::sleep(ECHO);
        is_stopping.store(true, Ordering::SeqCst);
        thread::sleep(PATIENCE);
        if io::stderr().is_terminal() {
            writeln!(
                io::stderr(),
                "\nStopping. Press Ctrl-C again to stop at once."
            )
            .ok();
        }
    })?;
    Ok(stop)
}
