//! The entries of a Matrix Market file, parsed in parallel. The caller reads the header.

mod table;
mod text;
mod tokens;

use rayon::prelude::*;

use crate::error::Error;
use crate::scalar::Scalar;
use crate::sparse::{Csr, Triplet};
pub use table::{Dialect, parse_table};
pub use text::Text;
use tokens::Tokens;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Symmetry {
    General,
    Symmetric,
    Skew,
    Hermitian,
}

#[derive(Debug, Clone, Copy)]
pub struct Header {
    pub rows: usize,
    pub columns: usize,
    pub entries: usize,
    pub is_array: bool,
    pub is_pattern: bool,
    pub symmetry: Symmetry,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Fault {
    BadIndex(String),
    RowRange(usize),
    ColumnRange(usize),
    BadNumber(String),
    NotFinite(String),
    MissingField,
    ExtraField(String),
    BadDiagonal,
    WrongCount { found: usize },
    BothTriangles { row: usize, column: usize },
    Kernel(Error),
}

#[derive(Debug, Clone, PartialEq)]
pub struct ParseError {
    pub fault: Fault,
    /// The byte at which it was found, or the length of the text if it concerns the whole.
    pub offset: usize,
}

pub fn parse<T: Scalar>(text: Text, header: Header) -> Result<Csr<T>, ParseError> {
    let whole = |fault| ParseError { fault, offset: text.length() };
    let assemble = |lists: &[Vec<Triplet<T>>]| {
        Csr::from_triplets(header.rows, header.columns, lists).map_err(|e| whole(Fault::Kernel(e)))
    };
    let check_count = |found| match found == header.entries {
        true => Ok(()),
        false => Err(whole(Fault::WrongCount { found })),
    };
    let mut lists = if header.is_array {
        let values = parse_lines(text, |tokens, out| {
            while !tokens.at_line_end() {
                out.push(tokens.scalar::<T>()?);
            }
            Ok(())
        })?;
        check_count(values.iter().map(Vec::len).sum())?;
        vec![place_by_columns(values.into_iter().flatten(), header).map_err(whole)?]
    } else {
        let lists = parse_lines(text, |tokens, out| {
            read_triplet(tokens, header).map(|entry| out.push(entry))
        })?;
        check_count(lists.iter().map(Vec::len).sum())?;
        lists
    };
    if header.symmetry != Symmetry::General {
        let entries = || lists.iter().flatten();
        if entries().any(|e| e.row < e.column) && entries().any(|e| e.row > e.column) {
            check_no_mirror_pairs(&assemble(&lists)?).map_err(whole)?;
        }
        let mirrors: Vec<_> = lists.par_iter().map(|list| mirror(list, header.symmetry)).collect();
        lists.extend(mirrors);
    }
    assemble(&lists)
}

/// Calls `read` on each line that is neither blank nor a comment. The first fault in the text wins.
fn parse_lines<E: Send>(
    text: Text,
    read: impl Fn(&mut Tokens, &mut Vec<E>) -> Result<(), Fault> + Sync,
) -> Result<Vec<Vec<E>>, ParseError> {
    let parse_chunk = |before: usize, chunk: &[u8]| {
        let mut tokens = Tokens::new(chunk);
        let mut out = Vec::with_capacity(memchr::memchr_iter(b'\n', chunk).count() + 1);
        while tokens.next_line() {
            let offset = before + tokens.offset();
            read(&mut tokens, &mut out).map_err(|fault| ParseError { fault, offset })?;
        }
        Ok(out)
    };
    let fault = Fault::Kernel(Error::Invalid("the file could not be read in parts"));
    text.map_chunks(parse_chunk).map_err(|_| ParseError { fault, offset: 0 })?.into_iter().collect()
}

#[inline(always)]
fn read_triplet<T: Scalar>(tokens: &mut Tokens, header: Header) -> Result<Triplet<T>, Fault> {
    let (row, column) = (tokens.index()?, tokens.index()?);
    if row == 0 || row > header.rows {
        return Err(Fault::RowRange(row));
    }
    if column == 0 || column > header.columns {
        return Err(Fault::ColumnRange(column));
    }
    let value = if header.is_pattern { T::ONE } else { tokens.scalar()? };
    tokens.expect_line_end()?;
    checked_entry(row - 1, column - 1, value, header.symmetry)
}

fn checked_entry<T: Scalar>(
    row: usize,
    column: usize,
    value: T,
    symmetry: Symmetry,
) -> Result<Triplet<T>, Fault> {
    if row == column && mirror_value(value, symmetry) != value {
        return Err(Fault::BadDiagonal);
    }
    Ok(Triplet { row: row as u32, column: column as u32, value })
}

fn place_by_columns<T: Scalar>(
    values: impl Iterator<Item = T>,
    header: Header,
) -> Result<Vec<Triplet<T>>, Fault> {
    let first_row = |column: usize| match header.symmetry {
        Symmetry::General => 0,
        Symmetry::Skew => column + 1,
        Symmetry::Symmetric | Symmetry::Hermitian => column,
    };
    let places = (0..header.columns).flat_map(|j| (first_row(j)..header.rows).map(move |i| (i, j)));
    let nonzero = places.zip(values).filter(|(_, value)| *value != T::ZERO);
    nonzero.map(|((i, j), value)| checked_entry(i, j, value, header.symmetry)).collect()
}

fn mirror_value<T: Scalar>(value: T, symmetry: Symmetry) -> T {
    match symmetry {
        Symmetry::General | Symmetry::Symmetric => value,
        Symmetry::Skew => -value,
        Symmetry::Hermitian => value.conjugate(),
    }
}

fn mirror<T: Scalar>(list: &[Triplet<T>], symmetry: Symmetry) -> Vec<Triplet<T>> {
    let image = |e: &Triplet<T>| Triplet {
        row: e.column,
        column: e.row,
        value: mirror_value(e.value, symmetry),
    };
    list.iter().filter(|e| e.row != e.column).map(image).collect()
}

/// Mirroring a file that lists both (i, j) and (j, i) would silently double the entry.
fn check_no_mirror_pairs<T: Scalar>(stored: &Csr<T>) -> Result<(), Fault> {
    for row in 0..stored.rows() {
        let paired = |&(column, _): &(usize, T)| column < row && stored.get(column, row).is_some();
        if let Some((column, _)) = stored.entries(row).find(paired) {
            return Err(Fault::BothTriangles { row: row + 1, column: column + 1 });
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chunks_join_without_losing_a_line() {
        let rows = 200_000;
        let text: String = (1..=rows).rev().map(|i| format!("{i} 1 {i}.5\r\n")).collect();
        assert!(text.len() > 3 * text::CHUNK_BYTES);
        let header = Header {
            rows,
            columns: 1,
            entries: rows,
            is_array: false,
            is_pattern: false,
            symmetry: Symmetry::General,
        };
        let matrix = parse::<f64>(Text::Pieces(&[text.as_bytes()]), header).unwrap();
        assert_eq!(matrix.values(), (1..=rows).map(|i| i as f64 + 0.5).collect::<Vec<_>>());

        let error = parse::<f64>(Text::Pieces(&[text.as_bytes(), b"1 2 0\n"]), header).unwrap_err();
        assert_eq!(error, ParseError { fault: Fault::ColumnRange(2), offset: text.len() });
    }
}
