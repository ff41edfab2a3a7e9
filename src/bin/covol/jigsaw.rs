//! The program in the place of JIGSAW's.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

/// The command line, with the subcommand put in if the program was started as `jigsaw` or `marche`.
/// For what that program answers at once, its exit code.
pub fn arguments() -> Result<Vec<OsString>, ExitCode> {
    let mut words: Vec<OsString> = std::env::args_os().collect();
    let started_as = words.first().and_then(|name| Path::new(name).file_stem());
    let Some(name) =
        ["jigsaw", "marche"].into_iter().find(|&name| started_as == Some(name.as_ref()))
    else {
        return Ok(words);
    };
    let has = |flags: [&str; 2]| words.iter().any(|word| flags.iter().any(|flag| word == flag));
    let usage = format!(
        "usage: {name} CONFIG.jig\nThis is covol {}, standing in for JIGSAW.",
        env!("CARGO_PKG_VERSION")
    );
    if has(["-h", "--help"]) || has(["-v", "--version"]) {
        _ = writeln!(io::stdout(), "{usage}");
        return Err(ExitCode::from(254));
    }
    if !words
        .iter()
        .any(|word| Path::new(word).extension().is_some_and(|end| end.eq_ignore_ascii_case("jig")))
    {
        _ = writeln!(io::stderr(), "{usage}");
        return Err(ExitCode::from(255));
    }
    words.splice(..1, ["covol".into(), name.into()]);
    Ok(words)
}
