//! Functions as a matrix, or as the paper's bit strings.

use crate::support::{Folder, assert_refused, family};

/// The family with its products as a matrix.
fn matrix(yes: &str, no: &str) -> Folder {
    let header = "name,gps,radio,caméra,demand,max_added,max_extra,max_redundant";
    let rows = format!("Tourer,{yes},{yes},{no},400,,,\nCoupé,{no},{yes},{yes},1500,2,1,0");
    Folder::new().with("products.csv", format!("{header}\n{rows}\n"))
}

#[test]
fn a_matrix_with_any_marks() {
    for (yes, no) in [
        ("1", "0"),
        ("x", ""),
        ("X", "-"),
        ("✓", ""),
        ("✔", "✗"),
        ("Yes", "No"),
        ("TRUE", "FALSE"),
    ] {
        assert_eq!(matrix(yes, no).read(), Ok(family()), "{yes}");
        assert_eq!(
            matrix(yes, no).without("functions.csv").read(),
            Folder::new().without("functions.csv").read()
        );
    }
}

#[test]
fn the_header_of_a_matrix_may_have_any_case() {
    let folder = matrix("1.00", "0.00").replacing("products.csv", "gps,radio", "GPS,Radio");
    assert_eq!(folder.read(), Ok(family()));
    assert_eq!(
        folder.without("functions.csv").read().unwrap().functions(),
        ["gps", "radio", "caméra"]
    );
}

#[test]
fn a_doubtful_mark_is_refused() {
    let doubled = matrix("1", "0").replacing("products.csv", "Tourer,1", "Tourer,2");
    assert_refused(
        doubled.read(),
        &["products.csv: cell B2", "\"2\" is not 1 or 0"],
    );
    assert_refused(matrix("✗", "").read(), &["a cross could mean yes or no"]);
}

#[test]
fn a_misspelt_column_of_a_matrix_is_no_function() {
    let misspelt = |old, new| {
        matrix("1", "0")
            .without("functions.csv")
            .replacing("products.csv", old, new)
            .read()
    };
    assert_refused(
        misspelt("max_extra", "max_exrta"),
        &["did you mean \"max_extra\"?"],
    );
    assert_refused(misspelt("radio", "raido"), &["\"raido\"", "\"radio\""]);
}

#[test]
fn a_column_of_yes_and_no_is_not_always_a_function() {
    let modules =
        "name,gps,radio,In stock,fixed_cost,unit_cost\nConsole,x,x,yes,1,1\nSpare,,x,yes,1,1\n";
    let folder = Folder::new()
        .without("functions.csv")
        .with("modules.csv", modules);
    assert_refused(
        folder.read(),
        &[
            "modules.csv: cell D1",
            "\"In stock\", which no product orders",
        ],
    );
}

#[test]
fn the_totals_of_a_matrix_are_passed_over() {
    let folder = matrix("1", "0").replacing("products.csv", "2,1,0\n", "2,1,0\nTotal,1,2,1,1900\n");
    assert_eq!(folder.read_warning(&["row 4", "\"Total\""]), family());
}

/// The family with these in the place of its four different lists.
fn bits([both, coupe, eye, spare]: [&str; 4]) -> Folder {
    Folder::new()
        .replacing("products.csv", "\"gps, radio\"", both)
        .replacing("products.csv", "\"radio, caméra\"", coupe)
        .replacing("modules.csv", "\"gps, radio\"", both)
        .replacing("modules.csv", "caméra", eye)
        .replacing("modules.csv", "radio", spare)
}

#[test]
fn bit_strings_follow_the_table_of_functions() {
    assert_eq!(bits(["1100", "0110", "0010", "0100"]).read(), Ok(family()));
    assert_eq!(
        bits(["(1100)", "0 1 1 0", "\"0,0,1,0\"", "radio"]).read(),
        Ok(family())
    );
}

#[test]
fn without_that_table_the_bits_are_numbered() {
    let instance = bits(["110", "011", "001", "010"])
        .without("functions.csv")
        .read()
        .unwrap();
    assert_eq!(instance.functions(), ["F1", "F2", "F3"]);
    assert_eq!(
        (instance.products(), instance.modules()),
        (family().products(), family().modules())
    );
}

#[test]
fn zeros_that_a_spreadsheet_dropped_are_put_back() {
    assert_eq!(
        bits(["1100", "110", "10", "100"]).read_warning(&["\"110\" is read as \"0110\""]),
        family()
    );
}

#[test]
fn a_bit_string_that_does_not_fit_is_refused() {
    assert_refused(
        bits(["1100", "0110", "001", "0100"]).read(),
        &["cell B3", "3 digits, for 4 functions"],
    );
    let mixed = bits(["110", "011", "001", "radio"]).without("functions.csv");
    assert_refused(mixed.read(), &["cell B4", "\"radio\" is no bit string"]);
}

#[test]
fn a_flag_on_few_modules_is_no_function_either() {
    let with = |header: &str, last: &str| {
        let rows = format!("Console,x,x,,,1,1\n=Eye,,,x,,1,1\nSpare,{last},1,1\n");
        let modules = format!("name,{header},fixed_cost,unit_cost\n{rows}");
        Folder::new()
            .without("functions.csv")
            .with("modules.csv", modules)
    };
    assert_refused(
        with("gps,radio,caméra,Existing", ",x,,x").read(),
        &["cell E1", "\"Existing\""],
    );
    // A module has nothing else, so this one is a function.
    assert_eq!(
        with("gps,radio,caméra,horn", ",,,x")
            .read()
            .unwrap()
            .functions()
            .len(),
        4
    );
}

#[test]
fn a_product_of_a_matrix_may_be_called_total() {
    for yes in ["x", "1"] {
        let instance = matrix(yes, "")
            .replacing("products.csv", "Coupé", "Total")
            .read()
            .unwrap();
        assert_eq!(instance.products()[1].name, "Total");
    }
    let summed = Folder::new().with(
        "products.csv",
        "name,gps,radio,demand\nA,1,0,4\nB,0,1,5\nTotal,1,1,9",
    );
    assert_eq!(summed.read_warning(&["sums up others"]).products().len(), 2);
}
