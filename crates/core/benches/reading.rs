//! How the time to read an instance grows with its size, in each format.

use std::error::Error;
use std::time::Instant;

use famopt_core::Instance;
use famopt_core::files::{
    instance_to_json, instance_to_tables, read_instance, write_atomically, write_csv_folder,
    write_workbook,
};
use famopt_core::spec::{FORMAT, InstanceSpec, ModuleSpec, OfferSpec, ProductSpec, SiteSpec};

/// `scale` times the paper's 30 products and 255 modules, with its 8 functions and 2 sites.
fn family(scale: usize) -> InstanceSpec {
    let functions = |n: usize| {
        (0..8)
            .filter(|f| (n % 255 + 1) >> f & 1 == 1)
            .map(|f| format!("F{f}"))
            .collect()
    };
    let cost = |n: usize| (n * 7919 % 100_000) as f64 / 100.0;
    let sites = ["North", "South"];
    let product = |n| ProductSpec {
        name: format!("P{n}"),
        functions: functions(n),
        demand: 300,
        ..Default::default()
    };
    let module = |n| ModuleSpec {
        name: format!("M{n}"),
        functions: functions(n),
        fixed_cost: cost(n),
        unit_cost: cost(n + 1),
        supply: Vec::from(sites.map(|site| OfferSpec {
            site: site.into(),
            fixed_cost: cost(n + 2),
            unit_cost: cost(n + 3),
            workload: Some(17.0),
            min_share: None,
        })),
        ..Default::default()
    };
    InstanceSpec {
        format: FORMAT.into(),
        functions: functions(254),
        sites: sites
            .map(|name| SiteSpec {
                name: name.into(),
                capacity: Some(2e5),
            })
            .into(),
        products: (0..30 * scale).map(product).collect(),
        modules: (0..255 * scale).map(module).collect(),
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut first = None;
    println!("{:>5} {:>22} {:>22} {:>22}", "size", "JSON", "CSV", "xlsx");
    for scale in [1, 10, 100] {
        let (instance, folder) = (Instance::try_from(family(scale))?, tempfile::tempdir()?);
        let paths = ["family.json", "family", "family.xlsx"].map(|name| folder.path().join(name));
        write_atomically(&paths[0], instance_to_json(&instance))?;
        write_csv_folder(&paths[1], &instance_to_tables(&instance))?;
        write_workbook(&paths[2], &instance_to_tables(&instance))?;

        let mut fastest = [f64::INFINITY; 3];
        for _ in 0..(50 / scale).max(3) {
            for (path, fastest) in paths.iter().zip(&mut fastest) {
                let start = Instant::now();
                std::hint::black_box(read_instance(path)?);
                *fastest = fastest.min(start.elapsed().as_secs_f64());
            }
        }
        print!("{scale:>4}x");
        for (seconds, first) in fastest.iter().zip(first.get_or_insert(fastest)) {
            print!(" {:>10.1} ms {:>7.1}x", 1e3 * seconds, seconds / *first);
        }
        println!();
    }
    Ok(())
}
