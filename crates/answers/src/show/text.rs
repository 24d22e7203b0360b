//! An answer for the terminal.

use super::words::{heading, printable, suppositions, verdict};
use super::{Section, comparison, design, explanation, solve};
use crate::Answer;

pub(crate) fn text(answer: &Answer) -> String {
    let outcome = answer.outcome();
    let mut lines = vec![format!("{}: {}", answer.family.name(), heading(answer))];
    lines.extend(suppositions(answer).map(|words| format!("what if: {words}")));
    lines.push(format!("{}: {}", outcome.status(), verdict(outcome)));
    lines.extend(
        answer
            .reasons()
            .iter()
            .map(|reason| format!("  - {reason}")),
    );
    let mut text: String = lines.iter().map(|line| printable(line) + "\n").collect();

    let mut sections = vec![design::modules(answer), design::costs(answer)];
    // Who asks for an explanation is past the details, which the page and the workbook keep.
    if answer.explanation.is_none() {
        sections.extend([design::boms(answer), design::production(answer)]);
    }
    sections.extend([design::loads(answer), comparison::changes(answer)]);
    text.extend(sections.iter().map(section));
    text.extend(explanation::caveat(answer).map(|caveat| format!("\n{caveat}\n")));
    text.extend(explanation::sections(answer).iter().map(section));
    text + &section(&solve::statistics(answer))
}

fn section(section: &Section) -> String {
    if section.is_empty() {
        return String::new();
    }
    let mut text = format!("\n{}\n", section.title);
    if !section.sheet.rows.is_empty() {
        text += &section.shown().text();
    }
    if !section.note.is_empty() {
        text += &format!("  {}\n", printable(&section.note));
    }
    text
}
