//! Text as people save it: any line end, byte-order marks, UTF-16, Fortran exponents.

use std::fmt::Display;
use std::io::{self, Write};

use crate::context::Context;
use crate::error::{Error, Result, bail, error};
use crate::geometry::Point;
use crate::memory;
use crate::topology::Id;

/// The most that is kept of a row: a node with its name, line and depth, and an element.
pub(super) const ROW_BYTES: usize = memory::growing::<(Point, (i32, usize), f64, [i32; 4])>();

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
    memory::ensure(bytes.len(), memory::growing::<u8>(), "bytes of text")?;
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

/// In the fewest digits that read back to the same bits.
#[inline]
pub(crate) fn write_real(out: &mut impl Write, value: f64, end: &[u8; 1]) -> io::Result<()> {
    out.write_all(zmij::Buffer::new().format_finite(value).as_bytes())?;
    out.write_all(end)
}

#[inline]
pub(crate) fn write_int(
    out: &mut impl Write,
    value: impl itoa::Integer,
    end: &[u8; 1],
) -> io::Result<()> {
    out.write_all(itoa::Buffer::new().format(value).as_bytes())?;
    out.write_all(end)
}

/// Writes `count` rows, which threads may format.
pub(crate) fn write_rows<I: Id>(
    out: &mut impl Write,
    threads: usize,
    count: usize,
    row: impl Fn(&mut Vec<u8>, I) -> io::Result<()> + Sync,
) -> io::Result<()> {
    let format = |mut block: std::ops::Range<usize>| {
        let mut text = Vec::with_capacity(48 * block.len());
        block.try_for_each(|index| row(&mut text, I::new(index))).map(|()| text)
    };
    crate::parallel::stream_blocks(threads, count, format, |text| out.write_all(&text?))
}

/// A position in a text, which knows its line number.
#[derive(Clone)]
pub(crate) struct Cursor<'a> {
    rest: &'a [u8],
    line: usize,
    /// Whether a comma separates fields, as in Fortran's list-directed input.
    is_listed: bool,
    /// Who is told of progress through the rows, and the length of the whole text.
    watcher: Option<(&'a Context, usize)>,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self { rest: text, line: 1, is_listed: false, watcher: None }
    }

    pub fn listed(text: &'a [u8]) -> Self {
        Self { is_listed: true, ..Self::new(text) }
    }

    pub fn watched_by(self, context: &'a Context) -> Self {
        Self { watcher: Some((context, self.rest.len())), ..self }
    }

    /// Reports progress, on one row in many.
    #[inline]
    pub fn report(&self, row: usize) -> Result<()> {
        match self.watcher {
            Some((context, length)) if row.is_multiple_of(1 << 16) => {
                context.progress("read", 1.0 - self.rest.len() as f64 / length as f64)
            }
            _ => Ok(()),
        }
    }

    pub fn count(&mut self, things: &str) -> Result<usize> {
        let count = self.int()?;
        usize::try_from(count)
            .map_err(|_| self.error(format_args!("there cannot be {count} {things}")))
    }

    /// Reads the next `count` rows, which were announced on line `line`, and stays on the last.
    pub fn rows(
        &mut self,
        count: usize,
        things: &str,
        line: usize,
        mut row: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        if count > self.bytes_left() / 2 {
            bail!(
                Format,
                line: line, "{count} {things} are more than the file can hold; it is cut short or miscounted"
            );
        }
        memory::ensure(count, ROW_BYTES, things)?;
        for found in 0..count {
            self.report(found + 1)?;
            self.next_line();
            if !self.find_content() || self.rest[0] == b'$' {
                return Err(self.error(format_args!("line {line} announces {count} {things}, but there are {found}; it is cut short or miscounted")));
            }
            row(self)?;
        }
        Ok(())
    }

    /// The text up to the next line that has a `mark`, cut at line ends into parts of about `size` bytes.
    pub fn parts_before(&self, mark: u8, size: usize) -> Vec<&'a [u8]> {
        let end = memchr::memchr(mark, self.rest).map_or(self.rest.len(), |at| {
            memchr::memrchr(b'\n', &self.rest[..at]).map_or(0, |end| end + 1)
        });
        let (mut rest, mut parts) = (&self.rest[..end], Vec::new());
        while !rest.is_empty() {
            let cut = rest
                .get(size..)
                .and_then(|tail| memchr::memchr(b'\n', tail))
                .map_or(rest.len(), |at| size + at + 1);
            parts.extend(rest.split_off(..cut));
        }
        parts
    }

    pub fn skip(&mut self, bytes: usize, lines: usize) {
        (self.rest, self.line) = (&self.rest[bytes..], self.line + lines);
    }

    pub fn line(&self) -> usize {
        self.line
    }

    pub fn bytes_left(&self) -> usize {
        self.rest.len()
    }

    #[cold]
    pub fn error(&self, message: impl Display) -> Error {
        error!(Format, line: self.line, "{message}")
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

    pub fn whole_line(&self) -> &'a [u8] {
        self.rest.split(|byte| matches!(byte, b'\n' | b'\r')).next().unwrap_or_default()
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
        if let [b'\n', rest @ ..] = self.rest {
            return (self.rest, self.line) = (rest, self.line + 1);
        }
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
    #[inline(always)]
    fn take_field(&mut self, length: usize) -> bool {
        let rest = &self.rest[length..];
        let ends = matches!(
            rest,
            [] | [b';' | b'\n' | b'\r' | b' ' | b'\t' | b'#' | b'!' | 0xC2 | 0x1A, ..]
        );
        if !(ends || (self.is_listed && matches!(rest, [b',' | b'=', ..]))) {
            return false;
        }
        self.rest = rest;
        _ = self.is_listed && self.take(b',');
        true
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
        let mut token: Vec<u8> = self.rest.iter().take_while(is_part).map(as_c).collect();
        let length = token.len();
        // Fortran drops the letter from an exponent of three digits.
        if let [.., b'0'..=b'9' | b'.', b'+' | b'-', _, _, _] = token[..]
            && token.contains(&b'.')
        {
            token.insert(length - 4, b'e');
        }
        match fast_float2::parse(&token) {
            Ok(value) if self.take_field(length) => Ok(value),
            _ if self.rest.get(length) == Some(&b',') => Err(self.error(format_args!(
                "{} has a comma; write decimals with a point, and do not separate fields with commas",
                self.excerpt()
            ))),
            _ => Err(self.error(format_args!("expected a number, but found {}", self.excerpt()))),
        }
    }

    #[inline(always)]
    pub fn int(&mut self) -> Result<i32> {
        let (mut value, mut length) = (0, 0);
        while let Some(digit @ b'0'..=b'9') = self.rest.get(length).filter(|_| length < 9) {
            value = 10 * value + i32::from(digit - b'0');
            length += 1;
        }
        if length > 0 && self.take_field(length) {
            return Ok(value);
        }
        self.unusual_int()
    }

    /// Signs, ten digits, and the "3.0" of a writer that holds everything as reals.
    #[cold]
    fn unusual_int(&mut self) -> Result<i32> {
        let real = self.real()?;
        if f64::from(real as i32) != real {
            return Err(self.error(format_args!("{real:?} is not a 32-bit whole number")));
        }
        Ok(real as i32)
    }
}
