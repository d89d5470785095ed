//! The block before each member of a tar. The oldest form has no magic number, so its checksum identifies the format.

pub const BLOCK: usize = 512;

pub struct TarHeader {
    pub kind: u8,
    pub path: Vec<u8>,
    pub size: u64,
    /// GNU's map of a sparse file goes on in the next block, which `size` does not count.
    pub has_more_map: bool,
}

impl TarHeader {
    /// `None` unless `bytes` starts with a block whose checksum is right.
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        let block = bytes.first_chunk().filter(|block| has_right_checksum(block))?;
        // GNU's header has times where POSIX's has the start of a long path.
        let prefix = if block[257..].starts_with(b"ustar\0") { until_nul(&block[345..500]) } else { &[] };
        let (name, kind) = (until_nul(&block[..100]), block[156]);
        let path = if prefix.is_empty() { name.to_vec() } else { [prefix, name].join(&b'/') };
        Some(Self { kind, path, size: numeric(&block[124..136])?, has_more_map: kind == b'S' && block[482] != 0 })
    }
}

/// A header that is damaged or truncated still counts by its magic number, whose NUL no text has.
pub fn starts_tar(bytes: &[u8]) -> bool {
    let magic = bytes.get(257..).unwrap_or_default();
    magic.starts_with(b"ustar\x0000") || magic.starts_with(b"ustar  \0") || TarHeader::parse(bytes).is_some()
}

/// The sum of the block with spaces in place of the checksum. Some old programs summed signed bytes.
fn has_right_checksum(block: &[u8; BLOCK]) -> bool {
    let Some(stated @ 1..) = numeric(&block[148..156]) else { return false };
    let bytes = || block[..148].iter().chain(&[b' '; 8]).chain(&block[156..]).copied();
    let is_sum = |value_of: fn(u8) -> i64| u64::try_from(bytes().map(value_of).sum::<i64>()) == Ok(stated);
    block.contains(&0) && (is_sum(i64::from) || is_sum(|byte| byte.cast_signed().into()))
}

/// In octal, or in base 256 after a byte that says so.
fn numeric(field: &[u8]) -> Option<u64> {
    if let [0x80, digits @ ..] = field {
        return digits.iter().try_fold(0_u64, |number, &digit| number.checked_mul(256)?.checked_add(digit.into()));
    }
    let mut digits = until_nul(field).trim_ascii().iter();
    digits.try_fold(0, |number, &digit| Some(number * 8 + u64::from(char::from(digit).to_digit(8)?)))
}

pub fn until_nul(field: &[u8]) -> &[u8] {
    &field[..memchr::memchr(0, field).unwrap_or(field.len())]
}
