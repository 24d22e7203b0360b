//! What a child prints, read as it comes and in bounded memory, however much it is.

use std::io::{self, Read};
use std::process::Child;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::time::{Duration, Instant};
use std::{mem, thread};

/// How much of the end of each output is kept, at least. A solver's summary is far shorter.
const LOG_BYTES: usize = 2 << 20;
/// Output is endless once it has gone this far without news. A design of the largest family is
/// shorter.
const MOST_BYTES: usize = 128 << 20;
/// The same in lines, since short ones take long to reach that.
const MOST_LINES: usize = 1_000_000;
/// What a pipe holds on Linux.
const CHUNK_BYTES: usize = 64 << 10;
/// The chunks that may wait. Beyond them the child waits.
const WAITING_CHUNKS: usize = 4;
/// A thread's stack counts against a worker's memory limit.
const READER_STACK_BYTES: usize = 128 << 10;

/// A line of a child's standard output.
pub(crate) struct Line<'a> {
    pub text: &'a str,
    /// False for a last line that has no line end, and may have been cut short.
    pub terminated: bool,
}

/// Returns whether a line was news to it. Any other line goes to the log.
pub(crate) type Listener<'a> = &'a mut dyn FnMut(Line) -> bool;

enum Chunk {
    Out(Vec<u8>),
    Error(Vec<u8>),
}

pub(super) struct Output<'a> {
    listener: Listener<'a>,
    /// `None` once both outputs have ended.
    chunks: Option<Receiver<Chunk>>,
    /// The line of standard output that is on its way.
    line: Vec<u8>,
    out: Tail,
    errors: Tail,
    bytes_without_news: usize,
    lines_without_news: usize,
}

impl<'a> Output<'a> {
    pub fn new(listener: Listener<'a>) -> Self {
        Self {
            listener,
            chunks: None,
            line: Vec::new(),
            out: Tail::default(),
            errors: Tail::default(),
            bytes_without_news: 0,
            lines_without_news: 0,
        }
    }

    /// Starts to read the outputs of `child`.
    pub fn read_from(&mut self, child: &mut Child) -> io::Result<()> {
        let (sender, receiver) = mpsc::sync_channel(WAITING_CHUNKS);
        self.chunks = Some(receiver);
        child
            .stdout
            .take()
            .map(|pipe| forward(pipe, Chunk::Out, sender.clone()))
            .transpose()?;
        child
            .stderr
            .take()
            .map(|pipe| forward(pipe, Chunk::Error, sender))
            .transpose()?;
        Ok(())
    }

    /// Takes in the next chunk, if one comes in time. Returns how long it had to wait.
    pub fn receive(&mut self, patience: Duration) -> Duration {
        let Some(chunks) = &self.chunks else {
            thread::sleep(patience);
            return patience;
        };
        let start = Instant::now();
        let chunk = chunks.recv_timeout(patience);
        let waited = start.elapsed();
        match chunk {
            Ok(Chunk::Out(bytes)) => {
                for piece in bytes.split_inclusive(|&byte| byte == b'\n') {
                    self.bytes_without_news += piece.len();
                    self.line.extend_from_slice(piece);
                    if piece.ends_with(b"\n") {
                        self.end_line();
                    }
                }
            }
            Ok(Chunk::Error(bytes)) => {
                self.bytes_without_news += bytes.len();
                self.errors.push(&bytes);
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => self.chunks = None,
        }
        waited
    }

    pub fn is_endless(&self) -> bool {
        self.bytes_without_news > MOST_BYTES || self.lines_without_news > MOST_LINES
    }

    /// Takes in what an ended child has left, and returns the log.
    pub fn finish(mut self, mut patience: Duration) -> String {
        // A child of the child may print on for ever, with news in every line.
        let give_up = Instant::now() + 10 * patience;
        while self.chunks.is_some()
            && !patience.is_zero()
            && !self.is_endless()
            && Instant::now() < give_up
        {
            patience = patience.saturating_sub(self.receive(patience));
        }
        if !self.line.is_empty() && !self.is_endless() {
            self.end_line();
        }
        format!(
            "{}\n{}",
            String::from_utf8_lossy(&self.out.0),
            String::from_utf8_lossy(&self.errors.0)
        )
    }

    fn end_line(&mut self) {
        let mut bytes = mem::take(&mut self.line);
        let line = Line {
            text: &String::from_utf8_lossy(&bytes),
            terminated: bytes.ends_with(b"\n"),
        };
        if (self.listener)(line) {
            (self.bytes_without_news, self.lines_without_news) = (0, 0);
        } else {
            self.lines_without_news += 1;
            self.out.push(&bytes);
        }
        bytes.clear();
        self.line = bytes;
    }
}

/// Reads `pipe` on a thread that nobody waits for, since a child of the child may keep the pipe
/// open.
fn forward(
    mut pipe: impl Read + Send + 'static,
    chunk: fn(Vec<u8>) -> Chunk,
    sender: SyncSender<Chunk>,
) -> io::Result<()> {
    let read = move || {
        let mut buffer = vec![0; CHUNK_BYTES];
        loop {
            match pipe.read(&mut buffer) {
                Ok(length @ 1..) if sender.send(chunk(buffer[..length].into())).is_ok() => {}
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                _ => return,
            }
        }
    };
    thread::Builder::new()
        .stack_size(READER_STACK_BYTES)
        .spawn(read)
        .map(drop)
}

/// The last [`LOG_BYTES`] of an output, or up to twice as many.
#[derive(Default)]
struct Tail(Vec<u8>);

impl Tail {
    fn push(&mut self, bytes: &[u8]) {
        self.0
            .extend_from_slice(&bytes[bytes.len().saturating_sub(LOG_BYTES)..]);
        if self.0.len() > 2 * LOG_BYTES {
            self.0.drain(..self.0.len() - LOG_BYTES);
        }
    }
}
