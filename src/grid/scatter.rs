//! Gives each rank its part, over the caller's means of sending bytes, and all of them one outcome.
//!
//! The root deals with one rank at a time, and no rank sends unless the root is waiting for it:
//!
//! 1. The root offers a part's length and halo, or a length of 0 if something has already failed.
//! 2. The rank makes room, and answers with its verdict.
//! 3. The root sends the bytes, and the rank answers with its verdict on them.
//!
//! When all have had their turn, the root tells each the first error, if there was one.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};

use serde_json::json;

use super::{Grid, Parts};
use crate::context::Context;
use crate::error::{Code, Diagnostic, Error, Result, bail, error};
use crate::memory;

/// MPI counts the bytes of a message in 32 bits.
const LONGEST_MESSAGE: usize = 1 << 30;

/// A way for processes to send each other bytes, such as an MPI communicator.
pub trait Transport {
    /// This process's number, from 0.
    fn rank(&self) -> usize;
    /// The number of processes.
    fn rank_count(&self) -> usize;
    /// Sends a message of 1 to 2³⁰ bytes. It may wait until that is received.
    fn send(&mut self, to: usize, bytes: &[u8]) -> io::Result<()>;
    /// Waits for the next message from a rank, which has exactly this length.
    fn receive(&mut self, from: usize, bytes: &mut [u8]) -> io::Result<()>;
}

/// How [`Grid::scatter`] shares the cells among the ranks.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub enum Sharing<'a> {
    /// Each rank gets as many.
    #[default]
    Even,
    /// Each gets as much of these weights, one for each cell.
    Weights(&'a [i32]),
    /// Each cell goes to the rank that is given here.
    Owners(&'a [i32]),
}

/// A rank's arguments. All but the halo matter on the root alone.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub whole: Option<&'a Grid>,
    pub sharing: Sharing<'a>,
    pub halo: u32,
    /// Numbers the cells in messages.
    pub base: i32,
}

/// A rank whose arguments are at fault still takes part, so that no other waits for it.
pub(crate) fn scatter(
    request: Result<Request>,
    root: usize,
    transport: &mut dyn Transport,
    context: &Context,
) -> Result<Grid> {
    let (rank, count) = (transport.rank(), transport.rank_count());
    if rank >= count {
        bail!(Argument, name: "rank", "rank {rank} is not one of {count}; ranks count from 0");
    }
    if root >= count {
        bail!(Argument, name: "root", "root must be the same on every rank, and one of the {count} ranks, which count from 0");
    }
    match rank == root {
        true => deal(request, transport, context),
        false => take(request.map(|request| request.halo), &mut Line { transport, peer: root }),
    }
}

/// Even a defect on the root must reach the others.
fn without_unwinding<T>(step: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(step)).unwrap_or_else(|panic| Err(Error::of_panic(&*panic)))
}

fn shared_out(request: Request, ranks: usize, context: &Context) -> Result<Parts> {
    let Request { whole, sharing, halo, base } = request;
    let Some(whole) = whole else {
        bail!(Argument, name: "whole", "the root has no whole grid; create it there first");
    };
    let partition = |weights| whole.partition_from(ranks, weights, base, context);
    let owners = match sharing {
        Sharing::Even => &partition(None)?,
        Sharing::Weights(weights) => &partition(Some(weights))?,
        Sharing::Owners(owners) => owners,
    };
    let parts = whole.parts_from(owners, halo, base, context)?;
    if parts.count() > ranks {
        bail!(Argument, name: "owners", "the owners name {} parts, but there are {ranks} ranks", parts.count());
    }
    (0..ranks).try_for_each(|rank| parts.shares.cells_of(rank as i32).map(drop))?;
    Ok(parts)
}

fn deal(
    request: Result<Request>,
    transport: &mut dyn Transport,
    context: &Context,
) -> Result<Grid> {
    let (root, count) = (transport.rank(), transport.rank_count());
    let others = (0..count).filter(|&rank| rank != root);
    let on = |rank: usize| move |error: Error| error.within(format_args!("rank {rank}"));
    let mut parts = without_unwinding(|| shared_out(request?, count, context)).map_err(on(root));
    let make = |parts: &Result<Parts>, rank: usize, done: usize| {
        let (parts, quiet) = (parts.as_ref().map_err(Error::clone)?, context.without_progress());
        without_unwinding(|| {
            context.progress("scatter", done as f64 / count as f64)?;
            parts.make(rank as i32, &quiet)
        })
        .map_err(on(root))
    };
    for (done, peer) in others.clone().enumerate() {
        let (mut line, part) = (Line { transport, peer }, make(&parts, peer, done));
        let bytes = part.as_ref().map_or(Ok(&[][..]), Grid::pack)?;
        line.send_numbers([bytes.len(), parts.as_ref().map_or(0, |parts| parts.halo as usize)])?;
        let mut outcome = part.as_ref().map(drop).map_err(Error::clone);
        if outcome.is_ok() {
            outcome = line.receive_verdict()?.map_err(on(peer));
        }
        if outcome.is_ok() {
            line.send(bytes)?;
            outcome = line.receive_verdict()?.map_err(on(peer));
        }
        parts = outcome.and(parts);
    }
    let own = make(&parts, root, count - 1);
    others.into_iter().try_for_each(|peer| Line { transport, peer }.send_verdict(&own))?;
    own
}

fn take(halo: Result<u32>, line: &mut Line) -> Result<Grid> {
    let [length, offered] = line.receive_numbers()?;
    let mut part = Err(error!(Internal, "the root sent neither a part nor an error"));
    if length > 0 {
        let room = halo.and_then(|halo| {
            if halo as usize != offered {
                bail!(Argument, name: "halo", "halo is {halo}, but {offered} on the root; give all ranks the same");
            }
            let mut bytes = Vec::new();
            memory::reserve(&mut bytes, length, "bytes of a part")?;
            bytes.resize(length, 0);
            Ok(bytes)
        });
        line.send_verdict(&room)?;
        if let Ok(mut bytes) = room {
            line.receive(&mut bytes)?;
            part = without_unwinding(|| Grid::from_packed(bytes));
            line.send_verdict(&part)?;
        }
    }
    line.receive_verdict()?.and(part)
}

/// The messages to and from one other rank. An error here is the transport's, and cannot be passed on.
struct Line<'a> {
    transport: &'a mut dyn Transport,
    peer: usize,
}

impl Line<'_> {
    fn send(&mut self, bytes: &[u8]) -> Result<()> {
        let sent = bytes
            .chunks(LONGEST_MESSAGE)
            .try_for_each(|chunk| self.transport.send(self.peer, chunk));
        sent.map_err(|cause| error!(Io, "cannot send to rank {}: {cause}", self.peer))
    }

    fn receive(&mut self, bytes: &mut [u8]) -> Result<()> {
        let mut chunks = bytes.chunks_mut(LONGEST_MESSAGE);
        let received = chunks.try_for_each(|chunk| self.transport.receive(self.peer, chunk));
        received.map_err(|cause| error!(Io, "cannot receive from rank {}: {cause}", self.peer))
    }

    fn send_numbers<const N: usize>(&mut self, numbers: [usize; N]) -> Result<()> {
        self.send(numbers.map(|number| (number as u64).to_le_bytes()).as_flattened())
    }

    fn receive_numbers<const N: usize>(&mut self) -> Result<[usize; N]> {
        let mut numbers = [[0; size_of::<u64>()]; N];
        self.receive(numbers.as_flattened_mut())?;
        Ok(numbers.map(|bytes| u64::from_le_bytes(bytes) as usize))
    }

    /// The length of an error's text, or 0, and then that text.
    fn send_verdict<T>(&mut self, verdict: &Result<T>) -> Result<()> {
        let text = verdict.as_ref().err().map_or(String::new(), |error| {
            let Diagnostic { code, message, place } = error.diagnostic();
            json!([code.name(), message, place.name, place.position]).to_string()
        });
        self.send_numbers([text.len()])?;
        self.send(text.as_bytes())
    }

    fn receive_verdict(&mut self) -> Result<Result<()>> {
        let ([length], mut text) = (self.receive_numbers()?, Vec::new());
        if length == 0 {
            return Ok(Ok(()));
        }
        memory::reserve(&mut text, length, "bytes of a message")?;
        text.resize(length, 0);
        self.receive(&mut text)?;
        let (code, message, name, position): (String, _, _, _) = serde_json::from_slice(&text)
            .map_err(|_| error!(Io, "a message from rank {} is damaged", self.peer))?;
        let code = Code::named(&code).filter(|code| code.kind().is_some());
        let mut diagnostic = Diagnostic::new(code.unwrap_or(Code::Internal), message);
        (diagnostic.place.name, diagnostic.place.position) = (name, position);
        Ok(Err(diagnostic.into()))
    }
}
