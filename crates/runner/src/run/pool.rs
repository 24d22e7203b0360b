//! The threads that work through groups.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc;

use rayon::prelude::*;

use crate::RunError;

/// A search recurses, and gets more room than a main thread usually has.
const STACK_BYTES: usize = 64 << 20;

pub(crate) struct Pool(rayon::ThreadPool);

impl Pool {
    pub fn new(threads: usize) -> io::Result<Self> {
        let builder = rayon::ThreadPoolBuilder::new()
            .num_threads(threads.max(1))
            .stack_size(STACK_BYTES);
        builder
            .build()
            .map(Self)
            .map_err(|error| io::Error::other(format!("cannot start threads: {error}")))
    }

    /// Starts `work` on the tasks in their order, until `stop` is set. The first error sets it too.
    ///
    /// Each result goes to `collect` on the calling thread, so no worker waits for what is done
    /// with it.
    pub fn run<T: Send>(
        &self,
        tasks: &[usize],
        stop: &AtomicBool,
        work: impl Fn(usize) -> Result<T, RunError> + Sync,
        mut collect: impl FnMut(usize, T),
    ) -> Result<(), RunError> {
        let (sender, receiver) = mpsc::channel();
        let work = &work;
        self.0.in_place_scope(|scope| {
            scope.spawn(move |_| {
                let tasks = tasks.iter().take_while(|_| !stop.load(Ordering::SeqCst));
                tasks.par_bridge().for_each_with(sender, |sender, &task| {
                    let result = work(task).inspect_err(|_| stop.store(true, Ordering::SeqCst));
                    // Nobody listens only if the calling thread panicked, which the scope passes
                    // on.
                    let _ = sender.send((task, result));
                });
            });
            let mut first_error = None;
            for (task, result) in receiver {
                match result {
                    Ok(value) => collect(task, value),
                    Err(error) => drop(first_error.get_or_insert(error)),
                }
            }
            first_error.map_or(Ok(()), Err)
        })
    }
}
