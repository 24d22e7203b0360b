//! The certificate file, `famopt-certificate/1`. `docs/certificates.md` describes its bytes.

mod read;
mod write;

pub(crate) use read::Reader;
pub use write::Writer;

const FORMAT: &str = "famopt-certificate/1";

// The first byte of each step.
const MODULE: u8 = b'M';
const OFFER: u8 = b'O';
const PAIR: u8 = b'X';
const QUANTITY: u8 = b'Q';
const PRICE: u8 = b'P';
const CLOSE: u8 = b'C';
const CONCEDE: u8 = b'G';
const END: u8 = b'E';
