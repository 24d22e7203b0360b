//! Text never becomes a function by accident.

use crate::support::{Folder, JSON, assert_refused, family, read_file, replaced};

/// A family with no table of functions, and a product or a module for each list.
fn with_lists(products: &[&str], modules: &[&str]) -> Folder {
    let rows = |lists: &[&str], numbers: &str| -> String {
        lists
            .iter()
            .enumerate()
            .map(|(at, list)| format!("N{at},\"{list}\",{numbers}\n"))
            .collect()
    };
    Folder::new()
        .without("functions.csv")
        .with(
            "products.csv",
            format!("name,functions,demand\n{}", rows(products, "1")),
        )
        .with(
            "modules.csv",
            format!(
                "name,functions,fixed_cost,unit_cost\n{}",
                rows(modules, "1,1")
            ),
        )
        .with(
            "supply.csv",
            "module,site,fixed_cost,unit_cost\nN0,Tunis,1,1\n",
        )
}

#[test]
fn names_compare_in_one_unicode_form() {
    let decomposed = Folder::new()
        .replacing("modules.csv", "caméra", "came\u{301}ra")
        .replacing("supply.csv", "Besançon", "Besanc\u{327}on");
    assert_eq!(decomposed.read(), Ok(family()));
    assert_eq!(
        decomposed
            .without("functions.csv")
            .read()
            .unwrap()
            .functions(),
        ["gps", "radio", "caméra"]
    );
    let json = replaced(
        JSON,
        "\"site\": \"Besançon\"",
        "\"site\": \"Besanc\u{327}on\"",
    );
    assert_eq!(read_file("family.json", json), Ok(family()));
}

#[test]
fn any_space_is_a_space() {
    for other in [
        "rear\u{a0}light",
        "rear  light",
        "rear\u{202f}light",
        "rear\tlight",
        "rear \u{200b}light",
    ] {
        assert_eq!(
            with_lists(&["rear light"], &[other, other])
                .read()
                .unwrap()
                .functions(),
            ["rear light"]
        );
    }
}

#[test]
fn two_spellings_of_one_name_are_a_duplicate() {
    let folder = Folder::new().replacing("sites.csv", "Besançon,", "Besançon,\nBesanc\u{327}on,");
    assert_refused(
        folder.read(),
        &["sites.csv: cell A4 (name): duplicate name"],
    );
}

const JOINED: [&str; 6] = [
    "gps and radio",
    "gps+radio",
    "gps / radio",
    "gps radio",
    "gps & radio",
    "GPS-Radio",
];

#[test]
fn a_list_with_another_separator_is_refused_however_often_it_comes() {
    for list in JOINED {
        let folder = with_lists(&[list, list, "gps, radio"], &[list, list, "gps", "radio"]);
        assert_refused(
            folder.read(),
            &[
                "products.csv: cell B2",
                list,
                "separate functions with commas",
            ],
        );
    }
    // No function need come alone.
    for lists in [["F1+F2", "F2+F3", "F1+F2+F3"], ["AB", "BC", "ABC"]] {
        assert_refused(
            with_lists(&lists, &lists).read(),
            &[lists[2], "looks like a list"],
        );
    }
    assert_refused(
        with_lists(&["gps, and radio"], &["gps", "radio"]).read(),
        &["\"and radio\""],
    );
}

#[test]
fn the_table_of_functions_lets_such_a_list_be_read() {
    for list in JOINED {
        let folder = Folder::new().replacing("products.csv", "gps, radio", list);
        assert_eq!(
            folder.read_warning(&[list, "is read as \"gps\", \"radio\""]),
            family()
        );
    }
}

#[test]
fn a_slip_is_refused_however_often_it_comes() {
    for slip in ["light", "Lights", "lihgts", "ligths", "nights", "lihts"] {
        let folder = with_lists(
            &["lights, gps"; 3],
            &["lights", slip, &format!("{slip}, gps")][..],
        );
        let folder = folder.replacing("modules.csv", "N0,\"lights\"", "N0,\"lights, gps\"");
        assert_refused(
            folder.read(),
            &[
                &format!("{slip:?} looks misspelt"),
                "did you mean \"lights\"?",
            ],
        );
    }
}

#[test]
fn a_placeholder_is_no_function() {
    for word in ["All", "-", "n/a"] {
        assert_refused(
            with_lists(&["gps"], &["gps", word]).read(),
            &["cell B3", word, "is no function"],
        );
    }
}

#[test]
fn functions_may_be_alike_on_purpose() {
    for names in [
        &["F1", "F2", "F12"][..],
        &["sensor A", "sensor B"],
        &["lock", "clock"],
        &["front light", "rear light", "light"],
        &["radio", "radio plus"],
        &["call", "e-call"],
        &["1", "10", "2"],
    ] {
        let lists = [names, names].concat();
        assert_eq!(
            with_lists(&lists, &lists).read().unwrap().functions(),
            names
        );
    }
    let together = ["usb, usb charger", "charger"];
    assert_eq!(
        with_lists(&together, &together)
            .read()
            .unwrap()
            .functions()
            .len(),
        3
    );
}

#[test]
fn a_function_that_no_product_orders_gets_a_warning() {
    with_lists(&["gps"], &["gps", "gps, horn"])
        .read_warning(&["modules.csv: cell B3", "orders the function \"horn\""]);
}

#[test]
fn a_name_that_both_tables_hold_beside_proper_lists_is_one_function() {
    let lists = ["usb, charger", "usb charger"];
    let instance =
        with_lists(&lists, &lists).read_warning(&["\"usb charger\"", "read as one function"]);
    assert_eq!(instance.functions(), ["usb", "charger", "usb charger"]);
    let lists = ["usb, charger", "usb and charger"];
    assert_refused(
        with_lists(&lists, &lists).read(),
        &["separate functions with commas"],
    );
}
