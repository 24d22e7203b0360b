//! The operating system's side of containing a solver. Outside Unix only the child itself can be ended.

#[cfg(not(unix))]
pub(in crate::milp) use elsewhere::*;
#[cfg(unix)]
pub(in crate::milp) use unix::*;

#[cfg(unix)]
#[expect(unsafe_code, reason = "the standard library has neither process groups to kill nor resource limits")]
mod unix {
    use std::io;
    use std::os::unix::process::{CommandExt, ExitStatusExt};
    use std::process::{Command, ExitStatus};

    /// Makes the child the leader of a new process group.
    pub fn lead_group(command: &mut Command) {
        command.process_group(0);
    }

    /// Kills the group that `leader` leads, if there is one.
    pub fn kill_group(leader: u32) {
        // SAFETY: `killpg` takes two integers and touches no memory.
        unsafe { libc::killpg(leader as libc::pid_t, libc::SIGKILL) };
    }

    pub fn was_killed(status: ExitStatus) -> bool {
        status.signal() == Some(libc::SIGKILL)
    }

    /// Makes allocations beyond `bytes` fail, in this process and in each of its children.
    pub fn limit_memory(bytes: u64) -> io::Result<()> {
        let limit = libc::rlimit { rlim_cur: bytes as libc::rlim_t, rlim_max: bytes as libc::rlim_t };
        // SAFETY: `setrlimit` only reads `limit`, which outlives the call.
        match unsafe { libc::setrlimit(libc::RLIMIT_DATA, &limit) } {
            0 => Ok(()),
            _ => Err(io::Error::last_os_error()),
        }
    }
}

#[cfg(not(unix))]
mod elsewhere {
    use std::io;
    use std::process::{Command, ExitStatus};

    pub fn lead_group(_: &mut Command) {}

    pub fn kill_group(_: u32) {}

    pub fn was_killed(_: ExitStatus) -> bool {
        false
    }

    pub fn limit_memory(_: u64) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
