//! Long work, during which other Python threads run and Ctrl-C is heard.

use std::io::{self, Read};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::Duration;
use std::{panic, thread};

use famopt_core::files::take_sync_warning;
use pyo3::prelude::*;

use crate::errors::{exception, with_keywords};

/// A search recurses, and gets more room than a thread usually has.
const STACK_BYTES: usize = 64 << 20;
const BETWEEN_SIGNAL_CHECKS: Duration = Duration::from_millis(20);

/// What the work has of the Python call that it is for.
pub struct Call {
    /// Set when a signal's handler has raised an exception.
    pub stop: Arc<AtomicBool>,
    pub warnings: Vec<String>,
}

impl Call {
    /// `file`, which fails once the work is to stop. That ends work which knows no interrupt.
    pub fn until_stopped<R: Read>(&self, file: R) -> impl Read {
        Stoppable(file, &self.stop)
    }
}

struct Stoppable<'a, R>(R, &'a AtomicBool);

impl<R: Read> Read for Stoppable<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.1.load(Ordering::SeqCst) {
            return Err(io::Error::other("interrupted"));
        }
        self.0.read(buffer)
    }
}

/// The value, the warnings to issue, and the exception that stopped the work, to be raised after
/// them.
pub type Reply<T> = (T, Vec<String>, Option<PyErr>);

/// Does `work` on a thread of its own, since Python runs its signal handlers only on the caller's.
///
/// The first exception of a handler asks the work to stop. A second one leaves it to end alone.
pub fn interruptible<T: Send + 'static>(
    py: Python,
    work: impl FnOnce(&mut Call) -> anyhow::Result<T> + Send + 'static,
) -> PyResult<Reply<T>> {
    let stop = Arc::<AtomicBool>::default();
    let mut call = Call {
        stop: Arc::clone(&stop),
        warnings: Vec::new(),
    };
    let (working, ended) = mpsc::channel::<()>();
    let worker = thread::Builder::new().stack_size(STACK_BYTES);
    let worker = worker.spawn(move || {
        // Dropping it wakes the caller, also when the work panics.
        let _working = working;
        // A forked process has none of the threads of Polars' pool, and would wait for them forever.
        polars_async::executor::ALLOW_RAYON_THREADS.set(false);
        let value = work(&mut call)?;
        call.warnings.extend(take_sync_warning());
        anyhow::Ok((value, call.warnings))
    })?;

    let ended = Mutex::new(ended);
    let wait = || {
        let ended = ended.lock().expect("nothing panics with the receiver");
        ended.recv_timeout(BETWEEN_SIGNAL_CHECKS)
    };
    let mut interrupt = None;
    while py.detach(wait) == Err(RecvTimeoutError::Timeout) {
        match py.check_signals() {
            Ok(()) => {}
            Err(again) if interrupt.is_some() => return Err(again),
            Err(first) => {
                stop.store(true, Ordering::SeqCst);
                interrupt = Some(first);
            }
        }
    }
    match worker
        .join()
        .unwrap_or_else(|cause| panic::resume_unwind(cause))
    {
        Ok((value, warnings)) => {
            let warnings = warnings.iter().map(|warning| with_keywords(warning));
            Ok((value, warnings.collect(), interrupt))
        }
        Err(error) => Err(interrupt.unwrap_or_else(|| exception(error))),
    }
}
