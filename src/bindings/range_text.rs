//! Cheap ways for text to cross the boundary, which costs more than matching it.

use std::mem::MaybeUninit;
use std::ops::Deref;

use napi::bindgen_prelude::FromNapiValue;
use napi::sys;

const CAPACITY: usize = 96;

/// A string argument that takes one call and no allocation when it is short and ASCII.
pub enum Text {
    Short { bytes: [u8; CAPACITY], length: usize },
    Long(String),
}

impl FromNapiValue for Text {
    #[inline]
    unsafe fn from_napi_value(env: sys::napi_env, value: sys::napi_value) -> napi::Result<Self> {
        // V8 copies UTF-16 much faster than it encodes UTF-8, and unlike Latin-1 it loses nothing.
        let mut units = MaybeUninit::<[u16; CAPACITY]>::uninit();
        let mut length = 0;
        // SAFETY: the caller vouches for `env` and `value`, and the buffer holds `CAPACITY` units.
        let status =
            unsafe { sys::napi_get_value_string_utf16(env, value, units.as_mut_ptr().cast(), CAPACITY, &mut length) };
        // A buffer filled up to its terminator may hold only the start of the string.
        if status == sys::Status::napi_ok && length < CAPACITY - 1 {
            // SAFETY: Node has just written `length` units.
            let units = unsafe { std::slice::from_raw_parts(units.as_ptr().cast::<u16>(), length) };
            let (mut bytes, mut all_bits) = ([0; CAPACITY], 0);
            for (byte, &unit) in bytes.iter_mut().zip(units) {
                *byte = unit as u8;
                all_bits |= unit;
            }
            if all_bits < 0x80 {
                return Ok(Self::Short { bytes, length });
            }
        }
        // SAFETY: as above.
        unsafe { String::from_napi_value(env, value) }.map(Self::Long)
    }
}

impl Deref for Text {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        match self {
            // SAFETY: `Short` is only ever made of ASCII.
            Self::Short { bytes, length } => unsafe { std::str::from_utf8_unchecked(&bytes[..*length]) },
            Self::Long(text) => text,
        }
    }
}

/// The strings that `lib/ranges.js` joined with NUL, or `None` if one of them held a NUL itself.
pub fn split_batch(joined: &str, count: u32) -> Option<impl Iterator<Item = &str>> {
    let separators = memchr::memchr_iter(0, joined.as_bytes());
    let mut start = 0;
    let is_intact = separators.clone().count() == count.saturating_sub(1) as usize;
    let pieces = separators.chain([joined.len()]).map(move |end| &joined[std::mem::replace(&mut start, end + 1)..end]);
    is_intact.then(|| pieces.take(count as usize))
}
