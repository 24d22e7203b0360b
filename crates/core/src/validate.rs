//! From a [`Draft`] to an [`Instance`], or to the first thing wrong with it.

use std::fmt;

use crate::bom_rules::excluded_by;
use crate::draft::{Draft, ModuleDraft, OfferDraft, ProductDraft, SiteDraft, check_version};
use crate::name_index::NameIndex;
use crate::spec::InstanceSpec;
use crate::{FunctionSet, Instance, Module, Offer, Product, Site, SiteId, did_you_mean, limits};

/// Why a [`Draft`] is no instance.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{place}: {cause}")]
pub struct InvalidInstance {
    /// Where the fault is.
    pub place: Place,
    /// What is wrong there.
    pub cause: String,
}

/// A place in a [`Draft`], shown as a path such as `modules[3].supply[0].workload`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place {
    pub(crate) section: &'static str,
    pub(crate) entry: Option<usize>,
    pub(crate) offer: Option<usize>,
    pub(crate) field: Option<&'static str>,
}

impl Place {
    pub(crate) fn section(section: &'static str) -> Self {
        Self {
            section,
            entry: None,
            offer: None,
            field: None,
        }
    }

    pub(crate) fn entry(section: &'static str, index: usize) -> Self {
        Self {
            entry: Some(index),
            ..Self::section(section)
        }
    }

    pub(crate) fn offer(self, index: usize) -> Self {
        Self {
            offer: Some(index),
            ..self
        }
    }

    pub(crate) fn field(self, field: &'static str) -> Self {
        Self {
            field: Some(field),
            ..self
        }
    }

    pub(crate) fn fault<T>(self, cause: impl Into<String>) -> Result<T> {
        Err(InvalidInstance {
            place: self,
            cause: cause.into(),
        })
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.section)?;
        self.entry.map_or(Ok(()), |entry| write!(f, "[{entry}]"))?;
        self.offer
            .map_or(Ok(()), |offer| write!(f, ".supply[{offer}]"))?;
        self.field.map_or(Ok(()), |field| write!(f, ".{field}"))
    }
}

type Result<T> = std::result::Result<T, InvalidInstance>;

impl TryFrom<InstanceSpec> for Instance {
    type Error = InvalidInstance;

    fn try_from(spec: InstanceSpec) -> Result<Self> {
        check_version(&spec.format)
            .or_else(|cause| Place::section("format").fault(cause.to_string()))?;
        Draft::from(spec).try_into()
    }
}

impl TryFrom<Draft> for Instance {
    type Error = InvalidInstance;

    fn try_from(draft: Draft) -> Result<Self> {
        let functions = Names::new("functions", limits::FUNCTIONS, draft.functions.iter())?;
        let site_names = draft.sites.iter().map(|site| &site.name);
        let sites = Names::new("sites", limits::SITES, site_names)?;
        let product_names = draft.products.iter().map(|product| &product.name);
        Names::new("products", limits::PRODUCTS, product_names)?;
        let module_names = draft.modules.iter().map(|module| &module.name);
        Names::new("modules", limits::MODULES, module_names)?;
        if draft.max_modules == Some(0) {
            return Place::section("max_modules")
                .fault("must be at least 1, not 0; leave it out for no limit");
        }
        let exclusive = exclusive(&draft.exclusive, &functions)?;
        let mut instance = Self {
            max_modules: draft.max_modules,
            never_extra: distinct_functions(&draft.never_extra, &functions, |index| {
                Place::entry("never_extra", index)
            })?,
            rivals: rivals(&exclusive, draft.functions.len()),
            exclusive,
            sites: each("sites", &draft.sites, site)?,
            products: each("products", &draft.products, |place, spec| {
                product(place, spec, &functions)
            })?,
            modules: each("modules", &draft.modules, |place, spec| {
                module(place, spec, &functions, &sites)
            })?,
            functions: draft.functions.clone(),
        };
        for id in instance.module_ids() {
            instance.modules[id.0].excludes = excluded_by(&instance, instance[id].functions);
        }
        Ok(instance)
    }
}

/// Validates products that come with no modules and no sites.
#[cfg(feature = "sheets")]
pub(crate) fn products_alone(functions: &[String], specs: &[ProductDraft]) -> Result<Vec<Product>> {
    let functions = Names::new("functions", limits::FUNCTIONS, functions.iter())?;
    Names::new(
        "products",
        limits::PRODUCTS,
        specs.iter().map(|product| &product.name),
    )?;
    each("products", specs, |place, spec| {
        product(place, spec, &functions)
    })
}

fn exclusive(groups: &[Vec<String>], functions: &Names) -> Result<Vec<FunctionSet>> {
    if groups.len() > limits::EXCLUSIVE_GROUPS {
        return Place::section("exclusive").fault(format!(
            "{} groups are over the limit of {}",
            groups.len(),
            limits::EXCLUSIVE_GROUPS
        ));
    }
    each(
        "exclusive",
        groups,
        |place, names| match distinct_functions(names, functions, |_| place)? {
            group if group.len() >= 2 => Ok(group),
            _ => place.fault("a group needs at least two functions, which exclude each other"),
        },
    )
}

fn rivals(groups: &[FunctionSet], functions: usize) -> Vec<FunctionSet> {
    let mut rivals = vec![FunctionSet::EMPTY; functions];
    for &group in groups {
        for function in group.iter() {
            rivals[function] = rivals[function] | (group - FunctionSet::single(function));
        }
    }
    rivals
}

fn each<S, T>(
    section: &'static str,
    specs: &[S],
    convert: impl Fn(Place, &S) -> Result<T>,
) -> Result<Vec<T>> {
    specs
        .iter()
        .enumerate()
        .map(|(index, spec)| convert(Place::entry(section, index), spec))
        .collect()
}

fn site(place: Place, spec: &SiteDraft) -> Result<Site> {
    let capacity = spec
        .capacity
        .map(|value| number(place.field("capacity"), value))
        .transpose()?;
    Ok(Site {
        name: spec.name.clone(),
        capacity,
        fixed_cost: number(place.field("fixed_cost"), spec.fixed_cost.unwrap_or(0.0))?,
    })
}

fn product(place: Place, spec: &ProductDraft, functions: &Names) -> Result<Product> {
    if !(1..=limits::DEMAND).contains(&spec.demand) {
        let cause = format!(
            "must be a whole number from 1 to {}, not {}",
            limits::DEMAND,
            spec.demand
        );
        return place.field("demand").fault(cause);
    }
    Ok(Product {
        name: spec.name.clone(),
        functions: function_set(place.field("functions"), &spec.functions, functions)?,
        demand: spec.demand,
        max_added: spec.max_added,
        max_extra: spec.max_extra,
        max_redundant: spec.max_redundant,
    })
}

fn module(place: Place, spec: &ModuleDraft, functions: &Names, sites: &Names) -> Result<Module> {
    if let (Some(min), Some(max)) = (spec.min_sites, spec.max_sites)
        && min > max
    {
        return place
            .field("min_sites")
            .fault(format!("{min} is more than max_sites, {max}"));
    }
    let mut supply: Vec<Offer> = Vec::new();
    for (index, offer_spec) in spec.supply.iter().enumerate() {
        let place = place.offer(index);
        let offer = offer(place, offer_spec, sites)?;
        if supply.iter().any(|earlier| earlier.site == offer.site) {
            return place.field("site").fault(format!(
                "{:?} offers {:?} twice",
                offer_spec.site, spec.name
            ));
        }
        supply.push(offer);
    }
    Ok(Module {
        name: spec.name.clone(),
        functions: function_set(place.field("functions"), &spec.functions, functions)?,
        fixed_cost: number(place.field("fixed_cost"), spec.fixed_cost)?,
        unit_cost: number(place.field("unit_cost"), spec.unit_cost)?,
        time: number(place.field("time"), spec.time.unwrap_or(1.0))?,
        min_sites: spec.min_sites,
        max_sites: spec.max_sites,
        supply,
        excludes: FunctionSet::EMPTY,
    })
}

fn offer(place: Place, spec: &OfferDraft, sites: &Names) -> Result<Offer> {
    Ok(Offer {
        site: SiteId(sites.position(place.field("site"), &spec.site)?),
        fixed_cost: number(place.field("fixed_cost"), spec.fixed_cost)?,
        unit_cost: number(place.field("unit_cost"), spec.unit_cost)?,
        workload: number(place.field("workload"), spec.workload.unwrap_or(1.0))?,
        min_share: match spec.min_share.unwrap_or(0.0) {
            share if (0.0..=1.0).contains(&share) => share,
            share => {
                return place
                    .field("min_share")
                    .fault(format!("must be from 0 to 1, not {share}"));
            }
        },
        max_units: match spec.max_units {
            Some(units) => Some(number(place.field("max_units"), units as f64).map(|_| units)?),
            None => None,
        },
    })
}

pub(crate) fn number(place: Place, value: f64) -> Result<f64> {
    if value < 0.0 {
        place.fault(format!("must not be negative, but is {value}"))
    } else if value <= limits::NUMBER {
        Ok(value.abs()) // drops the sign of -0
    } else {
        place.fault(format!(
            "must be a number from 0 to {:e}, not {value:e}",
            limits::NUMBER
        ))
    }
}

fn function_set(place: Place, names: &[String], functions: &Names) -> Result<FunctionSet> {
    if names.is_empty() {
        return place.fault("needs at least one function");
    }
    distinct_functions(names, functions, |_| place)
}

/// The set of `names`, each of which stands at the `place` of its position.
fn distinct_functions(
    names: &[String],
    functions: &Names,
    place: impl Fn(usize) -> Place,
) -> Result<FunctionSet> {
    let mut set = FunctionSet::EMPTY;
    for (index, name) in names.iter().enumerate() {
        let function = functions.position(place(index), name)?;
        if set.contains(function) {
            return place(index).fault(format!("{name:?} is listed twice"));
        }
        set = set | FunctionSet::single(function);
    }
    Ok(set)
}

/// The distinct, non-blank names of one section.
struct Names<'a> {
    section: &'static str,
    index: NameIndex<'a>,
}

impl<'a> Names<'a> {
    fn new(
        section: &'static str,
        limit: usize,
        names: impl ExactSizeIterator<Item = &'a String> + Clone,
    ) -> Result<Self> {
        match names.len() {
            0 => return Place::section(section).fault("is empty; give at least one"),
            count if count > limit => {
                return Place::section(section)
                    .fault(format!("{count} {section} are over the limit of {limit}"));
            }
            _ => {}
        }
        let place = |index| Place {
            field: (section != "functions").then_some("name"),
            ..Place::entry(section, index)
        };
        if let Some(blank) = names.clone().position(|name| name.trim().is_empty()) {
            return place(blank).fault("the name is blank");
        }
        let index = NameIndex::new(names.clone()).or_else(|again| {
            let name = names.clone().nth(again).map_or("", String::as_str);
            place(again).fault(format!("duplicate name {name:?}"))
        })?;
        Ok(Self { section, index })
    }

    fn position(&self, place: Place, name: &str) -> Result<usize> {
        if let Some(position) = self.index.position(name) {
            return Ok(position);
        }
        let kind = self.section.trim_end_matches('s');
        place.fault(format!(
            "unknown {kind} {name:?}{}",
            did_you_mean(name, self.index.names())
        ))
    }
}
