//! The files that an experiment names: `instances`, and the tables of `products_from`.
//!
//! Results and Slurm submissions keep copies of them, so the same experiment can be read from
//! either place.

mod patterns;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use famopt_core::Instance;
use famopt_core::files::{
    InputError, ProductTable, instance_to_json, read_instance, read_instance_with_warnings,
    read_products, read_text,
};
use famopt_core::spec::ProductSpec;
use famopt_results::{InputList, InstanceFile, ProductsFile};

use super::rules::{Fault, fault};
use crate::text::{digest, instance_digest};

/// Where the inputs are read from.
#[derive(Clone, Copy)]
pub(crate) enum Origin<'a> {
    /// The user's files, relative to this folder.
    Files(&'a Path),
    /// The copies in this folder.
    Copies(&'a Path, &'a InputList),
}

/// What was read, in the order of `list`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Inputs {
    pub list: InputList,
    instances: Vec<Arc<Instance>>,
    products: Vec<Vec<ProductSpec>>,
    /// What the readers passed over or guessed.
    pub warnings: Vec<String>,
}

impl Inputs {
    /// Reads the instances that `patterns` name.
    pub(super) fn read_instances(
        &mut self,
        patterns: &[String],
        origin: Origin,
    ) -> Result<(), Fault> {
        match origin {
            Origin::Files(folder) => {
                for found in patterns::expand(patterns, folder)? {
                    let (instance, warnings) = read_instance_with_warnings(&found.file)
                        .or_else(|error| fault(&found.place, error))?;
                    self.warnings
                        .extend(warnings.iter().map(ToString::to_string));
                    let path = found
                        .file
                        .strip_prefix(folder)
                        .unwrap_or(&found.file)
                        .display()
                        .to_string();
                    let digest = instance_digest(&instance);
                    self.list.instances.push(InstanceFile {
                        name: found.name,
                        path,
                        digest,
                    });
                    self.instances.push(instance.into());
                }
            }
            Origin::Copies(folder, list) => {
                for file in &list.instances {
                    let copy = folder.join(file.copy());
                    let instance =
                        read_instance(&copy).or_else(|error| fault("instances", error))?;
                    check_copy(&copy, &instance_digest(&instance), &file.digest)
                        .or_else(|error| fault("instances", error))?;
                    self.list.instances.push(file.clone());
                    self.instances.push(instance.into());
                }
            }
        }
        if self.instances.is_empty() {
            fault("instances", "must not be empty")
        } else {
            Ok(())
        }
    }

    /// The products of the table at `path`, which is read only once however many variants name it.
    pub(super) fn products(
        &mut self,
        path: &str,
        origin: Origin,
    ) -> Result<Vec<ProductSpec>, InputError> {
        let position = |list: &InputList| list.products.iter().position(|file| file.path == path);
        if let Some(index) = position(&self.list) {
            return Ok(self.products[index].clone());
        }
        let products = match origin {
            Origin::Files(folder) => {
                let (table, warnings) = read_products(&folder.join(path))?;
                self.warnings
                    .extend(warnings.iter().map(ToString::to_string));
                product_specs(&table)
            }
            Origin::Copies(folder, list) => {
                let absent =
                    || InputError::new(folder, format_args!("there is no copy of {path:?}"));
                let index = position(list).ok_or_else(absent)?;
                let copy = folder.join(ProductsFile::copy(index));
                let products: Vec<ProductSpec> = serde_json::from_str(&read_text(&copy)?)
                    .map_err(|error| InputError::new(&copy, error))?;
                check_copy(&copy, &digest(&products), &list.products[index].digest)?;
                products
            }
        };
        self.list.products.push(ProductsFile {
            path: path.into(),
            digest: digest(&products),
        });
        self.products.push(products.clone());
        Ok(products)
    }

    pub fn instance(&self, name: &str) -> Option<&Instance> {
        let index = self
            .list
            .instances
            .iter()
            .position(|file| file.name == name)?;
        Some(&self.instances[index])
    }

    /// Each copy's path within its folder, and its text.
    pub fn copies(&self) -> impl Iterator<Item = (PathBuf, String)> {
        let instances = self
            .instances
            .iter()
            .map(|instance| instance_to_json(instance));
        let products = self.products.iter().map(|products| {
            serde_json::to_string_pretty(products).expect("a product has only text keys") + "\n"
        });
        self.list.copies().zip(instances.chain(products))
    }
}

fn check_copy(copy: &Path, digest: &str, expected: &str) -> Result<(), InputError> {
    if digest == expected {
        Ok(())
    } else {
        Err(InputError::new(
            copy,
            "this copy has been changed since famopt wrote it",
        ))
    }
}

fn product_specs(table: &ProductTable) -> Vec<ProductSpec> {
    let specs = table.products.iter().map(|product| ProductSpec {
        name: product.name.clone(),
        functions: product
            .functions
            .iter()
            .map(|function| table.functions[function].clone())
            .collect(),
        demand: product.demand,
        max_added: product.max_added,
        max_extra: product.max_extra,
        max_redundant: product.max_redundant,
    });
    specs.collect()
}
