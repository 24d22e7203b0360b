//! The operating system's side of containing a solver. Outside Unix only the child itself can be
//! ended.

use std::time::Duration;

use serde::{Deserialize, Serialize};

#[cfg(not(unix))]
pub(crate) use elsewhere::*;
#[cfg(unix)]
pub(crate) use unix::*;

/// What a process has used so far, with the children that it has waited for.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Usage {
    pub cpu_time: Duration,
    /// The resident bytes of the largest of them, at its peak.
    pub peak_memory: u64,
}

#[cfg(unix)]
mod unix {
    use std::fs::{self, File};
    use std::io;
    use std::mem::MaybeUninit;
    use std::os::fd::AsFd;
    use std::os::unix::process::{CommandExt, ExitStatusExt};
    use std::path::Path;
    use std::process::{Command, ExitStatus};

    use rustix::process::{self, Pid, Resource, Rlimit, Signal};

    use super::{Duration, Usage};

    /// Makes the child the leader of a new process group.
    pub fn lead_group(command: &mut Command) {
        command.process_group(0);
    }

    /// Kills the group that `leader` leads, if there is one.
    pub fn kill_group(leader: u32) {
        // To the system, the group of process 1 means every process.
        if let Some(leader) = pid(leader).filter(|leader| !leader.is_init()) {
            process::kill_process_group(leader, Signal::KILL).ok();
        }
    }

    /// Sends what Ctrl-C sends.
    pub fn ask_to_stop(child: u32) {
        if let Some(child) = pid(child) {
            process::kill_process(child, Signal::INT).ok();
        }
    }

    /// Whether a signal ended the child that no fault of its own raises.
    pub fn was_killed(status: ExitStatus) -> bool {
        let signals = [Signal::KILL, Signal::TERM, Signal::HUP, Signal::INT];
        signals
            .iter()
            .any(|signal| status.signal() == Some(signal.as_raw()))
    }

    /// Makes allocations beyond `bytes` fail, in this process and in each of its children.
    pub fn limit_memory(bytes: u64) -> io::Result<()> {
        match process::getrlimit(Resource::Data).maximum {
            Some(most) if most < bytes => Err(io::Error::other(format!(
                "this machine allows at most {} MB",
                most >> 20
            ))),
            _ => Ok(process::setrlimit(
                Resource::Data,
                Rlimit {
                    current: Some(bytes),
                    maximum: Some(bytes),
                },
            )?),
        }
    }

    /// Sends this process's standard output to `file` from now on, and returns where it went
    /// before.
    pub fn divert_stdout(file: &File) -> io::Result<File> {
        let before = io::stdout().as_fd().try_clone_to_owned()?;
        rustix::stdio::dup2_stdout(file)?;
        Ok(before.into())
    }

    pub fn usage() -> Option<Usage> {
        let own = usage_of(libc::RUSAGE_SELF)?;
        let children = usage_of(libc::RUSAGE_CHILDREN)?;
        let own_peak = peak_since_exec().unwrap_or(own.peak_memory);
        Some(Usage {
            cpu_time: own.cpu_time + children.cpu_time,
            peak_memory: own_peak.max(children.peak_memory),
        })
    }

    #[expect(unsafe_code)]
    fn usage_of(who: libc::c_int) -> Option<Usage> {
        let mut usage = MaybeUninit::uninit();
        // SAFETY: `getrusage` fills the whole struct where it returns 0. rustix does not wrap it.
        let usage = unsafe {
            (libc::getrusage(who, usage.as_mut_ptr()) == 0).then(|| usage.assume_init())
        }?;
        let time = |time: libc::timeval| {
            Duration::from_secs(time.tv_sec as u64) + Duration::from_micros(time.tv_usec as u64)
        };
        let bytes_per_unit = if cfg!(target_vendor = "apple") {
            1
        } else {
            1024
        };
        Some(Usage {
            cpu_time: time(usage.ru_utime) + time(usage.ru_stime),
            peak_memory: usage.ru_maxrss as u64 * bytes_per_unit,
        })
    }

    /// On Linux, `getrusage` starts a new program at the peak of its parent, and this does not.
    fn peak_since_exec() -> Option<u64> {
        let status = fs::read_to_string("/proc/self/status").ok()?;
        let kilobytes = status.split_once("VmHWM:")?.1.split_whitespace().next()?;
        Some(kilobytes.parse::<u64>().ok()? << 10)
    }

    pub fn is_executable(file: &Path) -> bool {
        rustix::fs::access(file, rustix::fs::Access::EXEC_OK).is_ok()
    }

    fn pid(id: u32) -> Option<Pid> {
        Pid::from_raw(id.try_into().ok()?)
    }
}

#[cfg(not(unix))]
mod elsewhere {
    use std::fs::File;
    use std::io;
    use std::path::Path;
    use std::process::{Command, ExitStatus};

    pub fn lead_group(_: &mut Command) {}

    pub fn kill_group(_: u32) {}

    pub fn ask_to_stop(_: u32) {}

    pub fn was_killed(_: ExitStatus) -> bool {
        false
    }

    pub fn limit_memory(_: u64) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn divert_stdout(_: &File) -> io::Result<File> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn usage() -> Option<super::Usage> {
        None
    }

    pub fn is_executable(_: &Path) -> bool {
        true
    }
}
