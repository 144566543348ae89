//! Text in runs of whole lines, from memory or straight from a file.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use rayon::prelude::*;

/// A run stays in cache between its reading and its parsing.
pub const CHUNK_BYTES: usize = 1 << 18;
/// A file with a longer line must be read into memory.
const LONGEST_LINE: usize = 1 << 12;

#[derive(Clone, Copy)]
pub enum Text<'a> {
    /// Each ends with a line. Offsets count through all of them.
    Pieces(&'a [&'a [u8]]),
    /// The file from byte `start` on. It is never held whole.
    File { path: &'a Path, start: usize, length: usize },
}

impl Text<'_> {
    pub fn length(self) -> usize {
        match self {
            Self::Pieces(pieces) => pieces.iter().map(|piece| piece.len()).sum(),
            Self::File { length, .. } => length,
        }
    }

    /// Hands each run to `work` with its offset, in parallel, and returns the results in order.
    pub fn map_chunks<R: Send>(
        self,
        work: impl Fn(usize, &[u8]) -> R + Sync,
    ) -> io::Result<Vec<R>> {
        match self {
            Self::Pieces(pieces) => Ok(chunks_of(pieces)
                .into_par_iter()
                .map(|(offset, lines)| work(offset, lines))
                .collect()),
            Self::File { path, start, length } => {
                let read = |buffer: &mut Vec<u8>, index: usize| {
                    let offset = index * CHUNK_BYTES;
                    let mut file = File::open(path)?;
                    file.seek(SeekFrom::Start((start + offset) as u64))?;
                    buffer.resize((length - offset).min(CHUNK_BYTES + LONGEST_LINE), 0);
                    file.read_exact(buffer)?;
                    let line_end = |from| match next_line_end(buffer, from) {
                        end if end < buffer.len() || offset + end == length => Ok(end),
                        _ => Err(io::Error::from(io::ErrorKind::InvalidData)),
                    };
                    // The run before has taken the line that it began.
                    let first = if index == 0 { 0 } else { line_end(0)? };
                    Ok(work(offset + first, &buffer[first..line_end(CHUNK_BYTES)?]))
                };
                (0..length.div_ceil(CHUNK_BYTES)).into_par_iter().map_init(Vec::new, read).collect()
            }
        }
    }
}

fn next_line_end(text: &[u8], from: usize) -> usize {
    let from = from.min(text.len());
    memchr::memchr2(b'\n', b'\r', &text[from..]).map_or(text.len(), |found| from + found)
}

pub fn chunks_of<'a>(pieces: &[&'a [u8]]) -> Vec<(usize, &'a [u8])> {
    let mut chunks = Vec::new();
    let mut before = 0;
    for &text in pieces {
        let mut start = 0;
        while start < text.len() {
            let end = next_line_end(text, start + CHUNK_BYTES);
            chunks.push((before + start, &text[start..end]));
            start = end;
        }
        before += text.len();
    }
    chunks
}
