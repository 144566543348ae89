//! The thread pool, and the cutting of vectors into the parts that threads work on.

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::{Error, Result};

/// A part has at most this many rows, so that its pieces of a few vectors stay in cache.
pub const PART_ROWS: usize = 1024;
/// Fewer parts than this are not worth handing to another thread.
pub const PARTS_PER_TASK: usize = 4;

static POOL: Mutex<Option<Arc<ThreadPool>>> = Mutex::new(None);

fn build(count: usize) -> Result<Arc<ThreadPool>> {
    let pool = ThreadPoolBuilder::new().num_threads(count).build();
    pool.map(Arc::new).map_err(|_| Error::Invalid("the system refused to start threads"))
}

fn pool() -> Result<Arc<ThreadPool>> {
    let mut current = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    match &*current {
        Some(pool) => Ok(pool.clone()),
        None => Ok(current.insert(build(0)?).clone()),
    }
}

/// Replaces the pool. A count of 0 means one thread for each core.
pub fn set_count(count: usize) -> Result<()> {
    *POOL.lock().unwrap_or_else(PoisonError::into_inner) = Some(build(count)?);
    Ok(())
}

pub fn count() -> Result<usize> {
    Ok(pool()?.current_num_threads())
}

/// Runs `work` inside the pool, where its parallel loops start without waking a thread.
pub fn run<R: Send>(work: impl FnOnce() -> Result<R> + Send) -> Result<R> {
    pool()?.install(work)
}

/// Like `run`, for a loop over so many numbers. A short one is done before a thread could wake.
pub fn run_over<R: Send>(length: usize, work: impl FnOnce() -> Result<R> + Send) -> Result<R> {
    if length <= PARTS_PER_TASK * PART_ROWS { work() } else { run(work) }
}

/// Cuts `data`, which holds `width` numbers for each row, along `parts`.
pub fn split<'a, T>(
    parts: &[Range<usize>],
    width: usize,
    mut data: &'a mut [T],
) -> Vec<&'a mut [T]> {
    let cut = |part: &Range<usize>| {
        let (piece, rest) = std::mem::take(&mut data).split_at_mut(part.len() * width);
        data = rest;
        piece
    };
    parts.iter().map(cut).collect()
}

/// Parts of equal length, for work that does not involve a matrix.
pub fn even_parts(rows: usize) -> Vec<Range<usize>> {
    (0..rows).step_by(PART_ROWS).map(|first| first..rows.min(first + PART_ROWS)).collect()
}
