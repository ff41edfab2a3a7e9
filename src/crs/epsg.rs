//! The table of EPSG's systems. `data/epsg.py` writes it, and says what its columns hold.

const TABLE: &str = include_str!("../../data/epsg.tsv");

#[derive(Clone, Copy)]
pub(super) struct Row {
    pub code: i32,
    /// The code of its longitude and latitude, which systems on one datum share.
    pub base: i32,
    /// How many metres its shift may be out, as the datum has others elsewhere in its area.
    pub doubt: f64,
    pub notation: &'static str,
}

impl Row {
    /// The row that holds a byte of the table. The heading is none.
    fn around(byte: usize) -> Option<Self> {
        let start = TABLE[..byte].rfind('\n').map_or(0, |end| end + 1);
        let mut columns = TABLE[start..].split('\t');
        Some(Self {
            code: columns.next()?.parse().ok()?,
            base: columns.next()?.parse().ok()?,
            doubt: columns.next()?.parse().ok()?,
            notation: columns.next()?,
        })
    }

    pub fn coded(code: i32) -> Option<Self> {
        let (mut low, mut high) = (0, TABLE.len());
        while low < high {
            let middle = low.midpoint(high);
            match Self::around(middle) {
                Some(row) if row.code == code => return Some(row),
                Some(row) if row.code > code => high = middle,
                _ => low = middle + 1,
            }
        }
        None
    }

    /// The systems on its datum whose shifts are more doubtful than its own.
    pub fn more_doubtful(self) -> impl Iterator<Item = Self> {
        let mark = format!("\t{}\t", self.base);
        let found = Vec::from_iter(memchr::memmem::find_iter(TABLE.as_bytes(), &mark));
        found
            .into_iter()
            .filter_map(Self::around)
            .filter(move |row| row.base == self.base && row.doubt > self.doubt)
    }

    fn listing(mark: &str, name: &str) -> Option<Self> {
        let plain = String::from_iter(name.chars().filter(char::is_ascii_alphanumeric));
        let entry = format!("|{mark}{}|", plain.to_lowercase());
        let found = memchr::memmem::find(TABLE.as_bytes(), entry.as_bytes());
        Self::around(found.filter(|_| !plain.is_empty())?)
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::listing("", name)
    }

    /// That of longitude and latitude on a datum.
    pub fn of_datum(name: &str) -> Option<Self> {
        Self::listing("@", name)
    }
}
