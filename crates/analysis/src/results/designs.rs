use std::collections::{HashMap, HashSet};
use std::fs;
use std::io::{self, BufRead, BufReader};

use famopt_core::files::InputError;
use famopt_results::{DESIGNS, DesignLine};
use flate2::Compression;
use flate2::bufread::{GzDecoder, MultiGzDecoder};
use flate2::read::GzEncoder;
use serde::Deserialize;
use serde::de::IgnoredAny;

use super::Results;

/// What reports need of `designs.jsonl.gz`, which is never held unpacked.
#[derive(Default)]
pub(crate) struct Designs {
    /// The file as one gzip member, which is all that browsers unpack.
    pub gzip: Vec<u8>,
    /// By position in [`Results::solves`].
    pub of_solve: HashMap<usize, DesignSummary>,
    /// The names of the modules that any design uses.
    pub modules: HashSet<String>,
}

pub(crate) struct DesignSummary {
    /// Counted from 0.
    pub line: usize,
    /// How many BOMs have one module, two modules, and any other number.
    pub bom_sizes: [usize; 3],
}

#[derive(Deserialize)]
struct Outline {
    boms: HashMap<String, Vec<IgnoredAny>>,
    production: HashMap<String, IgnoredAny>,
}

impl Designs {
    /// Reads the designs of `results`, of which there are none without the file.
    pub fn read(results: &Results) -> Result<Self, InputError> {
        let path = results.folder.join(DESIGNS);
        let damaged = |error| InputError::new(&path, error);
        let gzip = match fs::read(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Self::default()),
            bytes => bytes.and_then(single_member).map_err(damaged)?,
        };

        let positions: HashMap<_, _> = results
            .solves
            .iter()
            .map(|solve| solve.id.key())
            .zip(0..)
            .collect();
        let (mut of_solve, mut modules) = (HashMap::new(), HashSet::new());
        for (line, text) in BufReader::new(GzDecoder::new(&gzip[..]))
            .lines()
            .enumerate()
        {
            let DesignLine::<Outline> { id, design } =
                serde_json::from_str(&text.map_err(damaged)?).map_err(|error| {
                    InputError::at(&path, format!("design {}", line + 1), error)
                })?;
            modules.extend(design.production.into_keys());
            let mut bom_sizes = [0; 3];
            for bom in design.boms.values() {
                bom_sizes[if matches!(bom.len(), 1 | 2) {
                    bom.len() - 1
                } else {
                    2
                }] += 1;
            }
            if let Some(&position) = positions.get(&id.key()) {
                of_solve.insert(position, DesignSummary { line, bom_sizes });
            }
        }
        Ok(Self {
            gzip,
            of_solve,
            modules,
        })
    }
}

fn single_member(gzip: Vec<u8>) -> io::Result<Vec<u8>> {
    let mut first = GzDecoder::new(&gzip[..]);
    io::copy(&mut first, &mut io::sink())?;
    if first.into_inner().is_empty() {
        return Ok(gzip);
    }
    let mut joined = Vec::new();
    io::copy(
        &mut GzEncoder::new(MultiGzDecoder::new(&gzip[..]), Compression::default()),
        &mut joined,
    )?;
    Ok(joined)
}
