//! Variations on the family that LibreOffice Calc 7.4 saved, each in its three formats, with
//! `soffice --headless --convert-to`.

use std::path::PathBuf;

use famopt_core::Instance;
use famopt_core::files::{read_instance, read_instance_with_warnings};

use crate::support::{assert_refused, family, fixture, read_warning, spec};

fn saved(name: &str) -> [PathBuf; 3] {
    ["xlsx", "ods", "xls"].map(|format| fixture("libreoffice").join(name).with_extension(format))
}

/// Merged are a title, a capacity, a module, a site, a workload, and both limits on a module's
/// sites.
#[test]
fn a_merged_cell_gives_its_value_to_all_that_it_covers() {
    let mut spec = spec();
    spec.sites[1].capacity = Some(9000.5);
    spec.modules[0].max_sites = Some(1);
    spec.modules[1].supply[0].workload = Some(3.0);
    for path in saved("merged") {
        assert_eq!(
            read_instance(&path),
            Ok(spec.clone().try_into().unwrap()),
            "{path:?}"
        );
    }
}

/// The results are numbers, a zero, names and empty text. A sum stands under the demands, and a
/// comment on a site.
#[test]
fn a_formula_is_read_as_its_result() {
    for path in saved("formulas") {
        assert_eq!(
            read_warning(&path, &["row 4", "\"Total\""]),
            family(),
            "{path:?}"
        );
    }
}

/// A script wrote the unit costs of the supply as formulas, and LibreOffice saved them without
/// calculating.
#[test]
fn formulas_that_all_give_zero_get_a_warning() {
    for path in saved("stale") {
        read_warning(&path, &["all 3 formulas have the result 0", "recalculate"]);
    }
    for path in saved("formulas") {
        let (_, warnings) = read_instance_with_warnings(&path).unwrap();
        assert!(
            warnings
                .iter()
                .all(|warning| !warning.to_string().contains("recalculate")),
            "{path:?}"
        );
    }
}

/// The products have 1 and 0 under a header of two tiers. The modules have x, a tick, TRUE and
/// FALSE.
#[test]
fn a_matrix_is_read() {
    for path in saved("matrix") {
        assert_eq!(
            read_warning(&path, &["\"Part number\" is passed over"]),
            family(),
            "{path:?}"
        );
    }
}

/// Part numbers and bit strings are numbers shown with zeros in front. Costs are in euros, and a
/// share in percent.
#[test]
fn a_code_is_read_as_it_is_shown() {
    let mut spec = spec();
    for (module, name) in spec
        .modules
        .iter_mut()
        .zip(["000106", "000107", "P-012-34"])
    {
        module.name = name.into();
    }
    let expected = Instance::try_from(spec).unwrap();
    for path in saved("formats") {
        assert_eq!(read_instance(&path).as_ref(), Ok(&expected), "{path:?}");
    }
}

#[test]
fn a_bad_cell_is_named() {
    for (name, parts) in [
        (
            "two-currencies",
            ["sheet \"supply\", cell D3 (unit_cost)", "one currency"],
        ),
        (
            "multiple",
            [
                "sheet \"modules\", cell C3 (fixed_cost)",
                "\"k€\" scales the numbers",
            ],
        ),
        // Texts that fill several records of an .xls file come before this one.
        (
            "struck-word",
            [
                "sheet \"products\", cell B3 (functions)",
                "a part of this text is struck",
            ],
        ),
        ("error", ["sheet \"sites\", cell B2 (capacity)", "#DIV/0!"]),
    ] {
        for path in saved(name) {
            assert_refused(
                read_instance(&path).map_err(|error| error.to_string()),
                &parts,
            );
        }
    }
}

/// Fixed costs are shown in k€ under a title that says so, or in a multiple that suits their size.
/// A share has a percent sign in quotes, work is in hours, and a limit of 0 is shown as a dash.
#[test]
fn a_cell_is_read_as_it_is_shown() {
    let mut spec = spec();
    spec.products[0].name = "1.10".into();
    spec.products[1].name = "P7".into();
    spec.modules[2].name = "M-Spare".into();
    let expected = Instance::try_from(spec).unwrap();
    for path in saved("shown") {
        assert_eq!(read_instance(&path).as_ref(), Ok(&expected), "{path:?}");
    }
}

/// The supply is in a built-in format, whose sign .ods leaves to the machine, and the modules in
/// euros.
#[test]
fn the_currency_of_a_built_in_format_counts() {
    for path in saved("built-in") {
        assert_refused(
            read_instance(&path).map_err(|error| error.to_string()),
            &["sheet \"supply\"", "is in $", "one currency"],
        );
    }
}

/// A note has a word struck through too, which is no concern of famopt's.
#[test]
fn what_is_struck_through_or_hidden_is_told() {
    for path in saved("withdrawn") {
        for parts in [
            [
                "sheet \"products\", row 5",
                "\"Old\", which is struck through, is passed over",
            ],
            ["sheet \"supply\", cell A6", "like its module \"Dash\""],
            ["sheet \"supply\", row 4", "hidden, and is read"],
            ["sheet \"functions\"", "hidden, and is read"],
            ["sheet \"sites (old)\"", "passed over"],
        ] {
            assert_eq!(read_warning(&path, &parts), family(), "{path:?}");
        }
    }
}
