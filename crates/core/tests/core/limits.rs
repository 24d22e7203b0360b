//! What is at a limit is read, and what is over it is refused, in every format.

use std::fs::File;

use famopt_core::files::read_instance;
use famopt_core::limits;

use crate::support::{
    Folder, JSON, Reading, assert_refused, read_file, replaced, table, workbook_parts, zipped,
};

/// The family with `count` more entries in `section`, from JSON and from CSV.
fn grown(section: &str, count: usize) -> [Reading; 2] {
    let (json, csv) = match section {
        "functions" => (r#""N""#, "N"),
        "sites" => (r#"{"name":"N"}"#, "N"),
        "products" => (r#"{"name":"N","functions":["gps"],"demand":1}"#, "N,gps,1"),
        _ => (
            r#"{"name":"N","functions":["gps"],"fixed_cost":1,"unit_cost":1,"supply":[]}"#,
            "N,gps,1,1",
        ),
    };
    let more = |entry: &str, end| {
        (0..count)
            .map(|n| entry.replace('N', &format!("x{n}")) + end)
            .collect::<String>()
    };
    let opening = format!("\"{section}\": [");
    [
        read_file(
            "family.json",
            replaced(JSON, &opening, &format!("{opening}{}", more(json, ","))),
        ),
        Folder::new()
            .with(&format!("{section}.csv"), table(section) + &more(csv, "\n"))
            .read(),
    ]
}

fn assert_limit(section: &str, present: usize, limit: usize) {
    for reading in grown(section, limit - present) {
        assert_eq!(reading.err(), None);
    }
    for reading in grown(section, limit - present + 1) {
        assert_refused(reading, &[section, &format!("over the limit of {limit}")]);
    }
}

#[test]
fn functions() {
    assert_limit("functions", 4, 128);
    let many: Vec<_> = (0..126).map(|n| format!("f{n}")).collect();
    let unlisted = Folder::new().without("functions.csv").replacing(
        "modules.csv",
        "Spare,radio",
        &format!("Spare,{}", many.join(";")),
    );
    assert_refused(
        unlisted.read(),
        &["cell B4 (functions)", "over the limit of 128"],
    );
}

#[test]
fn sites() {
    assert_limit("sites", 2, 64);
}

#[test]
fn products() {
    assert_limit("products", 2, 10_000);
}

#[test]
fn modules() {
    assert_limit("modules", 3, 200_000);
}

#[test]
fn the_size_of_a_file() {
    let folder = Folder::new();
    for (file, instance) in [
        ("big.json", "big.json"),
        ("big.xlsx", "big.xlsx"),
        ("supply.csv", ""),
    ] {
        File::create(folder.path(file))
            .unwrap()
            .set_len(limits::FILE_BYTES + 1)
            .unwrap();
        let reading = read_instance(&folder.path(instance)).map_err(|error| error.to_string());
        assert_refused(reading, &[file, "over the limit of 256 MB"]);
    }
}

#[test]
fn the_unpacked_size_of_a_workbook() {
    let mut bytes = zipped(&workbook_parts());
    // The archive's directory has an entry for each part, with the unpacked size 24 bytes in.
    let entry = bytes
        .windows(4)
        .rposition(|window| window == b"PK\x01\x02")
        .unwrap();
    bytes[entry + 24..entry + 28].copy_from_slice(&(limits::FILE_BYTES as u32).to_le_bytes());
    assert_refused(
        read_file("f.xlsx", bytes),
        &["f.xlsx: unpacked, the workbook is over the limit of 256 MB"],
    );
}

#[test]
fn the_text_that_a_workbook_repeats() {
    let mut parts = workbook_parts();
    let mut edit = |part: &str, old: &str, new: String| {
        let (_, bytes) = parts
            .iter_mut()
            .find(|(name, _)| name.ends_with(part))
            .unwrap();
        *bytes = replaced(str::from_utf8(bytes).unwrap(), old, &new).into();
    };
    // The first shared text becomes a megabyte long, and a row of the version sheet has it 300
    // times.
    edit(
        "sharedStrings.xml",
        "<si><t>",
        format!("<si><t>{}", "x".repeat(1 << 20)),
    );
    edit(
        "sheet6.xml",
        "</sheetData>",
        format!(
            "<row>{}</row></sheetData>",
            r#"<c t="s"><v>0</v></c>"#.repeat(300)
        ),
    );
    assert_refused(
        read_file("f.xlsx", zipped(&parts)),
        &["over the limit of 256 MB"],
    );
}
