//! What is passed over is told, and what could be meant is not passed over.

use famopt_core::files::read_instance_with_warnings;

use crate::support::{Folder, assert_refused, family, fixture, read_warning, with_row};

#[test]
fn a_family_with_nothing_to_spare_gets_no_warning() {
    let folder = Folder::new().without("functions.csv").replacing(
        "modules.csv",
        "Spare,radio,10,1,,,\n",
        "",
    );
    assert_eq!(read_instance_with_warnings(&folder.path("")).unwrap().1, []);
}

#[test]
fn a_column_of_no_concern() {
    for (header, value) in [("Part number", "4711"), ("City", "Lyon")] {
        let folder = Folder::with_each(|text| {
            let cells = std::iter::once(header).chain(std::iter::repeat(value));
            text.lines()
                .zip(cells)
                .map(|(line, cell)| format!("{cell},{line}\n"))
                .collect::<String>()
        });
        assert_eq!(
            folder.read_warning(&["sites.csv: cell A1", header, "passed over"]),
            family()
        );
    }
    Folder::new()
        .with("sites.csv", "name,City\nTunis,Tunis\nBesançon,Besançon")
        .read_warning(&["\"City\""]);
}

#[test]
fn a_capacity_under_another_name_never_means_no_limit() {
    for header in [
        "capasity",
        "Capacty (h)",
        "Cap.",
        "Annual capacity",
        "Kapazität",
        "Max hours",
    ] {
        let folder = Folder::new().replacing("sites.csv", "capacity", header);
        assert_refused(folder.read(), &[header, "did you mean \"capacity\"?"]);
    }
    for limits in [
        "Tunis,1500 h\nBesançon,900h/week",
        "Tunis,1500\nBesançon,none",
    ] {
        let folder = Folder::new().with("sites.csv", format!("name,limit\n{limits}"));
        assert_refused(folder.read(), &["\"limit\"", "did you mean \"capacity\"?"]);
    }
    Folder::new()
        .with(
            "sites.csv",
            "name,Address\nTunis,1 Port Road\nBesançon,2 Mill Lane",
        )
        .read_warning(&["Address"]);
    let reworded = Folder::new().replacing("modules.csv", "time", "Assembly time");
    assert_refused(reworded.read(), &["did you mean \"time\"?"]);
}

#[test]
fn a_product_with_no_demand() {
    for row in ["Concept,gps,0", "Concept,gps,"] {
        assert_eq!(
            with_row("products", row).read_warning(&["cell C4", "\"Concept\" has no demand"]),
            family()
        );
    }
}

#[test]
fn a_row_of_totals() {
    for (name, row) in [
        ("products", "Total,,1900"),
        ("modules", "Grand total,,910,4.25"),
        ("supply", "Console Total,,1500,13.125"),
        ("sites", "TOTAL,9000.5"),
    ] {
        assert_eq!(
            with_row(name, row).read_warning(&[name, "sums up others"]),
            family()
        );
    }
}

#[test]
fn a_product_or_a_supplier_may_be_called_total() {
    let instance =
        Folder::with_each(|text| text.replace("Tourer", "Total").replace("Tunis", "Total"))
            .read()
            .unwrap();
    assert_eq!(
        [&instance.products()[0].name, &instance.sites()[0].name],
        ["Total"; 2]
    );
}

#[test]
fn a_site_or_a_module_with_no_offer() {
    assert_eq!(
        with_row("sites", "Oslo,5")
            .read_warning(&["cell A4", "\"Oslo\" has no offer"])
            .sites()
            .len(),
        3
    );
    read_warning(
        &fixture("family-1.json"),
        &["modules[2]", "\"Spare\" has no offer"],
    );
}

#[test]
fn many_warnings_of_a_kind_are_counted() {
    let rows: String = (0..25).map(|number| format!("P{number},gps,0\n")).collect();
    with_row("products", &rows).read_warning(&["\"P9\"", "and 15 more"]);
}

#[test]
fn a_lock_file_is_no_table() {
    assert_eq!(
        Folder::new()
            .with("~$sites.csv", "\0")
            .with("._sites.csv", "\0")
            .read(),
        Ok(family())
    );
}
