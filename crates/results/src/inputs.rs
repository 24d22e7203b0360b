//! The files that an experiment names, of which results keep copies.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

/// The files that were read.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct InputList {
    /// The user's instances, in place of generated families.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub instances: Vec<InstanceFile>,
    /// The tables of `products_from`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub products: Vec<ProductsFile>,
}

/// An instance of the user's.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct InstanceFile {
    /// The `config` of its rows.
    pub name: String,
    /// Relative to the experiment.
    pub path: String,
    /// Of the instance as it was read, so the same for any way of saving it.
    pub digest: String,
}

/// A table of products.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ProductsFile {
    /// The value of `products_from`.
    pub path: String,
    /// Of the products as they were read.
    pub digest: String,
}

impl InputList {
    /// Where the copies lie within their folder: the instances, then the products.
    pub fn copies(&self) -> impl Iterator<Item = PathBuf> {
        self.instances
            .iter()
            .map(InstanceFile::copy)
            .chain((0..self.products.len()).map(ProductsFile::copy))
    }
}

impl InstanceFile {
    /// Where its copy lies within its folder.
    pub fn copy(&self) -> PathBuf {
        // A name comes from a manifest too, and must not lead out of the folder whatever that says.
        Path::new("instances").join(format!("{}.json", self.name.replace(['/', '\\'], "_")))
    }
}

impl ProductsFile {
    /// Where the copy of the table at `index` in the list lies within its folder.
    pub fn copy(index: usize) -> PathBuf {
        Path::new("products").join(format!("{}.json", index + 1))
    }
}
