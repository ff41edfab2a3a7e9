//! What it costs to start a model on many ranks, for a whole sphere on one thread.
//! `-- KM PARTS...` sets the spacing and the numbers of parts. With several of those, the times are
//! held against fetching the whole grid's arrays, and against gpmetis if that is installed.

use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Instant;

use covol::{Domain, Grid, Mesh, Options, Sharing, Spacing, Transport};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const EARTH_KM: f64 = 6371.0;
const HALO: u32 = 3;
/// The argument that makes this program the rank that receives.
const RECEIVE: &str = "receive";

fn timed<T>(job: impl FnOnce() -> Result<T>) -> Result<(T, f64)> {
    let start = Instant::now();
    Ok((job()?, start.elapsed().as_secs_f64()))
}

/// This process's, where Linux tells it.
fn peak_megabytes() -> f64 {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    let kibibytes = kibibytes.and_then(|text| text.split_whitespace().next()?.parse().ok());
    kibibytes.unwrap_or(f64::NAN) * 1024.0 / 1e6
}

fn fetch_all(grid: &Grid) -> Result<()> {
    grid.names("reals")?.iter().try_for_each(|name| grid.reals(name).map(drop))?;
    Ok(grid.names("ints")?.iter().try_for_each(|name| grid.ints(name).map(drop))?)
}

/// The edges between parts.
fn cut(grid: &Grid, owners: &[i32]) -> Result<usize> {
    let ends = grid.ints("cellsOnEdge")?;
    Ok(ends.rows().filter(|ends| owners[ends[0] as usize] != owners[ends[1] as usize]).count())
}

fn write_graph(grid: &Grid, path: &Path) -> Result<()> {
    let mut file = BufWriter::new(File::create(path)?);
    writeln!(file, "{} {}", grid.size("nCells")?, grid.size("nEdges")?)?;
    for row in grid.ints("cellsOnCell")?.rows() {
        row.iter().filter(|&&cell| cell >= 0).try_for_each(|cell| write!(file, "{} ", cell + 1))?;
        writeln!(file)?;
    }
    Ok(file.flush()?)
}

/// The time that gpmetis gives for partitioning alone, and its cut.
fn metis(grid: &Grid, graph: &Path, count: usize) -> Result<(f64, usize)> {
    let output = Command::new("gpmetis").arg(graph).arg(count.to_string()).output()?.stdout;
    let text = String::from_utf8(output)?;
    let seconds =
        text.split("Partitioning:").nth(1).and_then(|rest| rest.split_whitespace().next());
    let owners =
        grid.read_partition(format!("{}.part.{count}", graph.display()), &Options::default())?;
    Ok((seconds.ok_or("it gave no time")?.parse()?, cut(grid, &owners)?))
}

/// The root's side. Rank 1 is a process of its own, and the others accept whatever they are sent.
struct Root {
    receiver: Child,
    rank_count: usize,
}

impl Transport for Root {
    fn rank(&self) -> usize {
        0
    }

    fn rank_count(&self) -> usize {
        self.rank_count
    }

    fn send(&mut self, to: usize, bytes: &[u8]) -> io::Result<()> {
        self.receiver
            .stdin
            .as_mut()
            .filter(|_| to == 1)
            .map_or(Ok(()), |pipe| pipe.write_all(bytes))
    }

    fn receive(&mut self, from: usize, bytes: &mut [u8]) -> io::Result<()> {
        bytes.fill(0);
        self.receiver
            .stdout
            .as_mut()
            .filter(|_| from == 1)
            .map_or(Ok(()), |pipe| pipe.read_exact(bytes))
    }
}

struct Receiver;

impl Transport for Receiver {
    fn rank(&self) -> usize {
        1
    }

    fn rank_count(&self) -> usize {
        2
    }

    fn send(&mut self, _: usize, bytes: &[u8]) -> io::Result<()> {
        io::stdout().write_all(bytes).and_then(|()| io::stdout().flush())
    }

    fn receive(&mut self, _: usize, bytes: &mut [u8]) -> io::Result<()> {
        io::stdin().read_exact(bytes)
    }
}

fn receive() -> Result<()> {
    let mine = Grid::scatter(None, Sharing::Even, HALO, 0, &mut Receiver, &Options::default())?;
    let (part, peak) = (mine.pack()?.len() as f64 / 1e6, peak_megabytes());
    eprintln!("  a receiver's part is {part:.1} MB, and its peak {peak:.1} MB");
    Ok(())
}

fn scatter(grid: &Grid, owners: &[i32], rank_count: usize) -> Result<()> {
    let mut program = Command::new(std::env::current_exe()?);
    let receiver = program.arg(RECEIVE).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let mut root = Root { receiver, rank_count };
    Grid::scatter(Some(grid), Sharing::Owners(owners), HALO, 0, &mut root, &Options::default())?;
    root.receiver.wait()?;
    Ok(())
}

fn main() -> Result<()> {
    if std::env::args().any(|word| word == RECEIVE) {
        return receive();
    }
    let mut numbers = Vec::from_iter(std::env::args().filter_map(|word| word.parse::<f64>().ok()));
    if numbers.is_empty() {
        numbers = vec![12.0, 128.0, 1024.0, 16384.0];
    }
    let options = Options::default();
    let (grid, seconds) = timed(|| {
        let (sphere, spacing) = (Domain::sphere(EARTH_KM)?, Spacing::constant(numbers[0])?);
        Ok(Grid::new(&Mesh::generate(&sphere, Some(&spacing), &options)?, None, &options)?)
    })?;
    println!(
        "{} cells in {seconds:.1} s, with a peak of {:.0} MB",
        grid.size("nCells")?,
        peak_megabytes()
    );

    let folder = tempfile::tempdir()?;
    let (graph, mut fetching) = (folder.path().join("graph.info"), None);
    if numbers.len() > 2 {
        write_graph(&grid, &graph)?;
        fetching = Some(timed(|| fetch_all(&grid))?.1);
    }
    for count in numbers[1..].iter().map(|&count| count as usize) {
        let (owners, sharing) = timed(|| Ok(grid.partition(count)?))?;
        println!("{count} parts: partitioned in {sharing:.1} s");
        let ((), packing) = timed(|| scatter(&grid, &owners, count))?;
        println!(
            "  made and packed in {packing:.1} s; the root's peak so far is {:.0} MB",
            peak_megabytes()
        );
        let Some(fetching) = fetching else { continue };
        println!(
            "  that is {:.2} times the {fetching:.1} s for the whole grid's arrays",
            packing / fetching
        );
        match metis(&grid, &graph, count) {
            Ok((seconds, their_cut)) => println!(
                "  against gpmetis: {:.2} times its {seconds:.1} s, and {:.3} times its cut of {their_cut}",
                sharing / seconds,
                cut(&grid, &owners)? as f64 / their_cut as f64
            ),
            Err(error) => println!("  gpmetis did not run: {error}"),
        }
    }
    Ok(())
}
