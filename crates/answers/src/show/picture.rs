//! Products against functions, coloured by module, in the markup of [`famopt_display::picture`].

use std::cmp::Reverse;
use std::collections::BTreeMap;

use famopt_core::{Design, Instance, ModuleId, ProductId};
use famopt_display::html::{self, escape};
use famopt_display::picture::COLOURS;
use famopt_display::text::{counted, percent};

use super::page::{MOST_OPEN_ROWS, folded};
use super::words::{number, printable};
use crate::Answer;
use crate::parts::{chosen, parts};

/// A browser is slow to lay out more. The bills of materials still have every product.
const MOST_CELLS: usize = 100_000;

/// A module's number in its colour.
pub(super) fn badge(number: usize) -> String {
    format!("<span class=\"badge m{}\">{number}</span>", colour(number))
}

fn colour(number: usize) -> usize {
    (number - 1) % COLOURS
}

/// The whole section, or nothing if there is no design.
pub(super) fn picture(answer: &Answer) -> String {
    let Some(design) = answer.outcome().design().map(|checked| checked.design()) else {
        return String::new();
    };
    let instance = answer.family.instance();
    let modules = chosen(instance, design)
        .into_iter()
        .map(|chosen| chosen.module);
    let picture = Picture {
        instance,
        design,
        numbers: modules.zip(1..).collect(),
    };
    let mut html = format!(
        "<section>\n<h2>Products and their functions</h2>\n{}",
        picture.legend()
    );
    let mut products: Vec<_> = instance.product_ids().collect();
    if products.len() <= MOST_OPEN_ROWS {
        return html + &picture.grid(&products) + "</section>\n";
    }
    products.sort_by_key(|&product| Reverse(instance[product].demand));
    let (first, others) = products.split_at(MOST_OPEN_ROWS);
    let demand = |products: &[ProductId]| -> f64 {
        products.iter().map(|&id| instance[id].demand as f64).sum()
    };
    let share = percent(100.0 * demand(first) / demand(&products));
    let caption = format!(
        "These are the {MOST_OPEN_ROWS} products that sell most, with {share} of the demand."
    );
    let shown = &others[..others.len().min(MOST_CELLS / instance.functions().len())];
    let which = if shown.len() < others.len() {
        "next"
    } else {
        "other"
    };
    html += &(html::paragraph("note", &caption) + &picture.grid(first));
    html += &folded(
        &format!("The {which} {}", counted(shown.len(), "product")),
        &picture.grid(shown),
    );
    html + "</section>\n"
}

struct Picture<'a> {
    instance: &'a Instance,
    design: &'a Design,
    numbers: BTreeMap<ModuleId, usize>,
}

impl Picture<'_> {
    /// The marks that the picture has.
    fn legend(&self) -> String {
        let parts = parts(self.instance, self.design);
        let mut legend = format!("{} Module 1 brings this function.", badge(1));
        if parts.iter().any(|part| !part.extra.is_empty()) {
            legend += " <span class=\"badge m0 extra\">+1</span> It is extra: the product did not order it.";
        }
        if parts.iter().any(|part| !part.redundant.is_empty()) {
            legend += " <span class=\"badge m0 twice t1\">1,2</span> It is redundant: two modules bring it.";
        }
        format!("<p class=\"note\">{legend}</p>\n")
    }

    fn grid(&self, products: &[ProductId]) -> String {
        let text = |name: &str| escape(&printable(name));
        let mut html = String::from(
            "<div class=\"frame\"><table class=\"picture\">\n<thead><tr><th>product</th><th class=\"number\">demand</th>",
        );
        for function in self.instance.functions() {
            html += &format!(
                "<th class=\"function\"><span>{}</span></th>",
                text(function)
            );
        }
        html += "</tr></thead>\n<tbody>\n";
        for &id in products {
            let product = &self.instance[id];
            html += &format!(
                "<tr><th scope=\"row\">{}</th><td class=\"number\">{}</td>",
                text(&product.name),
                number(product.demand as f64)
            );
            html.extend(
                (0..self.instance.functions().len()).map(|function| self.cell(id, function)),
            );
            html += "</tr>\n";
        }
        html + "</tbody>\n</table></div>\n"
    }

    fn cell(&self, product: ProductId, function: usize) -> String {
        let bom = self.design.boms[product.0].iter();
        let holders = bom.filter(|&&module| self.instance[module].functions.contains(function));
        let mut numbers: Vec<_> = holders.map(|module| self.numbers[module]).collect();
        numbers.sort_unstable();
        match numbers[..] {
            [] => "<td></td>".into(),
            [only] if self.instance[product].functions.contains(function) => {
                format!("<td class=\"m{}\">{only}</td>", colour(only))
            }
            [only] => format!("<td class=\"m{} extra\">+{only}</td>", colour(only)),
            [first, second, ..] => {
                format!(
                    "<td class=\"m{} twice t{}\">{first},{second}</td>",
                    colour(first),
                    colour(second)
                )
            }
        }
    }
}
