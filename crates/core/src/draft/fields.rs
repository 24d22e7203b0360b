//! How serde reads the fields of a [`Draft`](super::Draft) that need care.

use std::fmt;
use std::marker::PhantomData;

use serde::de::{Deserialize, Deserializer, Error, SeqAccess, Visitor};

use crate::whole::whole_number;

/// A whole number however it is spelt: tools that know only floats write 400 as `400.0` or `4e2`.
pub(crate) fn whole<'de, D: Deserializer<'de>, T: TryFrom<u64>>(reader: D) -> Result<T, D::Error> {
    whole_number(f64::deserialize(reader)?).map_err(D::Error::custom)
}

pub(crate) fn optional_whole<'de, D: Deserializer<'de>, T: TryFrom<u64>>(
    reader: D,
) -> Result<Option<T>, D::Error> {
    Option::deserialize(reader)?
        .map(whole_number)
        .transpose()
        .map_err(D::Error::custom)
}

/// A list that is given up as soon as it passes `LIMIT`, and so cannot fill the memory.
pub(crate) fn at_most<'de, const LIMIT: usize, D: Deserializer<'de>, T: Deserialize<'de>>(
    reader: D,
) -> Result<Vec<T>, D::Error> {
    reader.deserialize_seq(List::<T, LIMIT>(PhantomData))
}

struct List<T, const LIMIT: usize>(PhantomData<T>);

impl<'de, T: Deserialize<'de>, const LIMIT: usize> Visitor<'de> for List<T, LIMIT> {
    type Value = Vec<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list in square brackets")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Vec<T>, A::Error> {
        let mut list = Vec::new();
        while let Some(item) = items.next_element()? {
            if list.len() == LIMIT {
                return Err(A::Error::custom(format_args!(
                    "the list is over the limit of {LIMIT}"
                )));
            }
            list.push(item);
        }
        Ok(list)
    }
}
