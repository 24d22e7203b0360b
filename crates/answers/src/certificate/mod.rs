//! Writing a certificate of optimality to a file, and judging one.

mod file;
mod verdict;

pub use file::Certificate;
pub use verdict::OnCertificate;
