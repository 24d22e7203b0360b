//! Writes a certificate as a stream. Nothing that is proved depends on this file.

use std::io::{self, Write};

use famopt_core::{Design, Instance};
use flate2::Compression;
use flate2::write::GzEncoder;

use super::{CLOSE, CONCEDE, END, FORMAT, MODULE, OFFER, PAIR, PRICE, QUANTITY};
use crate::{Branch, Step};

/// A certificate that is being written. It is whole only after [`Self::finish`].
pub struct Writer<W: Write> {
    file: GzEncoder<W>,
    products: u64,
}

impl<W: Write> Writer<W> {
    /// Writes the header.
    pub fn new(
        file: W,
        instance: &Instance,
        goal: f64,
        design: Option<&Design>,
    ) -> io::Result<Self> {
        let mut bytes = Bytes(format!("{FORMAT}\n").into_bytes());
        bytes.real(goal);
        let Design { boms, production } = design.cloned().unwrap_or_default();
        bytes.wholes([boms.len()]);
        for bom in boms {
            bytes
                .wholes([bom.len()])
                .wholes(bom.iter().map(|module| module.0));
        }
        bytes.wholes([production.len()]);
        for (module, plan) in production {
            bytes.wholes([module.0, plan.len()]);
            for (site, units) in plan {
                bytes.wholes([site.0]).whole(units);
            }
        }
        let mut file = GzEncoder::new(file, Compression::fast());
        file.write_all(&bytes.0)?;
        Ok(Self {
            file,
            products: instance.products().len() as u64,
        })
    }

    /// Adds a step.
    pub fn write(&mut self, step: &Step) -> io::Result<()> {
        let mut bytes = Bytes(Vec::new());
        match *step {
            Step::Branch(Branch::Module { module }) => bytes.kind(MODULE).wholes([module]),
            Step::Branch(Branch::Offer { module, offer }) => {
                bytes.kind(OFFER).wholes([module, offer])
            }
            Step::Branch(Branch::Pair { module, product }) => {
                bytes.kind(PAIR).wholes([module, product])
            }
            Step::Branch(Branch::Quantity {
                module,
                offer,
                units,
            }) => bytes.kind(QUANTITY).wholes([module, offer]).whole(units),
            Step::Price(ref prices) => {
                bytes
                    .kind(PRICE)
                    .reals(&prices.capacity)
                    .reals(&prices.quantity)
                    .real(prices.tick);
                let mut next = 0;
                prices.markups.iter().try_fold(
                    bytes.wholes([prices.markups.len()]),
                    |bytes, markup| {
                        let pair =
                            u64::from(markup.module) * self.products + u64::from(markup.product);
                        let skipped = pair.checked_sub(std::mem::replace(&mut next, pair + 1));
                        let skipped = skipped
                            .ok_or_else(|| io::Error::other("the markups are not in order"))?;
                        io::Result::Ok(bytes.whole(skipped).whole(markup.ticks.into()))
                    },
                )?
            }
            Step::Close => bytes.kind(CLOSE),
            Step::Concede(goal) => bytes.kind(CONCEDE).real(goal),
        };
        self.file.write_all(&bytes.0)
    }

    /// Ends the certificate, and hands back the file.
    pub fn finish(mut self) -> io::Result<W> {
        self.file.write_all(&[END])?;
        self.file.finish()
    }
}

struct Bytes(Vec<u8>);

impl Bytes {
    fn kind(&mut self, kind: u8) -> &mut Self {
        self.0.push(kind);
        self
    }

    fn whole(&mut self, mut number: u64) -> &mut Self {
        while number >= 0x80 {
            self.0.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.0.push(number as u8);
        self
    }

    fn wholes(&mut self, numbers: impl IntoIterator<Item = usize>) -> &mut Self {
        numbers
            .into_iter()
            .fold(self, |bytes, number| bytes.whole(number as u64))
    }

    fn real(&mut self, number: f64) -> &mut Self {
        self.0.extend(number.to_le_bytes());
        self
    }

    fn reals(&mut self, numbers: &[f64]) -> &mut Self {
        numbers
            .iter()
            .fold(self.wholes([numbers.len()]), |bytes, &number| {
                bytes.real(number)
            })
    }
}
