//! `--option KEY=VALUE`, for every command that solves.

use std::collections::BTreeMap;

#[derive(clap::Args)]
pub struct OptionArgs {
    /// An option of the solver; may be repeated. `famopt solvers --options` lists them
    #[arg(long = "option", value_name = "KEY=VALUE", value_parser = key_and_value)]
    options: Vec<(String, String)>,
}

impl OptionArgs {
    /// By key. Of two values for one key, the later counts.
    pub fn parameters(&self) -> BTreeMap<String, String> {
        self.options.iter().cloned().collect()
    }
}

fn key_and_value(text: &str) -> Result<(String, String), String> {
    match text.split_once('=') {
        Some((key, value)) if !key.trim().is_empty() => {
            Ok((key.trim().into(), value.trim().into()))
        }
        _ => Err("write it as KEY=VALUE, such as tabu=false".into()),
    }
}
