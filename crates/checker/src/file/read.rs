//! Reads a certificate as a stream. No count in it is believed beyond what the instance allows.

use std::collections::BTreeMap;
use std::io::{self, BufRead, BufReader, ErrorKind, Read};

use famopt_core::files::{WrongFormat, check_format};
use famopt_core::{Design, Instance, ModuleId, SiteId};
use flate2::bufread::MultiGzDecoder;

use super::{CLOSE, CONCEDE, END, FORMAT, MODULE, OFFER, PAIR, PRICE, QUANTITY};
use crate::node::MOST_PAIRS;
use crate::{Branch, Fault, Markup, Prices, Step};

const MOST_QUANTITY_PRICES: usize = 1 << 16;
const LONGEST_FIRST_LINE: u64 = 64;
const FIRST_BYTE_OF_GZIP: u8 = 0x1f;

pub(crate) struct Reader<'a> {
    instance: &'a Instance,
    bytes: BufReader<Box<dyn Read + 'a>>,
    steps: u64,
    /// The nodes that the steps so far leave to close.
    nodes: u64,
}

impl<'a> Reader<'a> {
    /// Reads up to the first step, and returns the goal and the design.
    pub fn open(
        instance: &'a Instance,
        file: impl Read + 'a,
    ) -> Result<(Self, f64, Option<Design>), Fault> {
        let foreign = |cause: String| Fault::File(format!("it is no certificate: {cause}"));
        let mut bytes = BufReader::new(unpacked(file).map_err(|error| foreign(explain(&error)))?);
        let mut line = Vec::new();
        let first_line = bytes
            .by_ref()
            .take(LONGEST_FIRST_LINE)
            .read_until(b'\n', &mut line);
        first_line.map_err(|error| foreign(explain(&error)))?;
        check_format(String::from_utf8_lossy(&line).trim_end(), FORMAT).map_err(
            |wrong| match wrong {
                WrongFormat::Newer { .. } => Fault::File(wrong.to_string()),
                _ if line.is_empty() => foreign("the file is empty".into()),
                _ => foreign(format!(
                    "it does not start with {FORMAT}, as those of `solve --certificate` do"
                )),
            },
        )?;
        let mut reader = Self {
            instance,
            bytes,
            steps: 0,
            nodes: 1,
        };
        let header = reader.real().and_then(|goal| Ok((goal, reader.design()?)));
        let (goal, design) = header
            .map_err(|error| Fault::File(format!("its header fails: {}", explain(&error))))?;
        Ok((reader, goal, design))
    }

    /// The next step, or `None` at the end of a file that is whole.
    pub fn step(&mut self) -> Result<Option<Step>, Fault> {
        self.steps += 1;
        self.next().map_err(|error| Fault::Step {
            number: self.steps,
            cause: explain(&error),
        })
    }

    fn next(&mut self) -> io::Result<Option<Step>> {
        let step = match self.byte()? {
            END if self.bytes.fill_buf()?.is_empty() => return Ok(None),
            END => return Err(io::Error::other("the file goes on after its end")),
            _ if self.nodes == 0 => return Err(io::Error::other("the proof is already complete")),
            MODULE => Step::Branch(Branch::Module {
                module: self.position()?,
            }),
            OFFER => Step::Branch(Branch::Offer {
                module: self.position()?,
                offer: self.position()?,
            }),
            PAIR => Step::Branch(Branch::Pair {
                module: self.position()?,
                product: self.position()?,
            }),
            QUANTITY => Step::Branch(Branch::Quantity {
                module: self.position()?,
                offer: self.position()?,
                units: self.whole()?,
            }),
            PRICE => Step::Price(self.prices()?),
            CLOSE => Step::Close,
            CONCEDE => Step::Concede(self.real()?),
            kind => {
                return Err(io::Error::other(format!(
                    "no step starts with the byte {kind}"
                )));
            }
        };
        self.nodes = self.nodes + u64::from(matches!(step, Step::Branch(_)))
            - u64::from(step == Step::Close);
        Ok(Some(step))
    }

    fn design(&mut self) -> io::Result<Option<Design>> {
        let instance = self.instance;
        let boms = self.list(instance.products().len(), |reader| {
            reader.list(2 * instance.functions().len(), |reader| {
                reader.position().map(ModuleId)
            })
        })?;
        let production = self.list(instance.modules().len(), |reader| {
            let module = ModuleId(reader.position()?);
            let plan = reader.list(instance.sites().len(), |reader| {
                Ok((SiteId(reader.position()?), reader.whole()?))
            })?;
            Ok((module, BTreeMap::from_iter(plan)))
        })?;
        Ok((!boms.is_empty()).then(|| Design {
            boms,
            production: BTreeMap::from_iter(production),
        }))
    }

    fn prices(&mut self) -> io::Result<Prices> {
        let capacity = self.list(self.instance.sites().len(), Self::real)?;
        let quantity = self.list(MOST_QUANTITY_PRICES, Self::real)?;
        let tick = self.real()?;
        let products = self.instance.products().len();
        let (pairs, mut next) = (products * self.instance.modules().len(), 0);
        let markups = self.list(pairs.min(MOST_PAIRS), |reader| {
            let pair = next + reader.below(pairs - next)?;
            next = pair + 1;
            Ok(Markup {
                module: (pair / products) as u32,
                product: (pair % products) as u32,
                ticks: reader.position()? as u32,
            })
        })?;
        Ok(Prices {
            capacity,
            quantity,
            tick,
            markups,
        })
    }

    fn list<T>(
        &mut self,
        most: usize,
        mut item: impl FnMut(&mut Self) -> io::Result<T>,
    ) -> io::Result<Vec<T>> {
        (0..self.below(most + 1)?).map(|_| item(self)).collect()
    }

    fn position(&mut self) -> io::Result<usize> {
        self.below(u32::MAX as usize)
    }

    fn below(&mut self, end: usize) -> io::Result<usize> {
        let number = usize::try_from(self.whole()?)
            .ok()
            .filter(|&number| number < end);
        number
            .ok_or_else(|| io::Error::other("a count or a position is too large for this instance"))
    }

    /// Seven bits a byte, lowest first. The last byte is the one without its top bit.
    fn whole(&mut self) -> io::Result<u64> {
        let mut number = 0;
        for shift in (0..63).step_by(7) {
            let byte = self.byte()?;
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(number);
            }
        }
        Err(io::Error::other("a number is too long"))
    }

    fn real(&mut self) -> io::Result<f64> {
        self.array().map(f64::from_le_bytes)
    }

    fn byte(&mut self) -> io::Result<u8> {
        self.array().map(|[byte]| byte)
    }

    fn array<const N: usize>(&mut self) -> io::Result<[u8; N]> {
        let mut bytes = [0; N];
        self.bytes.read_exact(&mut bytes).map(|()| bytes)
    }
}

/// What `file` holds, whether or not someone has unpacked it, as browsers do.
fn unpacked<'a>(file: impl Read + 'a) -> io::Result<Box<dyn Read + 'a>> {
    let mut file = BufReader::new(file);
    let is_packed = file.fill_buf()?.first() == Some(&FIRST_BYTE_OF_GZIP);
    Ok(if is_packed {
        Box::new(MultiGzDecoder::new(file))
    } else {
        Box::new(file)
    })
}

fn explain(error: &io::Error) -> String {
    if error.kind() == ErrorKind::UnexpectedEof {
        "the file is cut off".into()
    } else {
        error.to_string()
    }
}
