//! Workbooks as people lay them out.

use famopt_core::files::{Cell, instance_to_tables};
use rust_xlsxwriter::{ExcelDateTime, Format, Formula, Workbook, Worksheet, XlsxError};

use crate::support::{
    Reading, assert_refused, family, read_file, replaced, workbook_parts, zipped,
};

/// The family under a title, from cell B3 of sheets in capitals and in reverse order, after a cover
/// sheet. `change` then edits the sites, where Tunis has its capacity in C4.
fn read_changed(
    change: impl FnOnce(&mut Worksheet) -> Result<&mut Worksheet, XlsxError>,
) -> Reading {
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
    change(workbook.worksheet_from_name("SITES").unwrap()).unwrap();
    read_file("family.xlsx", workbook.save_to_buffer().unwrap())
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
