//! CSV as people and spreadsheets save it gives the same instance as a clean file.

use crate::support::{Folder, Reading, TABLES, assert_refused, family, table};

type Grid = Vec<Vec<String>>;

/// The family with each table changed cell by cell, and saved with `separator`.
fn saved(separator: u8, change: impl Fn(&mut Grid)) -> Reading {
    let folder = Folder::with_each(|text| {
        let mut reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .from_reader(text.as_bytes());
        let mut grid: Grid = reader.deserialize().map(Result::unwrap).collect();
        change(&mut grid);
        let mut writer = csv::WriterBuilder::new()
            .delimiter(separator)
            .flexible(true)
            .from_writer(Vec::new());
        grid.iter()
            .for_each(|row| writer.write_record(row).unwrap());
        writer.into_inner().unwrap()
    });
    folder.read()
}

fn each_cell(change: impl Fn(&str) -> String) -> impl Fn(&mut Grid) {
    move |grid| {
        grid.iter_mut()
            .flatten()
            .for_each(|cell| *cell = change(cell))
    }
}

#[test]
fn any_line_end() {
    for end in ["\r\n", "\r"] {
        assert_eq!(
            Folder::with_each(|text| text.replace('\n', end)).read(),
            Ok(family())
        );
    }
    assert_eq!(
        Folder::with_each(|text| text.trim_end().to_owned()).read(),
        Ok(family())
    );
}

#[test]
fn any_separator_with_either_decimal_mark() {
    for separator in *b",;\t|" {
        assert_eq!(saved(separator, |_| {}), Ok(family()));
        assert_eq!(
            saved(separator, each_cell(|cell| cell.replace('.', ","))),
            Ok(family())
        );
    }
}

#[test]
fn headers_in_another_case_spelling_or_order() {
    let headed = |change: fn(&str) -> String| {
        saved(b',', |grid| grid[0].iter_mut().for_each(|h| *h = change(h)))
    };
    assert_eq!(headed(str::to_uppercase), Ok(family()));
    assert_eq!(headed(|header| header.replace('_', " ")), Ok(family()));
    assert_eq!(headed(|header| header.replace("_c", "C")), Ok(family()));
    assert_eq!(
        saved(b',', |grid| grid.iter_mut().for_each(|row| row.reverse())),
        Ok(family())
    );
    let by_kind = Folder::new()
        .replacing("sites.csv", "name", "Site")
        .replacing("modules.csv", "name", "Module name");
    assert_eq!(
        by_kind
            .replacing("supply.csv", "module,site", "Module name,Site name")
            .read(),
        Ok(family())
    );
}

#[test]
fn stray_spaces() {
    assert_eq!(
        saved(b',', each_cell(|cell| format!("  {cell}\u{a0}\t"))),
        Ok(family())
    );
    let padded_quotes =
        Folder::with_each(|text| text.replace(",\"", ", \"").replace("\",", "\" , "));
    assert_eq!(padded_quotes.read(), Ok(family()));
}

#[test]
fn empty_rows_and_columns() {
    assert_eq!(
        Folder::with_each(|text| format!("\n \n{}", text.replace('\n', "\n\n,,\n"))).read(),
        Ok(family())
    );
    assert_eq!(
        saved(b';', |grid| grid
            .iter_mut()
            .for_each(|row| row.insert(0, String::new()))),
        Ok(family())
    );
}

#[test]
fn a_title_above_the_header() {
    for title in [
        "Our family, 2009; draft\n\n",
        "sep=,\n",
        "Name\n",
        "Exported,today\nBy,me\n",
    ] {
        let titled = |text: String| {
            if text.starts_with("name\n") && title == "Name\n" {
                text
            } else {
                format!("{title}{text}")
            }
        };
        assert_eq!(Folder::with_each(titled).read(), Ok(family()), "{title}");
    }
}

#[test]
fn columns_of_notes() {
    for header in ["Notes", "# owner"] {
        let annotate = |grid: &mut Grid| {
            grid.iter_mut()
                .for_each(|row| row.insert(0, "two\nlines".into()));
            grid[0][0] = header.into();
            grid.push(vec!["a note alone".into()]);
        };
        assert_eq!(saved(b',', annotate), Ok(family()));
    }
}

#[test]
fn file_names_in_another_case_or_with_another_extension() {
    let folder = Folder::new()
        .without("sites.csv")
        .with("Sites.TXT", table("sites"))
        .with("other.csv", "?");
    assert_eq!(folder.read(), Ok(family()));
}

#[test]
fn file_names_as_exports_give_them() {
    for pattern in [
        "Bikes - {}.csv",
        "{} - Table 1.csv",
        "{}-Table 1.csv",
        "Our products - {}.csv",
    ] {
        let renamed = TABLES.iter().fold(Folder::new(), |folder, name| {
            folder
                .without(&format!("{name}.csv"))
                .with(&pattern.replace("{}", name), table(name))
        });
        assert_eq!(renamed.read(), Ok(family()), "{pattern}");
    }
    let two = Folder::new()
        .without("sites.csv")
        .with("A - sites.csv", table("sites"))
        .with("B - sites.csv", table("sites"));
    assert_refused(two.read(), &["more than one CSV file could be the sites"]);
}

#[test]
fn any_separator_between_functions() {
    for list in [
        "gps;radio",
        "radio | gps",
        "\"gps,radio,\"",
        "\"gps\nradio\"",
    ] {
        assert_eq!(
            Folder::new()
                .replacing("products.csv", "\"gps, radio\"", list)
                .read(),
            Ok(family()),
            "{list}"
        );
    }
}

#[test]
fn without_their_table_the_functions_are_those_in_use() {
    let folder = Folder::new().without("functions.csv");
    assert_eq!(
        folder.read().unwrap().functions(),
        ["gps", "radio", "caméra"]
    );
    let codes = folder
        .replacing("modules.csv", "Spare,radio", "Spare,usb2;usb3")
        .replacing("products.csv", "\"gps,", "\"usb2,");
    assert_eq!(
        codes
            .replacing("modules.csv", "\"gps, radio", "\"radio")
            .read()
            .unwrap()
            .functions()
            .len(),
        4
    );
}

#[test]
fn a_share_as_a_percentage() {
    assert_eq!(
        Folder::new().replacing("supply.csv", "0.25", "25 %").read(),
        Ok(family())
    );
}

/// The family with these two capacities.
fn with_capacities(separator: char, tunis: &str, other: &str) -> Reading {
    let sites = format!(
        "name{separator}capacity\nTunis{separator}\"{tunis}\"\nBesançon{separator}\"{other}\"\n"
    );
    Folder::new().with("sites.csv", sites).read()
}

#[test]
fn numbers_with_one_meaning() {
    let capacity = |reading: Reading| reading.unwrap().sites()[0].capacity.unwrap();
    for (text, value) in [
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1\u{202f}234,5", 1234.5),
        ("1'234", 1234.0),
        ("1,234,567", 1_234_567.0),
        ("1,00,000", 100_000.0),
        ("12,34,567.5", 1_234_567.5),
        ("0,125", 0.125),
        ("1234,567", 1234.567),
        ("1,234E+03", 1234.0),
        ("+.5", 0.5),
    ] {
        assert_eq!(capacity(with_capacities(';', text, "")), value, "{text}");
    }
    assert_eq!(capacity(with_capacities(',', "1.234", "")), 1.234);
    assert_eq!(capacity(with_capacities(';', "1.234", "2.5")), 1.234);
    assert_eq!(capacity(with_capacities(';', "1,234", "2,5")), 1.234);
}

#[test]
fn an_ambiguous_number_is_refused_with_its_cell() {
    let advice = |text: &str| {
        format!("{text:?} is ambiguous: write 1234 for thousands, or {text}0 for a decimal")
    };
    let place = "sites.csv: cell B2 (capacity): ";
    // The family has both decimal marks.
    assert_refused(
        with_capacities(',', "1.234", "2,5"),
        &[place, &advice("1.234")],
    );
    // Only other tables have the point, and the separator does not suggest it.
    assert_refused(
        with_capacities(';', "1.234", ""),
        &[place, &advice("1.234")],
    );
    // The family has neither.
    for text in ["1,234", "1.234"] {
        let whole = Folder::with_each(|text| text.replace('.', ""));
        let folder = whole.replacing("supply.csv", "025", "0").with(
            "sites.csv",
            format!("name;capacity\nTunis;{text}\nBesançon;"),
        );
        assert_refused(folder.read(), &[place, &advice(text)]);
    }
    let folder = Folder::new().replacing("products.csv", "1500", "1.000");
    assert_refused(
        folder.read(),
        &["products.csv: cell C3 (demand): ", "ambiguous"],
    );
}

#[test]
fn the_decimal_mark_is_judged_over_all_tables() {
    let english = Folder::new().replacing("sites.csv", "9000.5", "\"60,000\"");
    let german = Folder::with_each(|text| text.replace(',', ";").replace('.', ","));
    let german = german.with("sites.csv", "name,capacity\nTunis,60.000\nBesançon,");
    for folder in [
        english,
        german.with(
            "supply.csv",
            "module,site,fixed_cost,unit_cost\nConsole,Tunis,1,\"2,5\"",
        ),
    ] {
        let instance = folder.read_warning(&["cell B2 (capacity)", "is read as 60000"]);
        assert_eq!(instance.sites()[0].capacity, Some(60_000.0));
    }
    let small = Folder::new()
        .replacing("sites.csv", "9000.5", "60.000")
        .read_warning(&["is read as a decimal"]);
    assert_eq!(small.sites()[0].capacity, Some(60.0));
}

#[test]
fn a_demand_has_thousands_and_no_decimals() {
    for demand in [
        "\"1,500\"",
        "1 500",
        "1500.0000000000002",
        "1499.9999999999998",
    ] {
        assert_eq!(
            Folder::new()
                .replacing("products.csv", "1500", demand)
                .read(),
            Ok(family()),
            "{demand}"
        );
    }
}

#[test]
fn a_capacity_may_be_unlimited_in_words() {
    for word in ["unlimited", "Unlimited", "no limit", "∞"] {
        assert_eq!(with_capacities(',', "9000.5", word), Ok(family()), "{word}");
    }
}

#[test]
fn what_is_no_finite_number_is_refused_with_its_cell() {
    for text in [
        "NaN",
        "inf",
        "-Infinity",
        "1e999",
        "5 €",
        "5%",
        "1,23,4",
        "1.2.3",
        "12 34",
        ".",
        "1,00,00",
        "1e",
        "1,234,5",
    ] {
        assert_refused(
            with_capacities(';', text, ""),
            &["cell B2 (capacity): ", "is not a finite number"],
        );
    }
}
