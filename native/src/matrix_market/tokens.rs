//! Indices and numbers from lines of text.

use super::Fault;
use crate::scalar::Scalar;

const QUOTED_BYTES: usize = 40;
/// MS-DOS marks the end of a text file with it.
const END_OF_FILE: u8 = 0x1a;

pub struct Tokens<'a> {
    text: &'a [u8],
    position: usize,
}

fn is_line_end(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | END_OF_FILE)
}

fn ends_token(byte: u8) -> bool {
    is_space(byte) || is_line_end(byte) || byte == b'%'
}

fn quoted(token: &[u8]) -> String {
    String::from_utf8_lossy(&token[..token.len().min(QUOTED_BYTES)]).into_owned()
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self { text, position: 0 }
    }

    pub fn offset(&self) -> usize {
        self.position
    }

    fn skip_while(&mut self, skips: impl Fn(u8) -> bool) {
        while self.text.get(self.position).is_some_and(|&byte| skips(byte)) {
            self.position += 1;
        }
    }

    /// Moves to the next line that holds data. False at the end of the text.
    #[inline(always)]
    pub fn next_line(&mut self) -> bool {
        while self.at_line_end() {
            self.skip_while(|byte| !is_line_end(byte));
            self.skip_while(is_line_end);
            if self.position == self.text.len() {
                return false;
            }
        }
        true
    }

    /// Whether only blanks or a comment are left on the line.
    #[inline(always)]
    pub fn at_line_end(&mut self) -> bool {
        self.skip_while(is_space);
        self.text.get(self.position).is_none_or(|&byte| is_line_end(byte) || byte == b'%')
    }

    #[inline(always)]
    pub fn expect_line_end(&mut self) -> Result<(), Fault> {
        if self.at_line_end() { Ok(()) } else { Err(Fault::ExtraField(quoted(self.token()?))) }
    }

    fn token(&mut self) -> Result<&'a [u8], Fault> {
        if self.at_line_end() {
            return Err(Fault::MissingField);
        }
        let start = self.position;
        self.skip_while(|byte| !ends_token(byte));
        Ok(&self.text[start..self.position])
    }

    /// Moves on by `length` bytes if they are a whole token.
    #[inline(always)]
    fn accept(&mut self, length: usize) -> bool {
        let is_whole = length > 0
            && self.text.get(self.position + length).is_none_or(|&byte| ends_token(byte));
        self.position += if is_whole { length } else { 0 };
        is_whole
    }

    #[inline(always)]
    pub fn index(&mut self) -> Result<usize, Fault> {
        const SAFE_DIGITS: usize = 18;
        self.skip_while(is_space);
        let digits = self.text[self.position..]
            .iter()
            .take(SAFE_DIGITS)
            .take_while(|byte| byte.is_ascii_digit());
        let (length, index) = digits.fold((0, 0), |(length, index), digit| {
            (length + 1, index * 10 + usize::from(digit - b'0'))
        });
        if self.accept(length) { Ok(index) } else { self.unusual_index() }
    }

    #[cold]
    fn unusual_index(&mut self) -> Result<usize, Fault> {
        let token = self.token()?;
        // Tables saved as floating point write an index as 1.000e+00.
        match parse_number(token) {
            Some(index) if index >= 0.0 && index.fract() == 0.0 => Ok(index as usize),
            _ => Err(Fault::BadIndex(quoted(token))),
        }
    }

    #[inline(always)]
    fn number(&mut self) -> Result<f64, Fault> {
        self.skip_while(is_space);
        match fast_float2::parse_partial::<f64, _>(&self.text[self.position..]) {
            Ok((number, length)) if number.is_finite() && self.accept(length) => Ok(number),
            _ => self.unusual_number(),
        }
    }

    #[cold]
    fn unusual_number(&mut self) -> Result<f64, Fault> {
        let token = self.token()?;
        match parse_number(token) {
            Some(number) if number.is_finite() => Ok(number),
            Some(_) => Err(Fault::NotFinite(quoted(token))),
            None => Err(Fault::BadNumber(quoted(token))),
        }
    }

    #[inline(always)]
    pub fn scalar<T: Scalar>(&mut self) -> Result<T, Fault> {
        let re = self.number()?;
        Ok(T::from_parts(re, if T::COMPLEX { self.number()? } else { 0.0 }))
    }
}

pub fn parse_number(token: &[u8]) -> Option<f64> {
    let (number, used) = fast_float2::parse_partial::<f64, _>(token).ok()?;
    if used == token.len() {
        return Some(number);
    }
    // Fortran writes 1.5D+02, and drops the letter before an exponent of three digits: 1.5-100.
    let (mantissa, rest) = token.split_at(used);
    let exponent = match rest {
        [b'D' | b'd' | b'Q' | b'q', exponent @ ..] => exponent,
        [b'+' | b'-', _, _, _] if mantissa.contains(&b'.') => rest,
        _ => return None,
    };
    fast_float2::parse([mantissa, b"e", exponent].concat()).ok()
}

#[cfg(test)]
mod tests {
    use super::parse_number;

    #[test]
    fn reads_fortran_exponents_and_nothing_else() {
        assert_eq!(parse_number(b"1.5D+02"), Some(150.0));
        assert_eq!(parse_number(b"-.25d-1"), Some(-0.025));
        assert_eq!(parse_number(b"1.5-100"), Some(1.5e-100));
        for token in ["1,5", "1.5D", "1-2", "1.5e2x", "0x10", ""] {
            assert_eq!(parse_number(token.as_bytes()), None, "{token}");
        }
    }
}
