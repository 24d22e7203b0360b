//! Units and currencies are read past as long as they agree.

use crate::support::{Folder, assert_refused, family, table, with_row};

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

#[test]
fn a_capacity_is_a_time_over_a_period() {
    for unit in [
        "hours a year",
        "h/a",
        "hours per year",
        "h p.a.",
        "hours each year",
    ] {
        let folder = Folder::new()
            .replacing("sites.csv", "capacity", &format!("capacity ({unit})"))
            .replacing("supply.csv", "workload", "workload (h)");
        assert_eq!(folder.read(), Ok(family()), "{unit}");
        let monthly = folder.replacing("products.csv", "demand", "demand (units a month)");
        assert_refused(monthly.read(), &["by the year", "by the month"]);
    }
}

#[test]
fn a_multiple_in_a_title_or_a_note_counts_as_one_in_the_header() {
    let titled = |title: &str| {
        Folder::new().with("modules.csv", format!("\"{title}\"\n{}", table("modules")))
    };
    for title in [
        "Fixed costs in k€",
        "Costs 2025 (TEUR)",
        "Costs, thousands",
        "in 1,000 EUR",
        "$'000",
        "Kosten in Mio. €",
        "Costs (000s)",
        "# EUR m",
        "Thousands of euros",
        "Costs, 1000 EUR",
        "Prices per 100 pieces",
    ] {
        assert_refused(
            titled(title).read(),
            &["row 1", title, "scales the numbers"],
        );
        assert_refused(
            with_row("modules", &format!("\"{title}\"")).read(),
            &["row 5", title],
        );
    }
    for title in [
        "Series M",
        "Model 1000",
        "A budget of 500 k€",
        "Thousands of riders",
        "Duluth, MN",
        "A plan for 10,000 bikes",
        "Prices in 2000",
        "Mille Miglia",
        "Parts over $100",
        "Batch,1000",
        "Worth $1,000,000",
    ] {
        assert_eq!(titled(title).read(), Ok(family()), "{title}");
    }
}
