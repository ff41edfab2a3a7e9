//! Text as people save it: any line end, byte-order marks, UTF-16, Fortran exponents.

use std::fmt::Display;

use crate::error::{Error, Result, bail, error};

/// The bytes of a text file, with UTF-16 turned into UTF-8 and no byte-order mark.
pub(crate) fn decode(mut bytes: Vec<u8>) -> Result<Vec<u8>> {
    let unit: fn([u8; 2]) -> u16 = match bytes[..] {
        [0xEF, 0xBB, 0xBF, ..] => {
            bytes.drain(..3);
            return Ok(bytes);
        }
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
            bail!(Format, "the file is UTF-32; save it as UTF-8")
        }
        [0xFF, 0xFE, ..] | [1..=127, 0, _, 0, ..] => u16::from_le_bytes,
        [0xFE, 0xFF, ..] | [0, 1..=127, 0, ..] => u16::from_be_bytes,
        _ => return Ok(bytes),
    };
    let (pairs, rest) = bytes.as_chunks();
    if !rest.is_empty() {
        bail!(Format, "the file is UTF-16 but ends in the middle of a character; it was cut short");
    }
    let text: String = char::decode_utf16(pairs.iter().map(|&pair| unit(pair)))
        .map(|decoded| decoded.unwrap_or(char::REPLACEMENT_CHARACTER))
        .filter(|&character| character != '\u{FEFF}')
        .collect();
    Ok(text.into_bytes())
}

/// A position in a text, which knows its line number.
pub(crate) struct Cursor<'a> {
    rest: &'a [u8],
    line: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self { rest: text, line: 1 }
    }

    pub fn line(&self) -> usize {
        self.line
    }

    pub fn bytes_left(&self) -> usize {
        self.rest.len()
    }

    #[cold]
    pub fn error(&self, message: impl Display) -> Error {
        error!(Format, "line {}: {message}", self.line)
    }

    /// The start of what is left of this line, quoted for a message.
    #[cold]
    pub fn excerpt(&self) -> String {
        let line = self.rest_of_line();
        match line.len() {
            0 => "the end of the line".into(),
            length => format!("{:?}", String::from_utf8_lossy(&line[..length.min(40)])),
        }
    }

    /// What is left of this line, without any remark.
    pub fn rest_of_line(&self) -> &'a [u8] {
        let is_end = |byte: &u8| matches!(byte, b'\n' | b'\r' | b'#' | b'!');
        let end = self.rest.iter().position(is_end).unwrap_or(self.rest.len());
        self.rest[..end].trim_ascii()
    }

    #[inline]
    pub fn skip_blanks(&mut self) {
        while let [b' ' | b'\t', rest @ ..] | [0xC2, 0xA0, rest @ ..] = self.rest {
            self.rest = rest;
        }
    }

    /// Steps over `byte` if it comes next, blanks aside.
    #[inline]
    pub fn take(&mut self, byte: u8) -> bool {
        self.skip_blanks();
        let found = self.rest.first() == Some(&byte);
        self.rest = &self.rest[usize::from(found)..];
        found
    }

    /// Whether only blanks and a remark are left on this line.
    #[inline]
    pub fn at_line_end(&mut self) -> bool {
        self.skip_blanks();
        matches!(self.rest, [] | [b'\n' | b'\r' | b'#' | b'!' | 0x1A, ..])
    }

    #[inline]
    pub fn next_line(&mut self) {
        let end = self.rest.iter().position(|&byte| byte == b'\n' || byte == b'\r');
        self.rest = match &self.rest[end.unwrap_or(self.rest.len())..] {
            [b'\r', b'\n', rest @ ..] | [_, rest @ ..] => rest,
            [] => return self.rest = &[],
        };
        self.line += 1;
    }

    /// Moves over blank lines and comments. False at the end of the text.
    #[inline]
    pub fn find_content(&mut self) -> bool {
        while self.at_line_end() {
            if self.rest.is_empty() {
                return false;
            }
            self.next_line();
        }
        true
    }

    /// Takes `length` bytes if a field ends after them.
    #[inline]
    fn take_field(&mut self, length: usize) -> bool {
        let rest = &self.rest[length..];
        let ends = matches!(
            rest,
            [] | [b';' | b'\n' | b'\r' | b' ' | b'\t' | b'#' | b'!' | 0xC2 | 0x1A, ..]
        );
        if ends {
            self.rest = rest;
        }
        ends
    }

    #[inline]
    pub fn real(&mut self) -> Result<f64> {
        self.skip_blanks();
        match fast_float2::parse_partial(self.rest) {
            Ok((value, length)) if self.take_field(length) => Ok(value),
            _ => self.unusual_real(),
        }
    }

    #[cold]
    fn unusual_real(&mut self) -> Result<f64> {
        let is_part = |byte: &&u8| byte.is_ascii_alphanumeric() || b"+-.".contains(byte);
        let as_c = |&byte: &u8| if byte == b'D' || byte == b'd' { b'e' } else { byte };
        let token: Vec<u8> = self.rest.iter().take_while(is_part).map(as_c).collect();
        match fast_float2::parse(&token) {
            Ok(value) if self.take_field(token.len()) => Ok(value),
            _ if self.rest.get(token.len()) == Some(&b',') => Err(self.error(format_args!(
                "{} has a comma; write decimals with a point, and separate fields with \";\"",
                self.excerpt()
            ))),
            _ => Err(self.error(format_args!("expected a number, but found {}", self.excerpt()))),
        }
    }

    #[inline]
    pub fn int(&mut self) -> Result<i32> {
        let (mut value, mut length) = (0, 0);
        while let Some(digit @ b'0'..=b'9') = self.rest.get(length).filter(|_| length < 9) {
            value = 10 * value + i32::from(digit - b'0');
            length += 1;
        }
        if length > 0 && self.take_field(length) {
            return Ok(value);
        }
        // Signs, ten digits, and the "3.0" of a writer that holds everything as reals.
        let real = self.real()?;
        if f64::from(real as i32) != real {
            return Err(self.error(format_args!("{real:?} is not a 32-bit whole number")));
        }
        Ok(real as i32)
    }
}
