//! No damaged file causes a panic: it is read, or refused by name.

use std::fs;
use std::sync::LazyLock;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::support::{
    Folder, JSON, Reading, TABLES, fixture, parts_of, read_file, seeded, table, workbook_parts,
    zipped,
};

/// Replaces up to `length` bytes at some place.
#[derive(Clone, Debug)]
struct Wound {
    at: Index,
    length: usize,
    filling: Vec<u8>,
}

fn wounds() -> impl Strategy<Value = Vec<Wound>> {
    let tokens = [
        "",
        "",
        "\"",
        ",",
        ";",
        "\t",
        "\n",
        "\r",
        "\0",
        "-",
        ".",
        "%",
        "é",
        "\u{feff}",
        "[",
        "}",
        "<",
        "/>",
        "&",
        "null",
        "1e999",
        "NaN",
        "4294967295",
        "99999999999999999999",
        "ZZZZZZZ",
        "<row/>",
        "<c><v>1</v></c>",
    ];
    let filling =
        prop_oneof![3 => select(tokens.to_vec()).prop_map(Vec::from), 1 => vec(any::<u8>(), 1..5)];
    let length = prop_oneof![8 => 0..3_usize, 3 => 0..40_usize, 1 => Just(usize::MAX)];
    vec(
        (any::<Index>(), length, filling).prop_map(|(at, length, filling)| Wound {
            at,
            length,
            filling,
        }),
        1..4,
    )
}

fn wounded(bytes: impl Into<Vec<u8>>, wounds: &[Wound]) -> Vec<u8> {
    let mut bytes = bytes.into();
    for wound in wounds {
        let start = wound.at.index(bytes.len() + 1);
        bytes.splice(
            start..start.saturating_add(wound.length).min(bytes.len()),
            wound.filling.iter().copied(),
        );
    }
    bytes
}

fn is_read_or_names(reading: &Reading, file: &str) -> bool {
    reading
        .as_ref()
        .err()
        .is_none_or(|message| message.contains(file))
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn json(wounds in wounds()) {
        prop_assert!(is_read_or_names(&read_file("family.json", wounded(JSON, &wounds)), "family.json: "));
    }

    #[test]
    fn csv(name in select(TABLES.to_vec()), lists_functions: bool, wounds in wounds()) {
        let folder = if lists_functions { Folder::new() } else { Folder::new().without("functions.csv") };
        let reading = folder.with(&format!("{name}.csv"), wounded(table(name), &wounds)).read();
        prop_assert!(is_read_or_names(&reading, ".csv: "));
    }

    #[test]
    fn the_archive_of_a_workbook(wounds in wounds()) {
        let bytes = wounded(fs::read(fixture("family-1.xlsx")).unwrap(), &wounds);
        prop_assert!(is_read_or_names(&read_file("family.xlsx", bytes), "family.xlsx: "));
    }

    #[test]
    fn an_xls_workbook(wounds in wounds()) {
        // Overwritten in place, as a change of length spoils the container at once.
        let wounds: Vec<_> = wounds.into_iter().map(|wound| Wound { length: wound.filling.len(), ..wound }).collect();
        let bytes = wounded(fs::read(fixture("libreoffice/withdrawn.xls")).unwrap(), &wounds);
        prop_assert!(is_read_or_names(&read_file("family.xls", bytes), "family.xls: "));
    }

    #[test]
    fn the_content_of_an_ods_workbook(wounds in wounds()) {
        static PARTS: LazyLock<Vec<(String, Vec<u8>)>> = LazyLock::new(|| parts_of("libreoffice/merged.ods"));
        let (name, bytes) = PARTS.iter().find(|(name, _)| name == "content.xml").unwrap();
        let archive = zipped(&[(name.clone(), wounded(bytes.clone(), &wounds))]);
        prop_assert!(is_read_or_names(&read_file("family.ods", archive), "family.ods: "));
    }

    /// Packed again after the damage, so that it gets past the checksums.
    #[test]
    fn a_part_of_a_workbook(part: Index, wounds in wounds()) {
        static PARTS: LazyLock<Vec<(String, Vec<u8>)>> = LazyLock::new(workbook_parts);
        let mut parts = PARTS.clone();
        let (_, bytes) = part.get_mut(&mut parts);
        *bytes = wounded(bytes.clone(), &wounds);
        prop_assert!(is_read_or_names(&read_file("family.xlsx", zipped(&parts)), "family.xlsx: "));
    }
}
