//! Units and currencies are read past as long as they agree.

use crate::support::{Folder, assert_refused, family};

#[test]
fn a_header_may_state_its_unit() {
    for header in [
        "Fixed cost (€)",
        "Fixed cost [EUR]",
        "fixed_cost_eur",
        "Fixed cost in €",
        "Fixed cost €/year",
    ] {
        assert_eq!(
            Folder::new()
                .replacing("modules.csv", "fixed_cost", header)
                .read(),
            Ok(family()),
            "{header}"
        );
    }
    let odd = Folder::new().replacing("sites.csv", "capacity", "Capacity (pallets)");
    assert_eq!(
        odd.read_warning(&["the unit \"pallets\" is passed over"]),
        family()
    );
}

#[test]
fn a_row_of_units_is_passed_over() {
    let folder = Folder::new().replacing("modules.csv", "\nConsole", "\n,,€,€/pc,min,,\nConsole");
    assert_eq!(
        folder.read_warning(&["modules.csv: row 2", "row of units"]),
        family()
    );
}

#[test]
fn a_cost_may_have_a_currency() {
    for cost in [
        "$1200",
        "\"$1,200.00\"",
        "\"$1,200\"",
        "1 200 €",
        "EUR 1200",
        "1200 zł",
    ] {
        assert_eq!(
            Folder::new().replacing("supply.csv", "1200", cost).read(),
            Ok(family()),
            "{cost}"
        );
    }
}

#[test]
fn two_currencies_are_refused() {
    for (old, new) in [("900", "900 €"), ("unit_cost", "Unit cost (EUR)")] {
        let folder = Folder::new().replacing("modules.csv", old, new).replacing(
            "supply.csv",
            "1200",
            "$1200",
        );
        assert_refused(
            folder.read(),
            &["supply.csv: cell C2", "modules.csv, cell", "one currency"],
        );
    }
}

#[test]
fn a_column_of_currencies_must_agree() {
    let supply = "module,site,fixed_cost,unit_cost,Currency\nConsole,Tunis,1,1,TND\nConsole,Besançon,1,1,EUR\n";
    assert_refused(
        Folder::new().with("supply.csv", supply).read(),
        &["cell E3", "one currency"],
    );
}

#[test]
fn units_that_would_need_converting_are_refused() {
    for header in [
        "Fixed cost (k€)",
        "Fixed cost ($000)",
        "Fixed cost (thousands)",
    ] {
        assert_refused(
            Folder::new()
                .replacing("modules.csv", "fixed_cost", header)
                .read(),
            &["scales the numbers"],
        );
    }
    let folder = Folder::new()
        .replacing("supply.csv", "workload", "Workload (min)")
        .replacing("sites.csv", "capacity", "Capacity (h)");
    assert_refused(folder.read(), &["by the hour", "by the minute"]);
}
