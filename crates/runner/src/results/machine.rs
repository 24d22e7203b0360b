//! What the operating system tells about the machine. Only Linux gives the processor's name and the
//! memory.

use std::env::consts::{ARCH, OS};
use std::num::NonZeroUsize;
use std::time::Duration;
use std::{fs, thread};

use cpu_time::{ProcessTime, ThreadTime};
use famopt_results::Hardware;

pub(crate) fn hardware() -> Hardware {
    let cpu = field("/proc/cpuinfo", "model name").unwrap_or_else(|| ARCH.into());
    Hardware {
        cpu: Some(cpu),
        cores: Some(cores()),
        os: Some(format!("{OS} {ARCH}")),
    }
}

/// The cores that this process may use.
pub(crate) fn cores() -> usize {
    thread::available_parallelism().map_or(1, NonZeroUsize::get)
}

/// The most memory that this process has had resident so far.
pub(crate) fn peak_memory_bytes() -> Option<u64> {
    let kilobytes: u64 = field("/proc/self/status", "VmHWM")?
        .strip_suffix("kB")?
        .trim()
        .parse()
        .ok()?;
    Some(kilobytes << 10)
}

/// A clock of processor time.
#[derive(Clone, Copy)]
pub(crate) enum CpuClock {
    Thread,
    Process,
}

impl CpuClock {
    /// The clock that counts one solve in this process and no other. There is none where several
    /// solves run at a time, each on several threads.
    pub fn for_solves(jobs: usize, threads: NonZeroUsize) -> Option<Self> {
        match (jobs, threads.get()) {
            (_, 1) => Some(Self::Thread),
            (1, _) => Some(Self::Process),
            _ => None,
        }
    }

    pub fn now(self) -> Option<Duration> {
        match self {
            Self::Thread => Some(ThreadTime::try_now().ok()?.as_duration()),
            Self::Process => Some(ProcessTime::try_now().ok()?.as_duration()),
        }
    }
}

fn field(file: &str, name: &str) -> Option<String> {
    let text = fs::read_to_string(file).ok()?;
    let (_, value) = text
        .lines()
        .filter_map(|line| line.split_once(':'))
        .find(|(key, _)| key.trim() == name)?;
    Some(value.trim().into())
}
