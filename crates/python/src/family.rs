//! A family, and the ways to get one.

use std::path::{self, PathBuf};

use famopt_answers::FamilyOut;
use famopt_core::Instance;
use famopt_core::files::{
    Warning, instance_from_grids, instance_from_json, instance_to_json, instance_to_tables,
};
use famopt_runner::Experiment;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::call::{Reply, interruptible};
use crate::errors::{exception, of_dictionary};
use crate::keywords::Keywords;
use crate::tables::{self, Rows};

/// What a `famopt.Instance` holds.
#[pyclass(frozen, module = "famopt._native")]
pub struct Family {
    pub family: famopt_answers::Family,
    /// Where it was read from, which no answer may replace.
    pub path: Option<PathBuf>,
}

impl Family {
    pub fn in_memory(name: String, (instance, warnings): (Instance, Vec<Warning>)) -> Self {
        Self {
            family: famopt_answers::Family::new(name, instance).with_warnings(warnings),
            path: None,
        }
    }

    /// The family under the what-ifs among `keywords`.
    pub fn supposing(&self, keywords: &Keywords) -> PyResult<famopt_answers::Family> {
        self.family.what_if(&keywords.what_if()?).map_err(exception)
    }
}

#[pymethods]
impl Family {
    /// Takes what `__reduce__` gives, for pickling.
    #[new]
    fn new(
        name: String,
        json: &str,
        warnings: Vec<String>,
        path: Option<PathBuf>,
    ) -> PyResult<Self> {
        let (instance, _) = instance_from_json(&name, json).map_err(exception)?;
        let family = famopt_answers::Family::new(name, instance).with_warnings(warnings);
        Ok(Self { family, path })
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let state = (self.name(), self.json(), self.family.warnings(), &self.path);
        (py.get_type::<Self>(), state).into_pyobject(py)
    }

    fn name(&self) -> &str {
        self.family.name()
    }

    fn totals(&self) -> String {
        self.family.what_was_read()
    }

    fn json(&self) -> String {
        instance_to_json(self.family.instance())
    }

    fn tables(&self) -> Vec<Rows> {
        let tables = instance_to_tables(self.family.instance()).into_iter();
        let written = tables.map(|mut table| {
            table.rows = tables::map_cells(table.rows, |cell| cell.as_written());
            tables::rows(table)
        });
        written.collect()
    }

    fn write(&self, py: Python, path: PathBuf, force: bool) -> PyResult<()> {
        let instance = self.family.instance();
        let out = FamilyOut::new(&path, instance, force).map_err(exception)?;
        Ok(py.detach(|| out.write(instance))?)
    }
}

/// Replies with the family that `read` gives, and with the reader's warnings.
fn reading(
    py: Python,
    read: impl FnOnce() -> anyhow::Result<Family> + Send + 'static,
) -> PyResult<Reply<Family>> {
    interruptible(py, |call| {
        let family = read()?;
        call.warnings.extend_from_slice(family.family.warnings());
        Ok(family)
    })
}

#[pyfunction]
pub fn read(py: Python, path: PathBuf) -> PyResult<Reply<Family>> {
    reading(py, move || {
        Ok(Family {
            family: famopt_answers::Family::read(&path)?,
            path: Some(path::absolute(path)?),
        })
    })
}

#[pyfunction]
pub fn from_json(py: Python, name: String, json: String) -> PyResult<Reply<Family>> {
    reading(py, move || {
        let read = instance_from_json(&name, &json).map_err(of_dictionary)?;
        Ok(Family::in_memory(name, read))
    })
}

#[pyfunction]
pub fn from_tables(py: Python, name: String, tables: Vec<Rows>) -> PyResult<Reply<Family>> {
    reading(py, || {
        let read = instance_from_grids(&tables::grids(tables))?;
        Ok(Family::in_memory(name, read))
    })
}

#[pyfunction]
pub fn generate(keywords: Keywords) -> PyResult<Reply<Family>> {
    let path: PathBuf = keywords.get("experiment")?;
    let variant: Option<String> = keywords.get("variant")?;
    let config: String = keywords.get("config")?;
    let replicate = keywords.get("replicate")?;
    interruptible(keywords.py(), move |call| {
        let experiment = Experiment::load(&path)?;
        call.warnings.extend_from_slice(experiment.warnings());
        let instance = experiment.instance(variant.as_deref(), &config, replicate)?;
        Ok(Family::in_memory(config, (instance, Vec::new())))
    })
}
