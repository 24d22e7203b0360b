//! Numbers, tables and pages as famopt shows them to a reader.
//!
//! The answer to one problem and the report of a study share this crate, so that the first needs
//! none of the libraries of the second. It is there for famopt's own crates, and is no stable API.

#[doc(hidden)]
pub mod escape;
#[doc(hidden)]
pub mod html;
#[doc(hidden)]
pub mod picture;
#[doc(hidden)]
pub mod table;
#[doc(hidden)]
pub mod text;
