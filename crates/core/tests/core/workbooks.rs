//! Workbooks as people lay them out.

use famopt_core::files::{Cell, instance_to_tables};
use rust_xlsxwriter::{ExcelDateTime, Format, Formula, Workbook, Worksheet, XlsxError};

use crate::support::{
    Folder, Reading, assert_refused, family, read_file, read_warning, replaced, workbook_parts,
    zipped,
};

/// The family under a title, from cell B3 of sheets in capitals and in reverse order, after a cover
/// sheet. `change` then edits the sites, where Tunis has its capacity in C4.
fn read_changed(
    change: impl FnOnce(&mut Worksheet) -> Result<&mut Worksheet, XlsxError>,
) -> Reading {
    read_file(
        "family.xlsx",
        changed(|workbook| change(workbook.worksheet_from_name("SITES")?).map(drop)),
    )
}

fn changed(change: impl FnOnce(&mut Workbook) -> Result<(), XlsxError>) -> Vec<u8> {
    let mut workbook = Workbook::new();
    workbook.add_worksheet().write(0, 0, "Cover").unwrap();
    for table in instance_to_tables(&family()).iter().rev() {
        let sheet = workbook
            .add_worksheet()
            .set_name(table.name.to_uppercase())
            .unwrap();
        sheet
            .write(0, 0, "Our family")
            .unwrap()
            .write_row(2, 1, table.header.clone())
            .unwrap();
        for (row, cells) in (3..).zip(&table.rows) {
            for (column, cell) in (1..).zip(cells) {
                let written = match cell {
                    Cell::Number(number) => sheet.write(row, column, *number),
                    Cell::Text(text) => sheet.write(row, column, format!(" {text} ")),
                    Cell::List(names) => sheet.write(row, column, names.join("\n")),
                    _ => sheet.write(row, column, " "),
                };
                written.unwrap();
            }
        }
    }
    change(&mut workbook).unwrap();
    workbook.save_to_buffer().unwrap()
}

/// The family with a number format on each of these cells, which keep their values.
fn formatted(cells: &[((&str, u32, u16), Format)]) -> Vec<u8> {
    changed(|workbook| {
        cells
            .iter()
            .try_for_each(|&((sheet, row, column), ref format)| {
                workbook
                    .worksheet_from_name(sheet)?
                    .set_cell_format(row, column, format)
                    .map(drop)
            })
    })
}

fn code(code: &str) -> Format {
    Format::new().set_num_format(code)
}

const CAPACITY: (&str, u32, u16) = ("SITES", 3, 2);
const FIXED_COST: (&str, u32, u16) = ("MODULES", 3, 3);
const UNIT_COST: (&str, u32, u16) = ("SUPPLY", 3, 4);
const WORKLOAD: (&str, u32, u16) = ("SUPPLY", 4, 5);

#[test]
fn a_format_that_adds_nothing_or_only_scales_the_display_gives_the_full_value() {
    for format in [
        "#,##0,",
        "#,##0,\"k€\"",
        "0.0,,\" Mio. €\"",
        "$#,##0.0,K",
        "0.0E+00",
        "# ?/?",
        "[Red]General",
        "#,##0.00 [$€-407]",
    ] {
        let workbook = formatted(&[(FIXED_COST, code(format))]);
        assert_eq!(read_file("f.xlsx", workbook), Ok(family()), "{format}");
    }
}

#[test]
fn what_a_format_adds_counts_as_if_it_were_typed() {
    let euros = || (FIXED_COST, code("0 [$€-407]"));
    for (cells, cause) in [
        (vec![(FIXED_COST, code("0\" k€\""))], "\"k€\" scales"),
        (vec![(FIXED_COST, code("0,\" M€\""))], "\"M€\" scales"),
        (vec![(CAPACITY, code("0\",000\""))], "scales"),
        (vec![(CAPACITY, code("0%"))], "900050%"),
        (
            vec![(WORKLOAD, code("0\" min\"")), (CAPACITY, code("0\" h\""))],
            "by the minute",
        ),
        (vec![euros(), (UNIT_COST, code("0\" Lek\""))], "is in Lek"),
        (
            vec![euros(), (UNIT_COST, Format::new().set_num_format_index(7))],
            "is in $",
        ),
    ] {
        assert_refused(read_file("f.xlsx", formatted(&cells)), &["cell", cause]);
    }
}

#[test]
fn an_unknown_addition_is_not_dropped_in_silence() {
    for cell in [CAPACITY, FIXED_COST] {
        let folder = Folder::new().with("f.xlsx", formatted(&[(cell, code("0\" crates\""))]));
        assert_eq!(
            read_warning(&folder.path("f.xlsx"), &["\"crates\" is passed over"]),
            family()
        );
    }
}

#[test]
fn a_unit_on_only_some_cells_of_a_column_gets_a_warning() {
    let workbook = changed(|workbook| {
        let sites = workbook.worksheet_from_name("SITES")?;
        sites
            .write_with_format(4, 2, 30, &code("0\" min\""))
            .map(drop)
    });
    let folder = Folder::new().with("f.xlsx", workbook);
    read_warning(
        &folder.path("f.xlsx"),
        &["cell C5", "by the minute", "show no unit"],
    );
}

#[test]
fn a_struck_value_in_a_row_that_stands_is_refused() {
    let workbook = formatted(&[(CAPACITY, Format::new().set_font_strikethrough())]);
    assert_refused(
        read_file("f.xlsx", workbook),
        &["cell C4", "\"9000.5\" is struck through"],
    );
}

#[test]
fn a_hidden_sheet_never_wins_over_a_visible_one() {
    let workbook = changed(|workbook| {
        workbook.worksheet_from_name("SITES")?.set_hidden(true);
        workbook.add_worksheet().set_name("Sites (2)").map(drop)
    });
    assert_refused(
        read_file("f.xlsx", workbook),
        &["\"SITES\" is hidden", "\"Sites (2)\""],
    );
}

#[test]
fn titles_offsets_spaces_and_other_sheets_change_nothing() {
    assert_eq!(read_changed(|sheet| Ok(sheet)), Ok(family()));
}

#[test]
fn a_number_may_be_text_or_the_result_of_a_formula() {
    assert_eq!(
        read_changed(|sheet| sheet.write(3, 2, "9 000,5")),
        Ok(family())
    );
    let formula = Formula::new("9000+0.5").set_result("9000.5");
    assert_eq!(
        read_changed(|sheet| sheet.write(3, 2, formula)),
        Ok(family())
    );
}

#[test]
fn a_name_may_be_a_number() {
    assert_eq!(
        read_changed(|sheet| sheet.write(5, 1, 4711))
            .unwrap()
            .sites()[2]
            .name,
        "4711"
    );
}

#[test]
fn a_bad_cell_is_named_with_its_sheet() {
    let place = "family.xlsx: sheet \"SITES\", cell C4 (capacity): ";
    assert_refused(
        read_changed(|sheet| sheet.write(3, 2, -1)),
        &[place, "must not be negative"],
    );
    assert_refused(
        read_changed(|sheet| sheet.write(3, 2, "1,234")),
        &[place, "ambiguous"],
    );
    assert_refused(
        read_changed(|sheet| sheet.write(3, 2, true)),
        &[place, "not a finite number"],
    );
    let error = Formula::new("1/0").set_result("#DIV/0!");
    assert_refused(
        read_changed(|sheet| sheet.write(3, 2, error)),
        &[place, "#DIV/0!"],
    );
    let (date, format) = (
        ExcelDateTime::from_ymd(2009, 5, 1).unwrap(),
        Format::new().set_num_format("d.m"),
    );
    assert_refused(
        read_changed(|sheet| sheet.write_with_format(3, 2, &date, &format)),
        &[place, "a date"],
    );
}

#[test]
fn a_formula_that_was_never_calculated_is_not_an_empty_cell() {
    let mut parts = workbook_parts();
    let (_, sites) = parts
        .iter_mut()
        .find(|(name, _)| name.ends_with("sheet4.xml"))
        .unwrap();
    *sites = replaced(
        str::from_utf8(sites).unwrap(),
        "<v>9000.5</v>",
        "<f>9000+0.5</f><v></v>",
    )
    .into();
    assert_refused(
        read_file("family.xlsx", zipped(&parts)),
        &["cell B2 (capacity)", "formula with no result"],
    );
}

#[test]
fn the_zero_that_a_script_stores_for_a_formula_is_no_result() {
    let reading = read_changed(|sheet| sheet.write(3, 2, Formula::new("9000+0.5")));
    assert_refused(
        reading,
        &["cell C4 (capacity)", "never calculated", "recalculate it"],
    );
}

#[test]
fn a_value_hidden_under_a_merged_cell_is_not_read() {
    let reading = read_changed(|sheet| {
        sheet
            .merge_range(3, 2, 4, 2, "70", &Format::new())?
            .write(4, 2, 5)
    });
    let capacities: Vec<_> = reading
        .unwrap()
        .sites()
        .iter()
        .map(|site| site.capacity)
        .collect();
    assert_eq!(capacities, [Some(70.0); 2]);
}

#[test]
fn a_lock_file_is_named_for_what_it_is() {
    assert_refused(
        read_file("~$family.xlsx", b"\x05owner"),
        &["lock file", "\"family.xlsx\""],
    );
    assert_refused(
        read_file(".~lock.family.ods#", ",owner,"),
        &["lock file", "\"family.ods\""],
    );
}

#[test]
fn a_far_away_cell_takes_no_memory() {
    let (row, column) = (1_048_575, 16_383);
    assert_eq!(
        read_changed(|sheet| sheet.write_blank(row, column, &Format::new().set_bold())),
        Ok(family())
    );
    assert_refused(
        read_changed(|sheet| sheet.write(row, column, "x")),
        &["cell XFD1048576", "no header"],
    );
}

#[test]
fn a_missing_sheet_is_named() {
    assert_refused(
        read_changed(|sheet| sheet.set_name("Site")),
        &["no sheet is called \"sites\"", "\"Site\""],
    );
}
