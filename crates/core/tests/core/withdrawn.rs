//! What the author has withdrawn does not count in silence.

use crate::support::{Folder, family, table, with_row};

#[test]
fn a_row_that_starts_with_a_hash_is_left_out() {
    for (name, row) in [
        ("products", "#Old,gps,300"),
        (
            "products",
            "# sold until 2019, in Spain, Italy, France, Greece, Malta, and Cyprus",
        ),
        ("supply", "#Spare,Tunis,1,1"),
        ("functions", "#horn"),
    ] {
        assert_eq!(
            with_row(name, row).read_warning(&[name, "starts with #", "passed over"]),
            family()
        );
    }
    let above = Folder::new().with("sites.csv", format!("#Oslo,5\n{}", table("sites")));
    assert_eq!(above.read(), Ok(family()));
}

#[test]
fn the_offers_of_a_withdrawn_module_or_site_go_with_it() {
    for (name, row, offer) in [
        ("modules", "# Dash,gps,1,1", "Dash,Tunis,1,1"),
        ("sites", "#Oslo,5", "Spare,Oslo,1,1"),
    ] {
        let folder = with_row(name, row).with("supply.csv", table("supply") + offer);
        assert_eq!(
            folder.read_warning(&["supply.csv", "this offer is passed over"]),
            family()
        );
    }
}

#[test]
fn a_hash_may_be_a_part_of_a_name() {
    let numbered = Folder::with_each(|text| {
        text.replace("Tourer", "#1")
            .replace("Coupé", "#2")
            .replace("Tunis", "#3")
    });
    let instance = numbered.read().unwrap();
    assert_eq!(
        [&instance.products()[1].name, &instance.sites()[0].name],
        ["#2", "#3"]
    );
    let converted =
        with_row("products", "#3,gps,1").with("famopt.csv", "format\nfamopt-instance/1");
    assert_eq!(
        converted
            .read_warning(&["starts with #, but counts"])
            .products()
            .len(),
        3
    );
}

#[test]
fn files_that_are_passed_over_are_named() {
    for (file, parts) in [
        (
            "products (1).csv",
            ["\"products (1)\" is passed over", "read as the products"],
        ),
        (
            "Copy of sites.csv",
            ["\"Copy of sites\" is passed over", "read as the sites"],
        ),
        ("prices.csv", ["\"prices\"", "passed over"]),
        ("products.xlsx", ["products.xlsx", "passed over"]),
    ] {
        assert_eq!(Folder::new().with(file, "?").read_warning(&parts), family());
    }
}
