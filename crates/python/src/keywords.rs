//! The keywords of a call, as the libraries' types. An error names its keyword.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::time::Duration;

use famopt_answers::{StoredDesign, WhatIf};
use famopt_core::limits;
use famopt_runner::SolverChoice;
use famopt_solvers::Settings;
use pyo3::conversion::FromPyObjectOwned;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyMapping, PyString};

use crate::errors::{InputError, exception, of_dictionary};

#[derive(FromPyObject)]
#[pyo3(transparent)]
pub struct Keywords<'py>(Bound<'py, PyDict>);

pub fn refusal(key: &str, cause: impl Display) -> PyErr {
    InputError::new_err(format!("{key}: {cause}"))
}

fn extract<'py, T: FromPyObjectOwned<'py>>(key: &str, value: &Bound<'py, PyAny>) -> PyResult<T> {
    value.extract::<T>().map_err(|error| {
        let (py, error): (_, PyErr) = (value.py(), error.into());
        if error.is_instance_of::<PyTypeError>(py) {
            PyTypeError::new_err(format!("{key}: {}", error.value(py)))
        } else {
            refusal(key, format_args!("{value:?} is out of range"))
        }
    })
}

pub fn parse<T: FromStr<Err: Display>>(key: &str, text: &str) -> PyResult<T> {
    text.parse().map_err(|cause| refusal(key, cause))
}

impl<'py> Keywords<'py> {
    pub fn py(&self) -> Python<'py> {
        self.0.py()
    }

    pub fn get<T: FromPyObjectOwned<'py>>(&self, key: &str) -> PyResult<T> {
        extract(key, &self.0.as_any().get_item(key)?)
    }

    fn given(&self, key: &str) -> PyResult<Option<Bound<'py, PyAny>>> {
        Ok(Some(self.0.as_any().get_item(key)?).filter(|value| !value.is_none()))
    }

    pub fn parsed<T: FromStr<Err: Display>>(&self, key: &str) -> PyResult<T> {
        parse(key, &self.get::<String>(key)?)
    }

    pub fn parsed_if_given<T: FromStr<Err: Display>>(&self, key: &str) -> PyResult<Option<T>> {
        self.given(key)?.map(|_| self.parsed(key)).transpose()
    }

    /// None, one value or several.
    pub fn list<T: FromPyObjectOwned<'py>>(&self, key: &str) -> PyResult<Vec<T>> {
        let Some(value) = self.given(key)? else {
            return Ok(Vec::new());
        };
        match value.try_iter() {
            Ok(items) if !value.is_instance_of::<PyString>() => {
                items.map(|item| extract(key, &item?)).collect()
            }
            _ => Ok(vec![extract(key, &value)?]),
        }
    }

    /// A list that picks from others. The libraries would take an empty one for all of them.
    pub fn selection<T: FromPyObjectOwned<'py>>(&self, key: &str) -> PyResult<Vec<T>> {
        let items = self.list(key)?;
        if items.is_empty() && self.given(key)?.is_some() {
            return Err(refusal(key, "is empty; give None for the default"));
        }
        Ok(items)
    }

    /// A number from 0 to `most`, or None.
    pub fn number(&self, key: &str, most: f64) -> PyResult<Option<f64>> {
        match self.get::<Option<f64>>(key)? {
            Some(value) if !(0.0..=most).contains(&value) => Err(refusal(
                key,
                format_args!("must be a number from 0 to {most}, not {value}"),
            )),
            value => Ok(value.map(f64::abs)),
        }
    }

    pub fn time_limit(&self) -> PyResult<Option<Duration>> {
        let seconds = self.number("time_limit", limits::SECONDS)?;
        Ok(seconds.map(Duration::from_secs_f64))
    }

    pub fn threads(&self) -> PyResult<Option<NonZeroUsize>> {
        self.get("threads")
    }

    /// With the time limit, and all cores unless the threads are given.
    pub fn settings(&self) -> PyResult<Settings> {
        let mut settings = Settings::default();
        settings.time_limit = self.time_limit()?;
        settings.threads = self.threads()?.unwrap_or_else(Settings::all_cores);
        Ok(settings)
    }

    /// A solver's own options, with each value as the command line would have it.
    pub fn options(&self) -> PyResult<BTreeMap<String, String>> {
        let Some(options) = self.given("options")? else {
            return Ok(BTreeMap::new());
        };
        let options = options.cast::<PyMapping>().map_err(|_| {
            PyTypeError::new_err("options: expected a dictionary, such as {'tabu': False}")
        })?;
        let entry = |item: Bound<'py, PyAny>| {
            let (key, value): (String, Bound<PyAny>) = extract("options", &item)?;
            let text = match value.extract::<bool>() {
                Ok(truth) => truth.to_string(),
                Err(_) => value.str()?.to_string(),
            };
            Ok((key, text))
        };
        options.items()?.into_iter().map(entry).collect()
    }

    pub fn solver(&self) -> PyResult<SolverChoice> {
        Ok(SolverChoice {
            name: self.get("solver")?,
            solvers_from: self.get("solvers_from")?,
            seed: self.get("seed")?,
            iterations: self.get("iterations")?,
            parameters: self.options()?,
            program: self.get("program")?,
        })
    }

    /// A design, which comes as the bytes of its JSON or as a path.
    pub fn design(&self, key: &str) -> PyResult<Option<StoredDesign>> {
        let Some(value) = self.given(key)? else {
            return Ok(None);
        };
        let design = match value.cast::<PyBytes>() {
            Ok(json) => {
                StoredDesign::parse(Path::new(key), &String::from_utf8_lossy(json.as_bytes()))
                    .map_err(of_dictionary)
            }
            Err(_) => StoredDesign::read(&extract::<PathBuf>(key, &value)?),
        };
        design.map(Some).map_err(exception)
    }

    pub fn what_if(&self) -> PyResult<WhatIf> {
        let mut what_if = WhatIf::default();
        what_if.max_modules = self.get("max_modules")?;
        what_if.without_modules = self.list("without_module")?;
        what_if.without_sites = self.list("without_site")?;
        what_if.demand = self.get("demand")?;
        what_if.keep = self.design("keep")?;
        Ok(what_if)
    }
}
