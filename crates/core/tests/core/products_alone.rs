//! Products are read without the rest of a family, by the same rules.

use famopt_core::files::read_products;

use crate::support::{Folder, family, fixture};

#[test]
fn from_a_whole_family() {
    for name in [
        "family-1.json",
        "family-1",
        "family-1.xlsx",
        "libreoffice/matrix.ods",
    ] {
        let (table, _) = read_products(&fixture(name)).unwrap();
        assert_eq!(
            (&table.functions[..], &table.products[..]),
            (family().functions(), family().products()),
            "{name}"
        );
    }
}

#[test]
fn from_one_file_of_any_name() {
    let folder = Folder::new().with(
        "orders.csv",
        "Product;gps;radio;Demand\nA;x;;9.000\nB;x;x;0\n",
    );
    let (table, warnings) = read_products(&folder.path("orders.csv")).unwrap();
    assert_eq!(table.functions, ["gps", "radio"]);
    assert_eq!(
        table
            .products
            .iter()
            .map(|product| product.demand)
            .collect::<Vec<_>>(),
        [9000]
    );
    assert!(warnings[0].to_string().contains("\"B\" has no demand"));
}
