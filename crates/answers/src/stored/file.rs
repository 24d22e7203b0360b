//! A design in JSON, which a person may have edited or another program written.

use std::collections::BTreeMap;
use std::fmt;
use std::marker::PhantomData;

use famopt_core::NamedDesign;
use serde::de::{Error, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};

/// An answer, or its `design` alone. The other fields of an answer are not needed.
#[derive(Deserialize)]
#[serde(expecting = "an answer, as `solve --json` prints it")]
struct File {
    cost: Option<f64>,
    design: Option<Box<File>>,
    boms: Option<ByName<Vec<String>>>,
    production: Option<ByName<ByName<Units>>>,
}

/// The design and the cost that the file states, or why there is no design.
pub(super) fn parse(text: &str) -> Result<(NamedDesign, Option<f64>), String> {
    let mut file: File = serde_json::from_str(text)
        .map_err(|error| format!("this is no design in JSON: {error}"))?;
    let cost = file.cost;
    if let Some(design) = file.design {
        file = *design;
    }
    let (Some(ByName(boms)), Some(ByName(plans))) = (file.boms, file.production) else {
        return Err(
            "there is no design here: give the JSON of a solve that found one, or its \
                    `design` alone, with `boms` and `production`"
                .into(),
        );
    };
    let production = plans.into_iter().map(|(module, ByName(plan))| {
        let plan = plan.into_iter().map(|(site, Units(units))| (site, units));
        (module, plan.collect())
    });
    let production = production.collect();
    Ok((NamedDesign { boms, production }, cost))
}

/// A whole number, which a MILP solver's script may well write as 400.0.
#[derive(Deserialize)]
#[serde(try_from = "f64")]
struct Units(u64);

impl TryFrom<f64> for Units {
    type Error = String;

    fn try_from(units: f64) -> Result<Self, String> {
        let whole = units as u64;
        if whole as f64 == units {
            Ok(Self(whole))
        } else {
            Err(format!(
                "units must be a whole number of at least 0, not {units}"
            ))
        }
    }
}

/// An object that has each name once. A plain map would keep the last of two in silence.
struct ByName<T>(BTreeMap<String, T>);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for ByName<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Entries(PhantomData))
    }
}

struct Entries<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for Entries<T> {
    type Value = ByName<T>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object whose keys are names")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<ByName<T>, A::Error> {
        let mut map = BTreeMap::new();
        while let Some(name) = entries.next_key::<String>()? {
            if map.contains_key(&name) {
                return Err(A::Error::custom(format_args!("{name:?} is there twice")));
            }
            map.insert(name, entries.next_value()?);
        }
        Ok(ByName(map))
    }
}
