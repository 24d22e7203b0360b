//! What every search of famopt's own stands on. It imports no search.

pub mod bits;
pub mod bom_search;
pub mod clock;
pub mod costs;
pub mod family;
pub mod incumbent;
pub mod search;
pub mod sites;
pub mod twins;
pub mod work;
