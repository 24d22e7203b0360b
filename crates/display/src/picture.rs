//! The picture of a design: products against functions, coloured by module.
//!
//! It is a `<table class="picture">` in a `<div class="frame">`, so that it prints with its header
//! on every page. The page of an answer builds it in Rust and a study's viewer in JavaScript, with
//! this markup. Modules are numbered from 1, and module `n` has the colour `(n - 1) % COLOURS`.
//!
//! | for | markup |
//! |---|---|
//! | the heading of a function | `<th class="function"><span>gps</span></th>` |
//! | the name of a product | `<th scope="row">Tourer</th>` |
//! | a function that it lacks | `<td></td>` |
//! | one that module 3 brings | `<td class="m2">3</td>` |
//! | the same, but not ordered | `<td class="m2 extra">+3</td>` |
//! | one that modules 3 and 5 both bring | `<td class="m2 twice t4">3,5</td>` |
//! | module 3 outside the picture | `<span class="badge m2">3</span>` |

/// The colours that [`STYLE`] has. Each cell has its module's number too, so they may repeat.
pub const COLOURS: usize = 12;

/// The style sheet.
pub const STYLE: &str = include_str!("picture.css");
