use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use tempfile::TempDir;

pub const FAMOPT: &str = env!("CARGO_BIN_EXE_famopt");

/// 8 configurations × 3 strategies × 2 times.
pub const TINY: &str = r#"
name = "tiny"
seed = 7
replicates = 1
strategies = ["basic", "red", "st1"]
max_times = [2, 3]

[family]
functions = 4
products = 6
product_functions = [1, 3]

[cost_grid]
x = [5, 0.2]
y = [5, 0.2]
z = [5, 0.2]
"#;

/// A working folder that holds `tiny.toml`.
pub struct Folder(TempDir);

impl Folder {
    pub fn with(experiment: &str) -> Self {
        let folder = Self(TempDir::new().unwrap());
        fs::write(folder.path("tiny.toml"), experiment).unwrap();
        folder
    }

    pub fn path(&self, within: &str) -> PathBuf {
        self.0.path().join(within)
    }

    pub fn read(&self, file: &str) -> String {
        fs::read_to_string(self.path(file)).unwrap()
    }

    /// One column of a CSV file that has no quoted comma.
    pub fn column(&self, file: &str, name: &str) -> Vec<String> {
        let text = self.read(file);
        let mut lines = text.lines().map(|line| line.split(','));
        let at = lines
            .next()
            .unwrap()
            .position(|column| column == name)
            .unwrap();
        lines.map(|mut line| line.nth(at).unwrap().into()).collect()
    }

    /// Runs `script` in a shell that finds famopt, and before it any program in `bin/`.
    pub fn shell(&self, script: &str) -> Command {
        let own = [self.path("bin"), Path::new(FAMOPT).parent().unwrap().into()];
        let path = std::env::var_os("PATH").unwrap();
        let mut command = Command::new("sh");
        command.args(["-ec", script]).current_dir(self.0.path());
        command.env(
            "PATH",
            std::env::join_paths(own.into_iter().chain(std::env::split_paths(&path))).unwrap(),
        );
        command
    }

    /// The standard output of a script that must succeed.
    #[track_caller]
    pub fn ok(&self, script: &str) -> String {
        let output = self.shell(script).output().unwrap();
        assert!(output.status.success(), "{script}: {output:?}");
        String::from_utf8(output.stdout).unwrap()
    }

    /// All that a script prints, which must end with `code`.
    #[track_caller]
    pub fn fails(&self, code: i32, script: &str) -> String {
        failure(code, self.shell(script).output().unwrap())
    }

    /// Starts famopt with these arguments.
    pub fn start(&self, arguments: &str) -> Running {
        let mut command = self.shell(&format!("exec famopt {arguments}"));
        Running(
            command
                .stdout(Stdio::null())
                .stderr(Stdio::piped())
                .spawn()
                .unwrap(),
        )
    }

    /// The whole records in the journal of a run that is not a shard.
    pub fn journaled(&self) -> Vec<String> {
        let text =
            fs::read_to_string(self.path(".famopt/tiny/journal/main.journal")).unwrap_or_default();
        text.split_inclusive('\n')
            .skip(1)
            .filter(|line| line.ends_with('\n'))
            .map(String::from)
            .collect()
    }
}

#[track_caller]
pub fn failure(code: i32, output: Output) -> String {
    assert_eq!(output.status.code(), Some(code), "{output:?}");
    String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
}

/// A process that ends with the test, even a test that fails.
pub struct Running(pub Child);

impl Running {
    /// Waits until `condition` holds or the process has ended.
    pub fn until(&mut self, condition: impl Fn() -> bool) {
        let start = Instant::now();
        while !condition() && self.0.try_wait().unwrap().is_none() {
            assert!(start.elapsed() < Duration::from_secs(300), "famopt hangs");
            sleep(Duration::from_millis(1));
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}
