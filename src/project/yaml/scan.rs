//! Finds bytes within a line, sixteen at a time. Most spans are too short for a call to `memchr` to pay.

use wide::u8x16;

/// Where the line holds the first of `stops` at or after `from`, or else where it ends.
#[inline(always)]
pub fn first_of<const N: usize>(bytes: &[u8], from: usize, stops: &[u8; N]) -> usize {
    first_marked(bytes, from, |chunk| stops.iter().fold(equal(chunk, b'\n'), |marks, &stop| marks | equal(chunk, stop)))
}

#[inline(always)]
pub fn line_end(bytes: &[u8], from: usize) -> usize {
    first_of(bytes, from, b"")
}

#[inline(always)]
pub fn after_spaces(bytes: &[u8], from: usize) -> usize {
    first_marked(bytes, from, |chunk| !equal(chunk, b' '))
}

#[inline(always)]
fn equal(chunk: u8x16, byte: u8) -> u8x16 {
    chunk.simd_eq(u8x16::splat(byte))
}

/// Line ends stand in for what lies past the text, so `marks` must mark them.
#[inline(always)]
fn first_marked(bytes: &[u8], mut from: usize, marks: impl Fn(u8x16) -> u8x16) -> usize {
    loop {
        let chunk = bytes[from..].first_chunk().copied().unwrap_or_else(|| padded(&bytes[from..]));
        match marks(u8x16::from_array(chunk)).to_bitmask() {
            0 => from += chunk.len(),
            found => return from + found.trailing_zeros() as usize,
        }
    }
}

#[cold]
fn padded(tail: &[u8]) -> [u8; 16] {
    std::array::from_fn(|at| tail.get(at).copied().unwrap_or(b'\n'))
}
