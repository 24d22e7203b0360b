//! What every search of famopt's own stands on. It imports no search.

pub mod bits;
pub mod bom_graph;
pub mod bom_search;
pub mod clock;
pub mod costs;
pub mod family;
pub mod fits;
pub mod incumbent;
pub mod logs;
pub mod search;
pub mod site_choice;
pub mod sites;
pub mod twins;
pub mod work;
