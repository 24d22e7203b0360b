//! Takes a digest of the solvers' source, so that a journal can tell an edited solver from the one
//! it knew.

use std::path::{Path, PathBuf};
use std::{fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=src");
    let mut files = Vec::new();
    collect(Path::new("src"), &mut files)?;
    files.sort();
    let mut digest = crc32fast::Hasher::new();
    for file in files {
        // A checkout on Windows may have other line ends, and is the same solver.
        digest.update(fs::read_to_string(file)?.replace('\r', "").as_bytes());
    }
    println!(
        "cargo::rustc-env=FAMOPT_SOLVERS_DIGEST={:08x}",
        digest.finalize()
    );
    Ok(())
}

fn collect(folder: &Path, files: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            collect(&path, files)?;
        } else if path
            .extension()
            .is_some_and(|extension| extension == "rs" || extension == "py")
        {
            files.push(path);
        }
    }
    Ok(())
}
