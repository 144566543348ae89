//! The body of a table that holds nothing but finite real numbers, as large ones nearly always do.

use rayon::prelude::*;

use super::text::chunks_of;
use super::tokens::parse_number;

#[derive(Debug, Clone, Copy)]
pub struct Dialect {
    /// Nothing stands for any run of blanks.
    pub separator: Option<u8>,
    pub decimal_comma: bool,
    pub width: usize,
}

/// The cells row by row, in several lists. Nothing if any line is otherwise: the caller then reads
/// the table with all its rules, and finds the mistake if there is one.
pub fn parse_table(pieces: &[&[u8]], dialect: Dialect) -> Option<Vec<Vec<f64>>> {
    chunks_of(pieces).into_par_iter().map(|(_, chunk)| parse_chunk(chunk, dialect)).collect()
}

fn parse_chunk(chunk: &[u8], dialect: Dialect) -> Option<Vec<f64>> {
    let Dialect { separator, decimal_comma, width } = dialect;
    let divides = |&byte: &u8| separator.map_or(byte == b' ' || byte == b'\t', |own| byte == own);
    let (mut numbers, mut pointed) = (Vec::with_capacity(chunk.len() / 8), Vec::new());
    for line in chunk.split(|&byte| byte == b'\n' || byte == b'\r') {
        let before = numbers.len();
        for mut cell in line.trim_ascii_end().split(divides).map(<[u8]>::trim_ascii) {
            if cell.is_empty() && (separator.is_none() || line.is_empty()) {
                continue;
            }
            if decimal_comma {
                pointed.clear();
                pointed.extend(cell.iter().map(|&byte| if byte == b',' { b'.' } else { byte }));
                cell = &pointed;
            }
            numbers.push(parse_number(cell).filter(|number| number.is_finite())?);
        }
        if ![0, width].contains(&(numbers.len() - before)) {
            return None;
        }
    }
    Some(numbers)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn takes_only_full_rows_of_numbers() {
        let dialect = Dialect { separator: Some(b';'), decimal_comma: true, width: 2 };
        let parse =
            |text: &str| parse_table(&[text.as_bytes()], dialect).map(|lists| lists.concat());
        assert_eq!(parse("1,5; 2\r\n\r\n-3;4e1\n"), Some(vec![1.5, 2.0, -3.0, 40.0]));
        for text in ["1;2\n3\n", "1;;2", "1;nan", "1;2i", "1;2 3"] {
            assert_eq!(parse(text), None, "{text}");
        }
    }
}
