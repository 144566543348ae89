use napi::Result;
use napi::bindgen_prelude::{Either, Float64Array, Uint8Array};
use napi_derive::napi;

use super::sparse::SparseHandle;
use super::with_scalar;
use crate::matrix_market::{
    Dialect, Fault, Header, ParseError, Symmetry, Text, parse, parse_table,
};
use crate::threads;

#[napi(object)]
pub struct MatrixMarketHeader {
    pub rows: u32,
    pub columns: u32,
    pub entries: u32,
    pub layout: String,
    pub field: String,
    pub symmetry: String,
}

#[napi(object)]
pub struct MatrixMarketFault {
    pub fault: String,
    pub detail: String,
    pub offset: f64,
}

fn describe(error: ParseError) -> Result<MatrixMarketFault> {
    let (fault, detail) = match error.fault {
        Fault::BadIndex(token) => ("bad-index", token),
        Fault::RowRange(row) => ("row-range", row.to_string()),
        Fault::ColumnRange(column) => ("column-range", column.to_string()),
        Fault::BadNumber(token) => ("bad-number", token),
        Fault::NotFinite(token) => ("not-finite", token),
        Fault::MissingField => ("missing-field", String::new()),
        Fault::ExtraField(token) => ("extra-field", token),
        Fault::BadDiagonal => ("bad-diagonal", String::new()),
        Fault::WrongCount { found } => ("wrong-count", found.to_string()),
        Fault::BothTriangles { row, column } => ("both-triangles", format!("({row}, {column})")),
        Fault::Kernel(error) => return Err(error.into()),
    };
    Ok(MatrixMarketFault { fault: fault.to_owned(), detail, offset: error.offset as f64 })
}

#[napi(catch_unwind)]
pub fn parse_matrix_market(
    pieces: Vec<Uint8Array>,
    header: MatrixMarketHeader,
) -> Result<Either<SparseHandle, MatrixMarketFault>> {
    let text: Vec<&[u8]> = pieces.iter().map(AsRef::as_ref).collect();
    parse_text(Text::Pieces(&text), &header)?
        .map(Either::A)
        .or_else(|error| describe(error).map(Either::B))
}

/// Reads `length` bytes from `start` on. Nothing if they have any fault.
#[napi(catch_unwind)]
pub fn parse_matrix_market_file(
    path: String,
    start: f64,
    length: f64,
    header: MatrixMarketHeader,
) -> Result<Option<SparseHandle>> {
    let text = Text::File { path: path.as_ref(), start: start as usize, length: length as usize };
    Ok(parse_text(text, &header)?.ok())
}

fn parse_text(
    text: Text,
    header: &MatrixMarketHeader,
) -> Result<std::result::Result<SparseHandle, ParseError>> {
    let symmetry = match header.symmetry.as_str() {
        "general" => Symmetry::General,
        "symmetric" => Symmetry::Symmetric,
        "skew-symmetric" => Symmetry::Skew,
        "hermitian" => Symmetry::Hermitian,
        _ => return Err(napi::Error::from_reason("unknown symmetry")),
    };
    let layout = Header {
        rows: header.rows as usize,
        columns: header.columns as usize,
        entries: header.entries as usize,
        is_array: header.layout == "array",
        is_pattern: header.field == "pattern",
        symmetry,
    };
    with_scalar!(header.field == "complex", T => {
        Ok(threads::run(|| Ok(parse::<T>(text, layout)))?.map(SparseHandle::from))
    })
}

/// Nothing if the table is not plain, or has more than `most` cells.
#[napi(catch_unwind)]
pub fn parse_plain_table(
    pieces: Vec<Uint8Array>,
    separator: Option<u8>,
    decimal_comma: bool,
    width: u32,
    most: u32,
) -> Result<Option<Float64Array>> {
    let text: Vec<&[u8]> = pieces.iter().map(AsRef::as_ref).collect();
    let dialect = Dialect { separator, decimal_comma, width: width as usize };
    let lists = threads::run(|| Ok(parse_table(&text, dialect)))?;
    let fits = |lists: &Vec<Vec<f64>>| lists.iter().map(Vec::len).sum::<usize>() <= most as usize;
    Ok(lists.filter(fits).map(|lists| Float64Array::new(lists.concat())))
}
