//! Files are replaced whole, and what stands at their path stays what it was.
#![cfg(unix)]

use std::fs::{self, Permissions};
use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};
use std::path::Path;
use std::process::Command;

use famopt_core::files::{write_all_atomically, write_atomically};
use tempfile::tempdir;

fn names(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap();
    let mut names: Vec<_> = entries
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

#[test]
fn a_chain_of_links_stays_and_its_file_is_written_whether_or_not_it_exists() {
    let folder = tempdir().unwrap();
    let path = |name| folder.path().join(name);
    fs::create_dir(path("shared")).unwrap();
    symlink("shared/latest", path("design")).unwrap();
    symlink("march", path("shared/latest")).unwrap();
    for content in ["first", "second"] {
        write_atomically(&path("design"), content).unwrap();
        assert_eq!(fs::read_to_string(path("shared/march")).unwrap(), content);
        assert!(path("design").is_symlink() && path("shared/latest").is_symlink());
    }
    assert_eq!(names(&path("shared")), ["latest", "march"]);
}

#[test]
fn a_loop_of_links_is_an_error_that_names_the_path() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("round");
    symlink("round", &path).unwrap();
    let message = write_atomically(&path, "text").unwrap_err().to_string();
    assert!(
        message.contains("round") && message.contains("loop"),
        "{message}"
    );
    assert!(path.is_symlink());
}

#[test]
fn a_file_keeps_its_mode_and_a_new_one_gets_the_usual() {
    let folder = tempdir().unwrap();
    let (path, usual) = (folder.path().join("ours"), folder.path().join("usual"));
    let mode_of = |path: &Path| fs::metadata(path).unwrap().permissions().mode() & 0o7777;
    fs::write(&usual, "").unwrap();
    write_atomically(&path, "new").unwrap();
    assert_eq!(mode_of(&path), mode_of(&usual));
    for mode in [0o600, 0o666, 0o755, 0o444] {
        fs::set_permissions(&path, Permissions::from_mode(mode)).unwrap();
        write_atomically(&path, mode.to_string()).unwrap();
        assert_eq!(
            (mode_of(&path), fs::read_to_string(&path).unwrap()),
            (mode, mode.to_string())
        );
    }
}

#[test]
fn a_named_pipe_gets_the_bytes_and_stays_a_pipe() {
    let folder = tempdir().unwrap();
    let path = folder.path().join("pipe");
    assert!(
        Command::new("mkfifo")
            .arg(&path)
            .status()
            .unwrap()
            .success()
    );
    let reader = std::thread::spawn({
        let path = path.clone();
        || fs::read(path).unwrap()
    });
    // More than a pipe holds at once.
    let bytes = vec![b'x'; 1 << 20];
    write_atomically(&path, &bytes).unwrap();
    assert!(fs::metadata(&path).unwrap().file_type().is_fifo());
    assert!(reader.join().unwrap() == bytes);
}

#[test]
fn of_several_files_none_changes_if_one_cannot_be_written() {
    let folder = tempdir().unwrap();
    let path = |name| folder.path().join(name);
    write_all_atomically(&[(path("a"), "old"), (path("b"), "old")]).unwrap();
    let error = write_all_atomically(&[(path("a"), "new"), (path("b/within"), "new")]).unwrap_err();
    assert!(error.to_string().contains("b/within"), "{error}");
    assert_eq!(fs::read_to_string(path("a")).unwrap(), "old");
    assert_eq!(names(folder.path()), ["a", "b"]);
}
