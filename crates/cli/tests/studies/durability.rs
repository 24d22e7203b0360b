//! However a run ends, no finished solve is lost, no complete result is damaged, and the resumed
//! run writes the same `solves.csv`.

use std::fs;
use std::io::read_to_string;
use std::os::unix::fs::MetadataExt;
use std::os::unix::process::CommandExt;
use std::sync::LazyLock;
use std::thread::sleep;
use std::time::Duration;

use crate::support::{FAMOPT, Folder, Running, TINY, failure};

const SOLVES: &str = "results/tiny/solves.csv";

/// The `solves.csv` of an undisturbed run, and the number of its searches.
static UNDISTURBED: LazyLock<(String, usize)> = LazyLock::new(|| {
    let folder = Folder::with(TINY);
    folder.ok("famopt run tiny.toml");
    (folder.read(SOLVES), folder.journaled().len())
});

/// Resumes, and checks that no search was lost or done twice.
#[track_caller]
fn assert_resumes(folder: &Folder) {
    let kept = folder.journaled();
    fs::write(folder.path("tiny.toml"), TINY).unwrap();
    folder.ok("famopt run tiny.toml");
    assert!(folder.journaled().starts_with(&kept));
    assert_eq!(
        (folder.read(SOLVES), folder.journaled().len()),
        *UNDISTURBED
    );
}

/// A run that has done all of `TINY`, and is in a search that it cannot finish.
fn stuck_run() -> (Folder, Running) {
    let variants = "[[variants]]\nname = \"easy\"\n\
                    [[variants]]\nname = \"endless\"\n\
                    configs = [\"C1\"]\nfamily = { functions = 11, products = 150, \
                    product_functions = [5, 8] }";
    let folder = Folder::with(&format!("{TINY}{variants}"));
    let searches = UNDISTURBED.1;
    let mut running = folder.start("run tiny.toml --jobs 1");
    running.until(|| folder.journaled().len() == searches);
    (folder, running)
}

#[test]
fn kill_9_while_solving() {
    let folder = Folder::with(TINY);
    let searches = UNDISTURBED.1;
    let mut kept = Vec::new();
    for step in 0..searches {
        let mut running = folder.start("run tiny.toml --jobs 2");
        if step < 6 {
            // Before the first record: while it makes its folders, takes its lock and starts its
            // journal.
            sleep(Duration::from_millis(2 * step as u64));
        } else {
            running.until(|| folder.journaled().len() > kept.len());
        }
        drop(running);
        assert!(folder.journaled().starts_with(&kept));
        kept = folder.journaled();
        if kept.len() == searches {
            break;
        }
    }
    assert_resumes(&folder);
}

#[test]
fn kill_9_while_replacing_results() {
    let folder = Folder::with(TINY);
    folder.ok("famopt run tiny.toml");
    let inode = |file: &str| {
        fs::metadata(folder.path(&format!("results/tiny/{file}")))
            .ok()
            .map(|data| data.ino())
    };
    let moments = [
        ".solves.csv.new",
        ".designs.jsonl.gz.new",
        ".manifest.json.new",
        "solves.csv",
        "manifest.json",
    ];
    for file in moments {
        let (before, manifest) = (inode(file), inode("manifest.json"));
        let mut running = folder.start("run tiny.toml");
        running.until(|| inode(file) != before || inode("manifest.json") != manifest);
        drop(running);
        assert_eq!(folder.read(SOLVES), UNDISTURBED.0, "{file}");
        folder.ok("famopt verify results/tiny");
    }
    assert_resumes(&folder);
    assert!(!folder.ok("ls -A results/tiny").contains(".new"));
}

#[test]
fn ctrl_c_and_sigterm_stop_a_search_and_say_how_to_resume() {
    for signal in ["INT", "TERM"] {
        let (folder, mut running) = stuck_run();
        folder.ok(&format!("kill -{signal} {}", running.0.id()));
        running.until(|| false);
        let message = read_to_string(running.0.stderr.take().unwrap()).unwrap();
        assert_eq!(running.0.wait().unwrap().code(), Some(1), "{message}");
        assert!(
            message.contains("interrupted. 48 of 54 solves are kept: to resume, run the same"),
            "{message}"
        );
        assert!(!folder.path("results").exists());
        assert_resumes(&folder);
    }
}

#[test]
fn a_second_run_is_refused_until_the_first_is_dead() {
    let (folder, running) = stuck_run();
    let kept = folder.journaled();
    for options in ["", "--fresh", "--shard 1/2"] {
        let message = folder.fails(
            1,
            &format!("famopt run tiny.toml --variants easy {options}"),
        );
        assert!(
            message.contains("another famopt is at work in .famopt/tiny"),
            "{message}"
        );
    }
    assert_eq!(
        folder.ok("famopt run tiny.toml --dry-run"),
        "54 solves: 48 done, 6 to do\n"
    );
    assert_eq!(folder.journaled(), kept);
    drop(running);
    assert_resumes(&folder);
}

/// A limit on the size of files fails a write halfway, as a full disk does, and it binds root too.
#[test]
fn a_full_disk() {
    let folder = Folder::with(TINY);
    let on_full_disk = |blocks: u32| {
        folder.fails(
            1,
            &format!("trap '' XFSZ; ulimit -f {blocks}; famopt run tiny.toml"),
        )
    };

    let message = on_full_disk(5);
    assert!(
        message.contains("cannot write .famopt/tiny/journal/main.journal")
            && message.contains("to resume"),
        "{message}"
    );
    assert!((1..UNDISTURBED.1).contains(&folder.journaled().len()));
    assert_resumes(&folder);

    let files = folder.ok("cd results/tiny; ls -A; cksum *.*");
    assert!(on_full_disk(2).contains("cannot write results/tiny/solves.csv"));
    assert_eq!(folder.ok("cd results/tiny; ls -A; cksum *.*"), files);
}

#[test]
fn a_read_only_folder() {
    const NOBODY: u32 = 65534;
    let folder = Folder::with(TINY);
    let is_root = fs::metadata(folder.path("tiny.toml")).unwrap().uid() == 0;
    // Permissions do not bind root, so then famopt runs as another user, from a place that this
    // user can reach.
    folder.ok(&format!(
        "mkdir bin; ln '{FAMOPT}' bin/famopt 2>/dev/null || cp '{FAMOPT}' \
                        bin/famopt; chmod a+rx . bin; chmod a+r tiny.toml"
    ));
    let unprivileged = || {
        let mut command = folder.shell("famopt run tiny.toml");
        if is_root {
            command.uid(NOBODY).gid(NOBODY);
        }
        command.output().unwrap()
    };

    folder.ok("chmod a-w .");
    let output = unprivileged();
    folder.ok("chmod a+w .");
    assert!(failure(1, output).contains("cannot make .famopt/tiny/locks: Permission denied"));

    folder.ok("mkdir -m a=rx results");
    let message = failure(1, unprivileged());
    assert!(
        message.contains("cannot make results/tiny")
            && message.contains("48 of 48 solves are kept"),
        "{message}"
    );
    folder.ok("chmod u+w results");
    assert_resumes(&folder);
}

#[test]
fn certify_waits_for_a_run_that_would_replace_its_results_and_for_another_certify() {
    let folder = Folder::with(TINY);
    folder.ok("famopt run tiny.toml --configs C1; cp -R results/tiny copy; famopt certify copy");
    for (lock, script) in [
        (".famopt/tiny/locks/all", "famopt certify results/tiny"),
        (
            ".famopt/tiny/locks/all",
            "cd results/tiny; famopt certify .",
        ),
        ("copy/.famopt/locks/all", "famopt certify copy"),
    ] {
        let held = fs::File::open(folder.path(lock)).unwrap();
        held.lock().unwrap();
        let message = folder.fails(1, script);
        assert!(message.contains("another famopt is at work"), "{message}");
    }
    assert!(!folder.path("results/tiny/certified.csv").exists());
    folder.ok("famopt certify results/tiny");
    folder.fails(2, "famopt certify results/tinny");
    assert!(!folder.path("results/tinny").exists());
}

/// A library that is loaded first stands in for the file system. Rust links with `cc`, so that is
/// at hand.
#[test]
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn a_file_system_that_refuses_to_sync_gives_one_warning_and_one_that_fails_an_error() {
    let folder = Folder::with(TINY);
    let source = "#include <errno.h>\nint fsync(int file) { errno = CODE; return -1; }";
    fs::write(folder.path("sync.c"), source).unwrap();
    let run_with = |code| {
        format!(
            "cc -shared -fPIC -DCODE={code} sync.c -o sync.so; LD_PRELOAD=./sync.so famopt run tiny.toml 2>&1"
        )
    };
    assert!(folder.fails(1, &run_with("EIO")).contains("cannot write"));
    let output = folder.ok(&run_with("ENOTSUP"));
    assert_eq!(
        output.matches("warning: cannot sync").count(),
        1,
        "{output}"
    );
    assert_resumes(&folder);
}
