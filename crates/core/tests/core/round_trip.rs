//! Conversion loses nothing, and files of earlier releases still open.

use std::fs;

use calamine::{Reader, Xlsx};
use famopt_core::Instance;
use famopt_core::draft::Draft;
use famopt_core::files::{
    instance_to_json, instance_to_tables, read_instance, write_csv_folder, write_workbook,
};
use proptest::collection::{btree_set, vec};
use proptest::prelude::*;
use tempfile::TempDir;

use crate::support::{family, family_2, fixture, read_file, seeded};

/// Never change these fixtures: add new ones with a new version of the format.
#[test]
fn files_of_format_1_open() {
    for name in ["family-1.json", "family-1", "family-1.xlsx"] {
        assert_eq!(read_instance(&fixture(name)), Ok(family()), "{name}");
    }
}

#[test]
fn files_of_format_2_open() {
    for name in ["family-2.json", "family-2", "family-2.xlsx"] {
        assert_eq!(read_instance(&fixture(name)), Ok(family_2()), "{name}");
    }
}

#[test]
fn no_name_becomes_a_formula() {
    let folder = TempDir::new().unwrap();
    let (tables, path) = (
        instance_to_tables(&family()),
        folder.path().join("family.xlsx"),
    );
    write_csv_folder(folder.path(), &tables).unwrap();
    assert!(
        fs::read_to_string(folder.path().join("modules.csv"))
            .unwrap()
            .contains("\n'=Eye,")
    );
    write_workbook(&path, &tables).unwrap();
    let mut workbook: Xlsx<_> = calamine::open_workbook(&path).unwrap();
    assert_eq!(workbook.worksheet_range("modules").unwrap()[(2, 0)], "=Eye");
    assert!(workbook.worksheet_formula("modules").unwrap().is_empty());
}

fn awkward_name() -> impl Strategy<Value = String> {
    let pieces = [
        "a", "name", "format", "007", "1,234", "TRUE", " ", "\u{a0}", "\u{feff}", "\u{200b}", ",",
        ";", "|", "\t", "\n", "\r", "\0", "\u{85}", "\u{ffff}", "\"", "'", "\\", "=", "-", "+",
        "@", "#", "<", "&", "é", "車", "🚲", "_x000D_", "[", "]", ": ", "*", "NA", "Total", "k€",
    ];
    let name =
        vec(proptest::sample::select(pieces.to_vec()), 1..5).prop_map(|pieces| pieces.concat());
    name.prop_filter("blank", |name| !name.trim().is_empty())
}

fn awkward_number() -> impl Strategy<Value = f64> {
    prop_oneof![
        (0..1_000_000).prop_map(|n| f64::from(n) / 1000.0),
        0.0..1e15,
        0.0..1e-9
    ]
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn any_names_and_numbers_survive_every_format(
        names in btree_set(awkward_name(), 11).prop_map(Vec::from_iter).prop_shuffle(),
        numbers in vec(awkward_number(), 4),
    ) {
        let mut spec = Draft::from(&family_2());
        let old: Vec<_> = spec.functions.iter().chain(spec.sites.iter().map(|site| &site.name)).cloned().collect();
        let rename = |name: &mut String| *name = names[old.iter().position(|old| old == name).unwrap()].clone();
        spec.functions.iter_mut().chain(spec.sites.iter_mut().map(|site| &mut site.name)).for_each(rename);
        spec.never_extra.iter_mut().chain(spec.exclusive.iter_mut().flatten()).for_each(rename);
        for (product, name) in spec.products.iter_mut().zip(&names[6..]) {
            product.name = name.clone();
            product.functions.iter_mut().for_each(rename);
        }
        for (module, name) in spec.modules.iter_mut().zip(&names[8..]) {
            (module.name, module.fixed_cost, module.time) = (name.clone(), numbers[0], Some(numbers[1]));
            module.functions.iter_mut().chain(module.supply.iter_mut().map(|offer| &mut offer.site)).for_each(rename);
        }
        (spec.sites[0].capacity, spec.modules[0].supply[0].unit_cost) = (Some(numbers[2]), numbers[3]);
        let instance = Instance::try_from(spec).unwrap();

        let folder = TempDir::new().unwrap();
        let (tables, workbook) = (instance_to_tables(&instance), folder.path().join("family.xlsx"));
        write_csv_folder(folder.path(), &tables).unwrap();
        write_workbook(&workbook, &tables).unwrap();
        prop_assert_eq!(read_instance(folder.path()), Ok(instance.clone()));
        prop_assert_eq!(read_instance(&workbook), Ok(instance.clone()));
        prop_assert_eq!(read_file("family.json", instance_to_json(&instance)), Ok(instance));
    }
}
