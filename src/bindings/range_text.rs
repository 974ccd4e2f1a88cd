//! Cheap ways for text to cross the boundary, which costs more than matching it.

use std::mem::MaybeUninit;

use napi::{JsString, JsValue, sys};

const CAPACITY: usize = 96;

/// Lends a string argument to `job`. A short ASCII one takes one call to Node and no allocation.
#[inline]
pub fn with_text<T>(text: JsString, job: impl FnOnce(&str) -> T) -> napi::Result<T> {
    let mut buffer = [0; CAPACITY];
    let long;
    let text = match read_short_ascii(text, &mut buffer) {
        Some(short) => short,
        None => {
            long = text.into_utf8()?;
            long.as_str()?
        }
    };
    Ok(job(text))
}

#[inline]
fn read_short_ascii<'a>(text: JsString, buffer: &'a mut [u8; CAPACITY]) -> Option<&'a str> {
    // V8 copies UTF-16 faster than it encodes UTF-8, and unlike Latin-1 it loses nothing.
    let (mut units, mut length) = ([MaybeUninit::<u16>::uninit(); CAPACITY], 0);
    // SAFETY: `text` is a live value of its own environment, and the buffer holds `CAPACITY` units.
    let status = unsafe {
        sys::napi_get_value_string_utf16(text.value().env, text.raw(), units.as_mut_ptr().cast(), CAPACITY, &mut length)
    };
    // A buffer filled up to its terminator may hold only the start of the string.
    if status != sys::Status::napi_ok || length >= CAPACITY - 1 {
        return None;
    }
    for (byte, unit) in buffer.iter_mut().zip(&units[..length]) {
        // SAFETY: Node has just written `length` units.
        *byte = u8::try_from(unsafe { unit.assume_init() }).ok().filter(u8::is_ascii)?;
    }
    // SAFETY: each of these bytes is ASCII.
    Some(unsafe { std::str::from_utf8_unchecked(&buffer[..length]) })
}

/// The strings that `lib/pack.js` packed.
pub fn unpack(packed: &[u8]) -> napi::Result<impl Iterator<Item = &str>> {
    let mut rest = std::str::from_utf8(packed).map_err(|error| napi::Error::from_reason(error.to_string()))?;
    Ok(std::iter::from_fn(move || {
        let (text, after) = rest.split_at(find_nul(rest.as_bytes())?);
        rest = &after[1..];
        Some(text)
    }))
}

/// Nearly every string ends within 16 bytes, which one subtraction searches faster than a call to `memchr`.
#[inline]
fn find_nul(bytes: &[u8]) -> Option<usize> {
    const ONES: u128 = u128::MAX / 0xff;
    let window = bytes.first_chunk().map_or(u128::MAX, |&window| u128::from_le_bytes(window));
    match window.wrapping_sub(ONES) & !window & (ONES << 7) {
        0 => memchr::memchr(0, bytes),
        zeros => Some(zeros.trailing_zeros() as usize / 8),
    }
}
