//! The answer to one problem, as text, JSON, tables and a page.

mod answer;
#[doc(hidden)]
pub mod display;
mod out;
mod page;
#[doc(hidden)]
pub mod paths;
pub mod sweep;
mod text;

#[doc(hidden)]
pub use answer::Answer;
#[doc(hidden)]
pub use out::Out;
