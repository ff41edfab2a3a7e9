//! Runs a JIGSAW `.jig` job with covol's algorithms.

mod arrays;
mod config;
mod inputs;
mod loose;
mod marche;

use std::fmt::Display;
use std::path::Path;

use crate::context::Context;
use crate::error::{Error, ErrorKind, Result, bail, error, warning};
use crate::generate;
use crate::generate::Job;
use crate::io::{self, text};
use crate::mesh::Mesh;
use crate::options::{Format, Key, Settings};
use config::Config;
use inputs::Inputs;

pub(crate) use arrays::ArrayJob;
pub(crate) use marche::run_marche;

const ANY: std::ops::RangeInclusive<f64> = f64::NEG_INFINITY..=f64::INFINITY;
const NOT_NEGATIVE: std::ops::RangeInclusive<f64> = 0.0..=f64::INFINITY;

/// A job's failure, with the code that the `jigsaw` program exits with for the like.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{error}")]
#[non_exhaustive]
pub struct JigsawError {
    /// The exit code.
    pub code: u8,
    /// The cause.
    pub error: Error,
}

impl From<Error> for JigsawError {
    fn from(error: Error) -> Self {
        let code = match error.kind() {
            ErrorKind::Io => 2,
            ErrorKind::Option => 6,
            ErrorKind::Internal | ErrorKind::OutOfMemory | ErrorKind::Cancelled => 255,
            _ => 4,
        };
        Self { code, error }
    }
}

type Outcome<T> = std::result::Result<T, JigsawError>;

pub(crate) fn run_file(path: &Path, settings: &Settings, context: &Context) -> Outcome<Mesh> {
    let config = io::load(path, context, |bytes, _| Config::parse(&text::decode(bytes)?))?;
    run(&config, settings.clone(), context).map_err(|JigsawError { code, error }| JigsawError {
        code,
        error: if error.kind() == ErrorKind::Option { error.in_file(path) } else { error },
    })
}

fn run(config: &Config, mut settings: Settings, context: &Context) -> Outcome<Mesh> {
    let output = config.path("MESH_FILE")?.ok_or_else(
        || error!(Option, name: "MESH_FILE", "MESH_FILE is not set, so the mesh would be lost"),
    )?;
    if output.extension().is_some_and(|extension| extension == "nc") {
        let error = error!(
            Unsupported, file: &output,
            "{}: JIGSAW's NetCDF layout is not written; name a .msh file, and convert that",
            output.display()
        );
        return Err(JigsawError { code: 9, error });
    }
    io::check_writable(&output).map_err(|error| JigsawError { code: 3, error })?;
    let mesh = make_mesh(config, &Inputs::read(config, context)?, &mut settings, context)?;
    let context = &Context { wanted_threads: settings.threads, ..context.clone() };
    io::write_as(&mesh, &output, Format::Msh, &settings, context)
        .map_err(|error| JigsawError { code: 3, error })?;
    Ok(mesh)
}

/// The keys go into `settings`.
fn make_mesh(
    config: &Config,
    inputs: &Inputs,
    settings: &mut Settings,
    context: &Context,
) -> Result<Mesh> {
    let refines = config.number("MESH_ITER", NOT_NEGATIVE)?.inspect(|&steps| {
        if steps > 0.0 && steps < f64::from(i32::MAX) {
            context.warn(warning!(IdleOption, name: "MESH_ITER", "MESH_ITER has no effect here unless it is 0; refinement runs to the end"
            ));
        }
    }) != Some(0.0);
    check_dimensions(config, inputs)?;
    let optimises = translate(config, settings, context)?;
    let (settings, context) =
        (&*settings, &Context { wanted_threads: settings.threads, ..context.clone() });
    let spacing = inputs.spacing(config)?;
    if let unused @ [_, ..] = &config.unused_keys()[..] {
        context.warn(warning!(IdleOption, name: &unused[0], "these keys have no effect here: {}", unused.join(", ")));
    }

    let mut mesh = if refines {
        let mut domain = inputs.domain(settings, context)?;
        let spacing = inputs.fitted_to_seeds(spacing, &domain.seeds, context)?;
        if optimises {
            Job::resolve(&domain, Some(&spacing), settings, context)?.generate()?
        } else {
            generate::clean_domain(&mut domain, Some(&spacing), settings, context)?;
            Job::resolve(&domain, Some(&spacing), settings, context)?.generate_unoptimised()?
        }
    } else {
        let mut mesh = inputs.starting_mesh(context)?;
        // Without splits and merges the number of vertices sets the sizes.
        let is_resized = config.switch("OPTM_ZIP_", true)? || config.switch("OPTM_DIV_", true)?;
        if optimises {
            mesh =
                generate::improve(&mesh, Some(&spacing).filter(|_| is_resized), settings, context)?;
        }
        mesh
    };
    if !config.switch("OPTM_DUAL", false)? {
        mesh = mesh.without_weights().into_owned();
    }
    inputs.hand_on_tags(&mut mesh);
    Ok(mesh)
}

fn check_dimensions(config: &Config, inputs: &Inputs) -> Result<()> {
    match config.number("MESH_DIMS", 0.0..=3.0)? {
        Some(3.0) if inputs.sphere.is_some() => bail!(
            Unsupported, name: "MESH_DIMS",
            "MESH_DIMS = 3 asks for a 3-D mesh of tetrahedra; covol meshes surfaces only, so set it to 2"
        ),
        Some(dimensions @ ..2.0) => bail!(
            Unsupported, name: "MESH_DIMS",
            "MESH_DIMS = {dimensions} asks for no triangles; covol makes only those, so set it to 2"
        ),
        _ => Ok(()),
    }
}

/// Sets the options that the keys stand for, and says whether to optimise at all.
fn translate(config: &Config, settings: &mut Settings, context: &Context) -> Result<bool> {
    let mut set =
        |key: Key, value: &dyn Display| settings.overrule(key, value, "the .jig file", context);
    set(Key::SpacingCover, &"any")?;
    set(Key::Coordinates, &"plane")?;
    set(Key::Pieces, &"all")?;
    if let Some(threads) = config.number("NUMTHREAD", ANY)? {
        set(Key::Threads, &threads.clamp(0.0, 1024.0).floor())?;
    }
    if config.switch("GEOM_FEAT", false)? {
        set(Key::CornerAngle, &config.number("GEOM_ETA1", 0.0..=180.0)?.unwrap_or(45.0))?;
    }
    let (moves, weighs) = (config.switch("OPTM_TRIA", true)?, config.switch("OPTM_DUAL", false)?);
    set(
        Key::Mode,
        &if !weighs {
            "primal"
        } else if moves {
            "coupled"
        } else {
            "dual"
        },
    )?;
    for (key, option) in [("OPTM_DIV_", Key::Split), ("OPTM_ZIP_", Key::Merge)] {
        if !config.switch(key, true)? {
            set(option, &"no")?;
        }
    }
    let sweeps = config.number("OPTM_ITER", NOT_NEGATIVE)?;
    if let Some(sweeps) = sweeps {
        // JIGSAW's 16 is the default effort, and each doubling is one more.
        set(Key::Effort, &((sweeps.min(128.0) as u32).max(8) / 4).ilog2())?;
    }
    Ok(sweeps != Some(0.0) && (moves || weighs))
}
