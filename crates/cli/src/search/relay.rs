//! Carries a worker's output to the thread that prints, in bounded memory.

use std::io::{self, Write};
use std::sync::mpsc::{self, Receiver, Sender, SyncSender};

const PARCEL_BYTES: usize = 128 << 10;

struct Parcel {
    bytes: Vec<u8>,
    /// On the last parcel of a part: what its search returned.
    outcome: Option<io::Result<u64>>,
}

/// A relay that holds about `bytes` before the worker has to wait.
pub fn relay(bytes: usize) -> (Outbox, Inbox) {
    let (send, receive) = mpsc::sync_channel(bytes / PARCEL_BYTES);
    let (give_back, spares) = mpsc::channel();
    (Outbox { bytes: Vec::new(), send, spares }, Inbox { receive, give_back })
}

/// The worker's end. Writes fail once the other end is gone.
pub struct Outbox {
    bytes: Vec<u8>,
    send: SyncSender<Parcel>,
    /// Buffers go round, because fresh memory costs more than the copy into it.
    spares: Receiver<Vec<u8>>,
}

impl Outbox {
    pub fn end_part(&mut self, outcome: io::Result<u64>) -> io::Result<()> {
        self.send(Some(outcome))
    }

    fn send(&mut self, outcome: Option<io::Result<u64>>) -> io::Result<()> {
        let bytes = std::mem::take(&mut self.bytes);
        self.send.send(Parcel { bytes, outcome }).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }

    #[cold]
    fn write_across_parcels(&mut self, mut bytes: &[u8]) -> io::Result<()> {
        loop {
            let room = self.bytes.capacity() - self.bytes.len();
            let (now, later) = bytes.split_at(room.min(bytes.len()));
            self.bytes.extend_from_slice(now);
            if later.is_empty() {
                return Ok(());
            }
            if !self.bytes.is_empty() {
                self.send(None)?;
            }
            self.bytes = self.spares.try_recv().unwrap_or_default();
            self.bytes.reserve_exact(PARCEL_BYTES);
            bytes = later;
        }
    }
}

impl Write for Outbox {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        if bytes.len() > self.bytes.capacity() - self.bytes.len() {
            return self.write_across_parcels(bytes);
        }
        self.bytes.extend_from_slice(bytes);
        Ok(())
    }

    /// Does nothing: a part of a regular file keeps nobody waiting for long.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The printing end.
pub struct Inbox {
    receive: Receiver<Parcel>,
    give_back: Sender<Vec<u8>>,
}

impl Inbox {
    /// Prints the worker's next part, and returns what its search returned.
    pub fn print_part(&self, out: &mut impl Write) -> io::Result<u64> {
        loop {
            let Parcel { mut bytes, outcome } = self.receive.recv().map_err(io::Error::other)?;
            if !bytes.is_empty() {
                out.write_all(&bytes)?;
                bytes.clear();
                // A worker that has finished needs no more buffers.
                let _ = self.give_back.send(bytes);
            }
            if let Some(outcome) = outcome {
                return out.flush().and(outcome);
            }
        }
    }
}
