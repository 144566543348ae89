use std::fmt;

#[derive(Debug, Clone, PartialEq)]
pub enum Error {
    WrongSize { what: &'static str, expected: usize, found: usize },
    Invalid(&'static str),
    IndexRange { position: usize },
    OutOfMemory { bytes: usize },
    NoConvergence(&'static str),
    ZeroPivot,
}

pub type Result<T> = std::result::Result<T, Error>;

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::WrongSize { what, expected, found } => {
                write!(out, "{what} has size {found}, expected {expected}")
            }
            Self::Invalid(reason) => write!(out, "{reason}"),
            Self::IndexRange { position } => {
                write!(out, "the index of entry {} is out of range", position + 1)
            }
            Self::OutOfMemory { bytes } => write!(out, "out of memory for {bytes} bytes"),
            Self::NoConvergence(what) => write!(out, "{what} did not converge"),
            Self::ZeroPivot => write!(out, "a pivot is zero"),
        }
    }
}

pub fn check_size(what: &'static str, expected: usize, found: usize) -> Result<()> {
    if expected == found { Ok(()) } else { Err(Error::WrongSize { what, expected, found }) }
}

/// Allocates zeros. Unlike `vec!`, it reports a lack of memory instead of aborting.
pub fn zeroed<T: bytemuck::Zeroable>(length: usize) -> Result<Vec<T>> {
    bytemuck::allocation::try_zeroed_vec(length)
        .map_err(|()| Error::OutOfMemory { bytes: length.saturating_mul(size_of::<T>()) })
}
