//! Parts that stand alone: their bytes, and scattering them.

use std::io;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

use crate::common::{assert_refused, options, uniform};
use crate::grid::{globe, grids};
use covol::{ErrorKind, Grid, Mesh, Options, Sharing, Transport};

fn small_part() -> Grid {
    let mesh = Mesh::icosahedron(1.0, 2, &Options::default()).unwrap();
    let whole = Grid::new(&mesh, None, &Options::default()).unwrap();
    whole.part(&whole.partition(6).unwrap(), 2, 1).unwrap()
}

#[test]
fn a_part_is_the_same_however_it_is_made_and_outlives_its_grid() {
    let plain = Options::default();
    for (_, whole) in grids() {
        let owners = whole.partition(5).unwrap();
        let (alone, parts) =
            (whole.part(&owners, 3, 3).unwrap(), whole.parts(&owners, 3, &plain).unwrap());
        assert_eq!(parts.count(), 5);
        drop(whole);
        let made = parts.part(3, &options(&[("threads", "3")])).unwrap();
        assert_refused(parts.part(5, &plain), ErrorKind::Argument, &["owner 5"]);
        drop(parts);
        assert_eq!(made.pack().unwrap(), alone.pack().unwrap());
        let unpacked = Grid::unpack(made.pack().unwrap(), &plain).unwrap();
        assert_eq!(format!("{unpacked:?}"), format!("{alone:?}"));
        assert_eq!(
            unpacked.reals("weightsOnEdge").unwrap().values,
            alone.reals("weightsOnEdge").unwrap().values
        );
        for name in ["edgesOnCell", "neighbourParts", "verticesToSend", "edgeReceiveOffsets"] {
            assert_eq!(unpacked.ints(name).unwrap().values, alone.ints(name).unwrap().values);
        }
    }
}

#[test]
fn other_owners_give_another_part() {
    let whole = Grid::new(&globe(), None, &Options::default()).unwrap();
    let mut owners = whole.partition(2).unwrap();
    let before = whole.part(&owners, owners[0], 1).unwrap().size("nCellsSolve").unwrap();
    owners[0] = 1 - owners[0];
    assert_eq!(
        whole.part(&owners, 1 - owners[0], 1).unwrap().size("nCellsSolve").unwrap(),
        before - 1
    );
}

#[test]
fn every_damage_is_refused() {
    let (part, plain) = (small_part(), Options::default());
    let bytes = part.pack().unwrap();
    for place in 0..bytes.len() {
        let mut damaged = bytes.to_vec();
        damaged[place] ^= 1 << (place % 8);
        let kind = Grid::unpack(&damaged, &plain).unwrap_err().kind();
        assert!(matches!(kind, ErrorKind::Format | ErrorKind::Unsupported), "byte {place}");
        assert_eq!(Grid::unpack(&bytes[..place], &plain).unwrap_err().kind(), ErrorKind::Format);
    }
    assert_refused(Grid::unpack(&[bytes, &[0]].concat(), &plain), ErrorKind::Format, &["no more"]);
    let mut later = bytes.to_vec();
    later[8] = 2;
    assert_refused(Grid::unpack(&later, &plain), ErrorKind::Unsupported, &["format 2"]);
}

#[test]
fn wrong_sizes_under_a_true_checksum_are_refused_or_harmless() {
    let (part, mut random, mut refusals) = (small_part(), uniform(5), 0);
    for _ in 0..3000 {
        let mut bytes = part.pack().unwrap().to_vec();
        let place = 24 + (random().powi(6) * (bytes.len() - 24) as f64) as usize;
        bytes[place] = [0, 1, 128, 255][(4.0 * random()) as usize];
        let checksum = crc32fast::hash(&bytes[16..]);
        bytes[12..16].copy_from_slice(&checksum.to_le_bytes());
        match Grid::unpack(&bytes, &Options::default()) {
            Ok(grid) => assert_eq!(
                grid.reals("areaCell").unwrap().values.len(),
                grid.size("nCells").unwrap()
            ),
            Err(error) => refusals += usize::from(error.kind() == ErrorKind::Format),
        }
    }
    assert!(refusals > 500, "{refusals}");
}

/// Channels that hold nothing, so that a send waits for its receiver as MPI's may.
struct Channels {
    rank: usize,
    to: Vec<SyncSender<Vec<u8>>>,
    from: Vec<Receiver<Vec<u8>>>,
    damages_parts: bool,
}

impl Transport for Channels {
    fn rank(&self) -> usize {
        self.rank
    }

    fn rank_count(&self) -> usize {
        self.to.len()
    }

    fn send(&mut self, to: usize, bytes: &[u8]) -> io::Result<()> {
        self.to[to].send(bytes.to_vec()).map_err(io::Error::other)
    }

    fn receive(&mut self, from: usize, bytes: &mut [u8]) -> io::Result<()> {
        bytes.copy_from_slice(&self.from[from].recv().map_err(io::Error::other)?);
        if self.damages_parts && bytes.starts_with(b"covolprt") {
            bytes[100] ^= 1;
        }
        Ok(())
    }
}

fn on_four_ranks(job: impl Fn(Channels) -> covol::Result<Grid> + Sync) -> Vec<covol::Result<Grid>> {
    let mut ranks = [0, 1, 2, 3].map(|rank| Channels {
        rank,
        to: Vec::new(),
        from: Vec::new(),
        damages_parts: false,
    });
    for pair in 0..16 {
        let (sender, receiver) = sync_channel(0);
        ranks[pair / 4].to.push(sender);
        ranks[pair % 4].from.push(receiver);
    }
    std::thread::scope(|scope| {
        let threads = ranks.map(|channels| scope.spawn(|| job(channels)));
        threads.map(|thread| thread.join().unwrap()).into()
    })
}

#[test]
fn each_rank_gets_its_part_or_all_get_one_error() {
    let whole = Grid::new(&globe(), None, &Options::default()).unwrap();
    let scattered = |sharing, damaging: Option<usize>| {
        on_four_ranks(|mut channels| {
            channels.damages_parts = damaging == Some(channels.rank);
            let whole = (channels.rank == 1).then_some(&whole);
            Grid::scatter(whole, sharing, 2, 1, &mut channels, &Options::default())
        })
    };
    let owners = whole.partition(4).unwrap();
    for (rank, mine) in (0..).zip(scattered(Sharing::Even, None)) {
        assert_eq!(
            mine.unwrap().pack().unwrap(),
            whole.part(&owners, rank, 2).unwrap().pack().unwrap()
        );
    }
    for outcome in scattered(Sharing::Even, Some(2)) {
        assert_refused(outcome, ErrorKind::Format, &["rank 2", "checksum"]);
    }
    let [three, five] = [3, 5].map(|count| whole.partition(count).unwrap());
    for (owners, words) in [(&three, "no cell has the owner 3"), (&five, "there are 4 ranks")] {
        for outcome in scattered(Sharing::Owners(owners), None) {
            assert_refused(outcome, ErrorKind::Argument, &[words]);
        }
    }
}
