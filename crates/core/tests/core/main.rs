//! The checker, validation, and the reading and writing of instances.

mod checker;
mod damage;
mod dialects;
mod encodings;
mod json;
mod limits;
mod round_trip;
mod support;
mod table_errors;
mod validation;
mod workbooks;
