//! One small family in every format, and ways to change it.

use std::fs;
use std::io::{Cursor, Read, Write};
use std::path::{Path, PathBuf};

use famopt_core::Instance;
use famopt_core::draft::Draft;
use famopt_core::files::{read_instance, read_instance_with_warnings};
use famopt_core::spec::InstanceSpec;
use tempfile::TempDir;
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

pub const JSON: &str = include_str!("../fixtures/family-1.json");
pub const TABLES: [&str; 5] = ["products", "modules", "supply", "sites", "functions"];

pub fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/fixtures")
        .join(name)
}

pub fn spec() -> InstanceSpec {
    serde_json::from_str(JSON).unwrap()
}

pub fn family() -> Instance {
    spec().try_into().unwrap()
}

/// The family with each rule of version 2.
pub fn family_2() -> Instance {
    let draft: Draft = serde_json::from_str(include_str!("../fixtures/family-2.json")).unwrap();
    draft.try_into().unwrap()
}

/// What reading gave, with an error as its text, less the temporary folder.
pub type Reading = Result<Instance, String>;

fn read_in(folder: &TempDir, path: &Path) -> Reading {
    let prefix = folder.path().join("").display().to_string();
    read_instance(path).map_err(|error| error.to_string().replace(&prefix, ""))
}

pub fn read_file(name: &str, bytes: impl AsRef<[u8]>) -> Reading {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join(name), bytes).unwrap();
    read_in(&folder, &folder.path().join(name))
}

/// The text of one CSV file of the family.
pub fn table(name: &str) -> String {
    let text = fs::read_to_string(fixture("family-1").join(name).with_extension("csv")).unwrap();
    text.trim_start_matches('\u{feff}').into()
}

/// A copy of the family's CSV files, to change and then read.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self::with_each(|text| text)
    }

    pub fn with_each<B: AsRef<[u8]>>(change: impl Fn(String) -> B) -> Self {
        let empty = Self(TempDir::new().unwrap());
        TABLES.iter().fold(empty, |folder, name| {
            folder.with(&format!("{name}.csv"), change(table(name)))
        })
    }

    pub fn with(self, file: &str, bytes: impl AsRef<[u8]>) -> Self {
        fs::write(self.path(file), bytes).unwrap();
        self
    }

    pub fn without(self, file: &str) -> Self {
        fs::remove_file(self.path(file)).unwrap();
        self
    }

    pub fn replacing(self, file: &str, old: &str, new: &str) -> Self {
        let text = replaced(&fs::read_to_string(self.path(file)).unwrap(), old, new);
        self.with(file, text)
    }

    pub fn path(&self, file: &str) -> PathBuf {
        self.0.path().join(file)
    }

    pub fn read(&self) -> Reading {
        read_in(&self.0, self.0.path())
    }

    /// The instance, which must come with a warning that holds each of `parts`.
    #[track_caller]
    pub fn read_warning(&self, parts: &[&str]) -> Instance {
        read_warning(self.0.path(), parts)
    }
}

/// The family with one more row in a table.
pub fn with_row(name: &str, row: &str) -> Folder {
    Folder::new().with(&format!("{name}.csv"), table(name) + row)
}

#[track_caller]
pub fn replaced(text: &str, old: &str, new: &str) -> String {
    assert!(text.contains(old), "{old:?} is not in {text}");
    text.replacen(old, new, 1)
}

#[track_caller]
pub fn assert_refused(reading: Reading, parts: &[&str]) {
    let message = reading.expect_err("should be refused");
    assert!(
        parts.iter().all(|part| message.contains(part)),
        "{message:?} should hold each of {parts:?}"
    );
}

/// The instance at `path`, which must come with a warning that holds each of `parts`.
#[track_caller]
pub fn read_warning(path: &Path, parts: &[&str]) -> Instance {
    let (instance, warnings) = read_instance_with_warnings(path).unwrap();
    let is_given = warnings
        .iter()
        .any(|warning| parts.iter().all(|part| warning.to_string().contains(part)));
    assert!(
        is_given,
        "one of {warnings:#?} should hold each of {parts:?}"
    );
    instance
}

/// The name and content of each part of the family's workbook.
pub fn workbook_parts() -> Vec<(String, Vec<u8>)> {
    parts_of("family-1.xlsx")
}

pub fn parts_of(workbook: &str) -> Vec<(String, Vec<u8>)> {
    let mut archive = ZipArchive::new(fs::File::open(fixture(workbook)).unwrap()).unwrap();
    let parts = (0..archive.len()).map(|index| {
        let (mut part, mut bytes) = (archive.by_index(index).unwrap(), Vec::new());
        part.read_to_end(&mut bytes).unwrap();
        (part.name().unwrap().into_owned(), bytes)
    });
    parts.collect()
}

pub fn zipped(parts: &[(String, Vec<u8>)]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in parts {
        let options =
            SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
        archive.start_file(name, options).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// Proptest's settings for the same cases on every run.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(2009);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}
