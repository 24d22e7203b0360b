//! Lists the files of `experiments/` for `src/experiment/shipped.rs` to embed.
//!
//! In the checkout that folder is a link to the workspace's. `cargo package` follows the link, so
//! the packaged crate holds the files themselves.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let variable = |name| PathBuf::from(env::var_os(name).expect("cargo sets this variable"));
    let mut folder = variable("CARGO_MANIFEST_DIR").join("experiments");
    // Where the file system has no links, git writes the target's path into a file.
    if folder.is_file() {
        folder = folder.with_file_name(fs::read_to_string(&folder)?.trim());
    }
    println!("cargo::rerun-if-changed={}", folder.display());

    let mut files = fs::read_dir(folder)?
        .map(|entry| Ok(entry?.path()))
        .collect::<io::Result<Vec<_>>>()?;
    files.retain(|file| {
        file.extension()
            .is_some_and(|extension| extension == "toml")
    });
    files.sort();
    let entries = files
        .iter()
        .map(|file| entry(file))
        .collect::<io::Result<String>>()?;
    fs::write(
        variable("OUT_DIR").join("shipped.rs"),
        format!("&[{entries}]"),
    )
}

fn entry(file: &Path) -> io::Result<String> {
    let name = file.file_stem().unwrap_or_default().to_string_lossy();
    Ok(format!("({name:?}, {:?}),", fs::read_to_string(file)?))
}
