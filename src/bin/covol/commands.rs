//! Turns a subcommand into the library's request.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::ArgMatches;
use clap::parser::ValueSource;
use covol::{Mesh, Options, Request, Spacing};

use crate::arguments;
use crate::progress::Progress;

fn request(command: &str, matches: &ArgMatches) -> covol::Result<Request> {
    let mut request = Request::new(command)?;
    let is_input = |&name: &&str| {
        name != "quiet"
            && matches.value_source(name) == Some(ValueSource::CommandLine)
            && Options::table().iter().all(|info| info.name != name)
    };
    for name in matches.ids().map(clap::Id::as_str).filter(is_input) {
        let values = Vec::from_iter(matches.get_raw(name).into_iter().flatten());
        if values.is_empty() {
            request.add(name, "")?;
        }
        values.into_iter().try_for_each(|value| request.add(name, value).map(drop))?;
    }
    Ok(request)
}

pub fn run(matches: &ArgMatches) -> Result<(), Box<dyn std::error::Error>> {
    let (command, matches) = matches.subcommand().expect("a subcommand is required");
    let mut options = arguments::options(matches)?;
    let progress = (!matches.get_flag("quiet")).then(|| Progress::attach(&mut options));
    let config = || matches.get_one::<PathBuf>("config").expect("it is required");
    let (text, failure) = match command {
        "jigsaw" => (Mesh::run_jigsaw(config(), &options)?.summary(&options), None),
        "marche" => Spacing::run_marche(config(), &options).map(|_| Default::default())?,
        _ => request(command, matches)?
            .run(&options)
            .map(|outcome| (outcome.text, outcome.failure))?,
    };
    drop(progress);
    let written = io::stdout().write_all(text.as_bytes());
    failure.map_or_else(|| Ok(written?), |failure| Err(failure.into()))
}
