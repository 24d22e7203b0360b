//! What every search of famopt's own stands on. It imports no search.

pub mod best;
pub mod bits;
pub mod bom_search;
pub mod clock;
pub mod family;
pub mod incumbent;
pub mod sites;
pub mod twins;
pub mod work;
