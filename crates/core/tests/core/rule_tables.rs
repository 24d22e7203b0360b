//! The rules of version 2 in workbooks and CSV folders.

use std::fs;

use famopt_core::Instance;
use famopt_core::draft::Draft;
use famopt_core::files::{
    instance_to_json, instance_to_tables, read_instance, write_csv_folder, write_workbook,
};
use tempfile::TempDir;

use crate::support::{Folder, assert_refused, family, family_2, fixture, read_file, table};

fn with_rules(rows: &str) -> Folder {
    Folder::new().with("rules.csv", format!("rule,value\n{rows}\n"))
}

#[test]
fn each_rule_alone_survives_every_format() {
    let all = Draft::from(&family_2());
    for rule in 0..5 {
        let mut draft = Draft::from(&family());
        match rule {
            0 => draft.max_modules = all.max_modules,
            1 => draft.never_extra = all.never_extra.clone(),
            2 => draft.exclusive = all.exclusive.clone(),
            3 => draft.sites = all.sites.clone(),
            _ => draft.modules = all.modules.clone(),
        }
        let (instance, folder) = (Instance::try_from(draft).unwrap(), TempDir::new().unwrap());
        assert_ne!(instance, family());
        let (tables, workbook) = (instance_to_tables(&instance), folder.path().join("f.xlsx"));
        write_csv_folder(folder.path(), &tables).unwrap();
        write_workbook(&workbook, &tables).unwrap();
        let about = fs::read_to_string(folder.path().join("famopt.csv")).unwrap();
        assert_eq!(about, "format\nfamopt-instance/2\n");
        assert_eq!(read_instance(folder.path()).as_ref(), Ok(&instance));
        assert_eq!(read_instance(&workbook).as_ref(), Ok(&instance));
        assert_eq!(
            read_file("f.json", instance_to_json(&instance)),
            Ok(instance)
        );
    }
}

#[test]
fn a_family_with_no_rule_is_written_as_version_1() {
    let folder = TempDir::new().unwrap();
    write_csv_folder(folder.path(), &instance_to_tables(&family())).unwrap();
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 6);
    for file in fs::read_dir(fixture("family-1"))
        .unwrap()
        .map(Result::unwrap)
    {
        assert_eq!(
            fs::read(folder.path().join(file.file_name())).unwrap(),
            fs::read(file.path()).unwrap()
        );
    }
    assert!(instance_to_json(&family()).contains("famopt-instance/1"));
}

#[test]
fn a_family_does_not_inherit_the_rules_of_the_one_that_it_replaces() {
    let folder = TempDir::new().unwrap();
    for instance in [family_2(), family()] {
        write_csv_folder(folder.path(), &instance_to_tables(&instance)).unwrap();
        assert_eq!(read_instance(folder.path()), Ok(instance));
    }
}

#[test]
fn rules_are_read_as_people_add_them() {
    let rules = "Our rules\nRule;Value;Notes\nMax modules;2;purchasing\nnever_extra;gps\n\
                 Never extra;caméra\nexclusive;gps, caméra\n#exclusive;gps, radio\nEXCLUSIVE;radio | unused\n";
    let supply = table("supply")
        .replace("min_share", "min_share,Max units")
        .replace("7,3,", "7,3,,\"1,250\"");
    let folder = Folder::new()
        .with("famopt.csv", "format\nfamopt-instance/1\n")
        .with("rules.csv", rules)
        .with("supply.csv", supply)
        .with(
            "sites.csv",
            "name,capacity,Fixed cost (€)\nTunis,9000.5,NA\nBesançon,,2500.5 €\n",
        );
    assert_eq!(folder.read(), Ok(family_2()));
}

#[test]
fn a_bad_rule_names_its_cell() {
    for (rows, parts) in [
        ("max_modules,0", ["cell B2", "at least 1"]),
        ("max_modules,2.5", ["cell B2", "whole number"]),
        ("max_modules,2\nmax_modules,3", ["cell A3", "comes twice"]),
        ("max_module,2", ["cell A2", "did you mean \"max_modules\"?"]),
        (
            "never_extra,gps;radio\nexclusive,gps;radio\nnever_extra,kaméra",
            ["cell B4", "unknown function"],
        ),
        (
            "exclusive,gps;radio\nexclusive,gps",
            ["cell B3", "at least two"],
        ),
        ("exclusive,gps,radio", ["row 2", "in quotes"]),
    ] {
        assert_refused(
            with_rules(rows).read(),
            &[&["rules.csv"], &parts[..]].concat(),
        );
    }
    for (file, text, parts) in [
        (
            "sites.csv",
            "name,fixed_cost\nTunis,-1\nBesançon,",
            ["cell B2", "negative"],
        ),
        (
            "sites.csv",
            "name,capacity,Annual fixed costs\nTunis,1,1",
            ["cell C1", "did you mean \"fixed_cost\"?"],
        ),
        (
            "supply.csv",
            "module,site,fixed_cost,unit_cost,max_units\nSpare,Tunis,1,1,2.5",
            ["cell E2", "whole"],
        ),
        (
            "functions.csv",
            "name,never_extra\ngps,yes",
            ["cell B1", "a table \"rules\""],
        ),
        (
            "rules.csv",
            "max_modules,2",
            ["no header row", "rule, value"],
        ),
    ] {
        assert_refused(
            Folder::new().with(file, text).read(),
            &[&[file], &parts[..]].concat(),
        );
    }
}

#[test]
fn what_only_resembles_a_rule_is_passed_over() {
    let prose = Folder::new().with("rules.csv", "Rule\nA module stays in one zone\n");
    assert_eq!(prose.read_warning(&["rules.csv", "passed over"]), family());
    assert_eq!(
        with_rules("colour,red").read_warning(&["unknown rule \"colour\""]),
        family()
    );
    assert_eq!(
        with_rules("max_modules,").read_warning(&["cell B2", "sets no limit"]),
        family()
    );
    let labour = Folder::new().with(
        "sites.csv",
        "name,capacity,Labour cost\nTunis,9000.5,7\nBesançon,,30\n",
    );
    assert_eq!(
        labour.read_warning(&["\"Labour cost\" is passed over"]),
        family()
    );
}

#[test]
fn a_second_source_with_no_capacity_gets_a_warning() {
    Folder::new()
        .replacing("modules.csv", "1.5,1,2", "1.5,2,2")
        .replacing("sites.csv", "9000.5", "0")
        .read_warning(&[
            "cell F2 (min_sites)",
            "\"Console\"",
            "\"Tunis\", which has no capacity",
        ]);
}
