//! The modules that every argument starts from.

use super::search::{Budget, Part, Search};
use crate::bom_rules::Rules;
use crate::sourcing_rules::can_be_made;
use crate::{FunctionSet, Instance, Module, Problem, ProductId};

/// The modules that can be made at all. The arguments know a module by its position here.
pub(super) struct Catalogue<'a> {
    pub instance: &'a Instance,
    pub modules: Vec<&'a Module>,
}

impl<'a> Catalogue<'a> {
    pub fn of(instance: &'a Instance) -> Self {
        let modules = instance.modules().iter();
        Self {
            instance,
            modules: modules.filter(|module| can_be_made(module)).collect(),
        }
    }

    /// The search for the lightest BOM of `product`, or `None` once the budget is spent.
    pub fn search(
        &self,
        problem: &Problem,
        product: ProductId,
        weight: impl Fn(usize, &Module) -> f64,
        budget: &mut Budget,
    ) -> Option<Search> {
        let rules = Rules::new(problem, product);
        let parts = self.modules.iter().enumerate().map(|(index, module)| Part {
            module: index,
            addition: rules.addition_of(module),
            weight: weight(index, module),
        });
        Search::new(rules, parts, budget)
    }

    /// The positions of the modules that have `function`.
    pub fn holders(&self, function: usize) -> impl Iterator<Item = usize> {
        (0..self.modules.len()).filter(move |&at| self.modules[at].functions.contains(function))
    }

    pub fn module_names(&self, positions: &[usize]) -> Vec<String> {
        let modules = positions.iter().map(|&at| self.modules[at]);
        modules.map(|module| module.name.clone()).collect()
    }

    pub fn function_name(&self, function: usize) -> String {
        self.instance.functions()[function].clone()
    }

    pub fn function_names(&self, functions: FunctionSet) -> Vec<String> {
        functions.iter().map(|f| self.function_name(f)).collect()
    }
}
