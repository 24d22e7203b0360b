//! A fault in a table is told by file and cell, and no data is passed over in silence.

use crate::support::{Folder, assert_refused, table};

#[track_caller]
fn assert_fault(file: &str, old: &str, new: &str, expected: &[&str]) {
    assert_refused(
        Folder::new().replacing(file, old, new).read(),
        &[&[file], expected].concat(),
    );
}

#[test]
fn a_bad_value_names_its_cell() {
    assert_fault(
        "modules.csv",
        "0.75",
        "",
        &["cell D3 (unit_cost): is empty"],
    );
    assert_fault(
        "products.csv",
        "1500",
        "2.5",
        &["cell C3 (demand): must be a whole number"],
    );
    assert_fault(
        "modules.csv",
        "0.75",
        "-1",
        &["cell D3 (unit_cost): must not be negative"],
    );
    assert_fault(
        "modules.csv",
        "Spare,radio",
        "Spare,;",
        &["cell B4 (functions): needs at least one"],
    );
    assert_fault(
        "supply.csv",
        "4.5",
        "1e16",
        &["cell D4 (unit_cost): must be a number from 0 to"],
    );
    assert_fault(
        "sites.csv",
        "Besançon",
        "Tunis",
        &["cell A3 (name): duplicate name"],
    );
    assert_fault(
        "modules.csv",
        "Spare",
        "Console",
        &["cell A4 (name): duplicate name"],
    );
    assert_fault(
        "functions.csv",
        "unused",
        "gps",
        &["cell A5 (name): duplicate name"],
    );
    assert_fault(
        "supply.csv",
        "Besançon",
        "Tunis",
        &["cell B3 (site): \"Tunis\" offers \"Console\" twice"],
    );
}

#[test]
fn rows_are_counted_as_a_spreadsheet_shows_them() {
    for end in ["\n", "\r\n", "\r"] {
        let sites = "Title\n\nnotes,name,capacity\n\"two\nlines\",Tunis,1\n\n\n,Besançon,x\n"
            .replace('\n', end);
        assert_refused(
            Folder::new().with("sites.csv", sites).read(),
            &["sites.csv: cell C7 (capacity)"],
        );
    }
}

#[test]
fn a_misspelt_name_gets_a_suggestion() {
    assert_fault(
        "supply.csv",
        "Console",
        "Consol",
        &["cell A2 (module)", "did you mean \"Console\"?"],
    );
    assert_fault(
        "supply.csv",
        "Tunis",
        "Tnuis",
        &["cell B3 (site)", "did you mean \"Tunis\"?"],
    );
    assert_fault(
        "products.csv",
        "gps",
        "gsp",
        &["cell B2 (functions)", "did you mean \"gps\"?"],
    );
    assert_fault(
        "supply.csv",
        "workload",
        "wokload",
        &["cell E1: unknown column", "did you mean \"workload\"?"],
    );
    let misnamed = Folder::new()
        .without("supply.csv")
        .with("suply.csv", table("supply"));
    assert_refused(
        misnamed.read(),
        &["no CSV file is called \"supply\"", "misspelt as \"suply\"?"],
    );
}

#[test]
fn a_misspelt_function_is_noticed_without_the_table_of_functions() {
    for slip in ["raido", "Radio"] {
        let folder = Folder::new().without("functions.csv").replacing(
            "modules.csv",
            "Spare,radio",
            &format!("Spare,{slip}"),
        );
        assert_refused(
            folder.read(),
            &[
                "modules.csv: cell B4 (functions)",
                "did you mean \"radio\"?",
            ],
        );
    }
}

#[test]
fn a_bad_header_is_named() {
    assert_fault(
        "products.csv",
        "demand",
        "notes",
        &["row 1: the header has no column \"demand\""],
    );
    assert_fault(
        "products.csv",
        "max_added",
        "Demand",
        &["cell D1: the column \"demand\" comes twice"],
    );
    assert_fault(
        "sites.csv",
        "name,capacity\n",
        "",
        &["found no header row with the columns name"],
    );
    assert_refused(
        Folder::new().with("sites.csv", "").read(),
        &["sites.csv: found no header row"],
    );
}

#[test]
fn a_table_with_no_rows_is_named() {
    for (file, header) in [
        ("sites.csv", "name"),
        ("modules.csv", "name,functions,fixed_cost,unit_cost"),
    ] {
        assert_refused(Folder::new().with(file, header).read(), &[file]);
    }
}

#[test]
fn an_unquoted_comma_does_not_shift_the_cells() {
    assert_fault(
        "modules.csv",
        "0.75",
        "0,75",
        &["row 3: has 8 cells for 7 columns"],
    );
}

#[test]
fn no_row_is_lost() {
    let sorted = "Besançon,5\nname,capacity\nTunis,1\n";
    assert_refused(
        Folder::new().with("sites.csv", sorted).read(),
        &["row 1: this looks like data"],
    );
    let unclosed = "name,notes\nTunis,\"big\nBesançon,small\n";
    assert_refused(
        Folder::new().with("sites.csv", unclosed).read(),
        &["row 2: a quote opens here"],
    );
    let stray = "name;capacity\nTunis;;9000\nBesançon;\n";
    assert_refused(
        Folder::new().with("sites.csv", stray).read(),
        &["cell C2: this value is in a column with no header"],
    );
    assert_refused(
        Folder::new().with("sites.tsv", table("sites")).read(),
        &["more than one CSV file"],
    );
}

#[test]
fn rows_between_stray_quotes_are_not_swallowed() {
    let dittos = "module,site,fixed_cost,unit_cost\nConsole,Tunis,1,2\n\",Besançon,3,4\nSpare,Tunis,5,6\n\",Besançon,7,8\n";
    let inches = "name,capacity,notes\nTunis,1,\"big\nBesançon,2,rims of 28\"\n";
    for (file, text, row) in [
        ("supply.csv", dittos, "row 3: "),
        ("sites.csv", inches, "row 2: "),
    ] {
        assert_refused(
            Folder::new().with(file, text).read(),
            &[file, row, "swallows the rows between"],
        );
    }
}

#[test]
fn a_newer_format_is_refused_before_its_unknown_columns() {
    let folder = Folder::new()
        .with("famopt.csv", "format\nfamopt-instance/3\n")
        .replacing("sites.csv", "capacity", "colour");
    assert_refused(
        folder.read(),
        &["famopt.csv: cell A2 (format)", "is newer", "upgrade"],
    );
}
