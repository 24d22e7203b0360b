use std::ops::Index;

use crate::FunctionSet;

/// A product family with its catalogue of modules and its sites, known to be valid.
///
/// Make one from a [`Draft`](crate::draft::Draft) with `try_from`, or read one with
/// [`files::read_instance`](crate::files::read_instance).
#[derive(Clone, Debug, PartialEq)]
pub struct Instance {
    pub(crate) functions: Vec<String>,
    pub(crate) max_modules: Option<u32>,
    pub(crate) never_extra: FunctionSet,
    pub(crate) exclusive: Vec<FunctionSet>,
    /// For each function, the others of its exclusive groups.
    pub(crate) rivals: Vec<FunctionSet>,
    pub(crate) sites: Vec<Site>,
    pub(crate) products: Vec<Product>,
    pub(crate) modules: Vec<Module>,
}

/// A factory.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Site {
    /// Unique among sites.
    pub name: String,
    /// The most workload that it can take, W_l in (6); `None` for no limit.
    pub capacity: Option<f64>,
    /// Paid once if it is chosen for any module, even to make none. It counts as fixed production
    /// cost.
    pub fixed_cost: f64,
}

/// Something that customers order.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Product {
    /// Unique among products.
    pub name: String,
    /// The functions that it must have; never empty.
    pub functions: FunctionSet,
    /// Units ordered, D_i; at least 1.
    pub demand: u64,
    /// The most extra and redundant functions together, (13) and (17).
    pub max_added: Option<u32>,
    /// The most functions that were not ordered, (19).
    pub max_extra: Option<u32>,
    /// The most ordered functions that come twice, (18).
    pub max_redundant: Option<u32>,
}

/// A pre-assembled set of functions.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Module {
    /// Unique among modules.
    pub name: String,
    /// The functions that it brings; never empty.
    pub functions: FunctionSet,
    /// Paid once at assembly if any product uses it, F^A_j.
    pub fixed_cost: f64,
    /// Paid at assembly for each unit, V^A_j.
    pub unit_cost: f64,
    /// The time to assemble it into a product, t_j.
    pub time: f64,
    /// The fewest sites that make it if it is used, (21).
    pub min_sites: Option<u32>,
    /// The most sites that make it, (20).
    pub max_sites: Option<u32>,
    /// The sites that can make it, each at most once.
    pub supply: Vec<Offer>,
    /// The rivals of its functions, kept here for the [searches](crate::bom_rules).
    pub(crate) excludes: FunctionSet,
}

/// The terms on which one site makes one module.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Offer {
    /// Where.
    pub site: SiteId,
    /// Paid once if the site is chosen, F^P_jl.
    pub fixed_cost: f64,
    /// Paid for each unit, V^P_jl.
    pub unit_cost: f64,
    /// Capacity taken by each unit, W_jl.
    pub workload: f64,
    /// The least part of the module's requirement that the site makes if it is chosen, (22).
    pub min_share: f64,
    /// The most units of the module that the site makes; `None` for no limit.
    pub max_units: Option<u64>,
}

impl Instance {
    /// The names of the functions.
    pub fn functions(&self) -> &[String] {
        &self.functions
    }

    /// The most different modules that a design uses; at least 1, or `None` for no limit.
    pub fn max_modules(&self) -> Option<u32> {
        self.max_modules
    }

    /// The functions that no product is given unless it ordered them.
    pub fn never_extra(&self) -> FunctionSet {
        self.never_extra
    }

    /// Groups of two functions or more, which may overlap. A product holds at most one function of
    /// each group.
    pub fn exclusive(&self) -> &[FunctionSet] {
        &self.exclusive
    }
}

impl Module {
    /// The offer of `site`, if it makes one.
    pub fn offer(&self, site: SiteId) -> Option<&Offer> {
        self.supply.iter().find(|offer| offer.site == site)
    }
}

macro_rules! indexed {
    ($id:ident, $item:ident, $list:ident, $ids:ident) => {
        #[doc = concat!("A position in [`Instance::", stringify!($list), "`].")]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $id(pub usize);

        impl Index<$id> for Instance {
            type Output = $item;
            fn index(&self, id: $id) -> &$item {
                &self.$list[id.0]
            }
        }

        impl Instance {
            #[doc = concat!("The ", stringify!($list), ", in the order given.")]
            pub fn $list(&self) -> &[$item] {
                &self.$list
            }

            #[doc = concat!("The ids of the ", stringify!($list), ".")]
            pub fn $ids(&self) -> impl ExactSizeIterator<Item = $id> + Clone + use<> {
                (0..self.$list.len()).map($id)
            }
        }
    };
}

indexed!(SiteId, Site, sites, site_ids);
indexed!(ProductId, Product, products, product_ids);
indexed!(ModuleId, Module, modules, module_ids);
