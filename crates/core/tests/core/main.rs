//! The checker, validation, and the reading and writing of instances.

mod checker;
mod damage;
mod dialects;
mod encodings;
mod function_names;
mod json;
mod libreoffice;
mod limits;
mod notations;
mod ordinary_forms;
mod passed_over;
mod products_alone;
mod round_trip;
mod rule_tables;
mod support;
mod table_errors;
mod units;
mod validation;
mod withdrawn;
mod workbooks;
