//! What people and programs commonly add to a table is read, and never loses or makes up data.

use crate::support::{Folder, assert_refused, family, read_file, table, with_row};

fn each_line(change: impl Fn(usize, &str) -> String) -> Folder {
    Folder::with_each(|text| {
        text.lines()
            .enumerate()
            .map(|(at, line)| change(at, line) + "\n")
            .collect::<String>()
    })
}

#[test]
fn an_index_column() {
    for name in ["", "Unnamed: 0"] {
        let index = |at: usize| at.checked_sub(1).map_or(name.into(), |at| at.to_string());
        assert_eq!(
            each_line(|at, line| format!("{},{line}", index(at))).read(),
            Ok(family())
        );
    }
}

#[test]
fn a_mark_for_an_empty_cell() {
    for mark in ["NA", "n/a", "-", "–", "NULL"] {
        let folder = Folder::new()
            .replacing(
                "products.csv",
                "400,,,",
                &format!("400,{mark},{mark},{mark}"),
            )
            .replacing("supply.csv", "4.5,,", &format!("4.5,{mark},{mark}"))
            .replacing("sites.csv", "Besançon,", &format!("Besançon,{mark}"));
        assert_eq!(folder.read(), Ok(family()), "{mark}");
        assert_refused(
            folder.replacing("modules.csv", "0.75", mark).read(),
            &["cell D3", "not a finite number"],
        );
    }
    Folder::new()
        .replacing("sites.csv", "9000.5", "-")
        .read_warning(&["cell B2", "and not as 0"]);
}

#[test]
fn a_footnote_under_any_table() {
    for name in crate::support::TABLES {
        for note in [
            "Source: purchasing",
            "* estimated",
            "```",
            "From purchasing, in March",
            "\"We checked these, twice.\",,",
        ] {
            assert_eq!(
                with_row(name, note).read_warning(&[name, "the note", "passed over"]),
                family(),
                "{name}: {note}"
            );
        }
    }
    for note in ["Quotes of March", "Source: purchasing, March, 2025"] {
        assert_eq!(with_row("supply", note).read(), Ok(family()));
    }
}

#[test]
fn an_unfinished_row_is_no_footnote() {
    for (name, row) in [
        ("supply", "Spare"),
        ("supply", "Spare,Tunis"),
        ("modules", "Dash,gps"),
        ("products", ",gps"),
    ] {
        assert_refused(with_row(name, row).read(), &[name, "is empty"]);
    }
}

#[test]
fn a_comma_at_the_end_of_each_row() {
    let folder = each_line(|at, line| format!("{line}{}", if at > 0 { "," } else { "" }));
    assert_eq!(folder.read_warning(&["end in a comma more"]), family());
}

#[test]
fn an_unquoted_thousand_is_not_two_cells() {
    for (file, text) in [
        (
            "products.csv",
            "name,functions,demand,max_extra,notes\nA,gps,9,000,1\nB,gps,5,,",
        ),
        (
            "products.csv",
            "name,functions,demand,max_extra\nA,gps,4,200",
        ),
        ("products.csv", "name,functions,demand,notes\nA,gps,4,200"),
        (
            "products.csv",
            "name,functions,demand,max_extra\nA,gps,4,200,\nB,gps,1,999,",
        ),
        (
            "supply.csv",
            "module,site,fixed_cost,unit_cost,workload\nSpare,Tunis,$7,050,9.5",
        ),
        ("sites.csv", "name,capacity,City\nTunis,60,000"),
    ] {
        assert_refused(Folder::new().with(file, text).read(), &[file, "comma"]);
    }
    let odd = with_row("supply", "Spare,Tunis,7,500,9.5");
    odd.read_warning(&["7,500 is read as two cells"]);
    assert!(with_row("supply", "Spare,Tunis,900,125").read().is_ok());
}

#[test]
fn a_list_in_brackets() {
    for list in [
        "['gps', 'radio']",
        "[\"\"gps\"\",\"\"radio\"\"]",
        "{gps, radio}",
        "('gps', 'radio',)",
    ] {
        let folder = Folder::new()
            .replacing("products.csv", "gps, radio", list)
            .replacing("modules.csv", "Spare,radio", "Spare,['radio']");
        assert_eq!(folder.read(), Ok(family()), "{list}");
        assert_eq!(
            folder
                .without("functions.csv")
                .read()
                .unwrap()
                .functions()
                .len(),
            3
        );
    }
}

#[test]
fn a_product_in_several_rows_is_refused() {
    for (rows, remedy) in [
        ("A,gps,9\nA,radio,", "all its functions in one cell"),
        ("A,gps,\nA,radio,9", "all its functions in one cell"),
        ("A,gps,9\nA,radio,9", "all its functions in one cell"),
        ("A,gps,9\nA,gps,4", "add up their demands"),
    ] {
        let folder = Folder::new().with("products.csv", format!("name,functions,demand\n{rows}"));
        assert_refused(folder.read(), &["cell A3", "\"A\"", "row 2", remedy]);
    }
    assert_refused(
        with_row("modules", "Spare,gps").read(),
        &["\"Spare\"", "in one cell"],
    );
}

#[test]
fn a_product_with_no_function_is_named() {
    let matrix = Folder::new().with("products.csv", "name,gps,demand\nA,x,1\nBare,,1");
    for folder in [
        with_row("products", "Bare,,5"),
        with_row("products", "Bare,[],5"),
        matrix,
    ] {
        assert_refused(
            folder.read(),
            &["the product \"Bare\" has none", "or delete the row"],
        );
    }
}

#[test]
fn a_missing_header_shows_what_was_found() {
    let headless = table("products").split_once('\n').unwrap().1.to_owned();
    assert_refused(
        Folder::new().with("products.csv", headless).read(),
        &["no header row", "put one above", "\"Coupé\""],
    );
    assert_refused(
        Folder::new()
            .replacing("products.csv", "demand", "Volume")
            .read(),
        &["no column \"demand\"", "\"Volume\""],
    );
}

#[test]
fn a_false_workbook_is_named_for_what_it_is() {
    for (text, kind) in [
        ("<html><body><table>", "HTML"),
        ("<?xml version=\"1.0\"?><Workbook><Worksheet><Table>", "XML"),
        ("name\tfunctions\r\n", "plain text"),
    ] {
        assert_refused(read_file("family.xls", text), &[kind, "save it as .xlsx"]);
    }
}
