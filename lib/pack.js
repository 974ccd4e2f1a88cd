'use strict'

/** More than most versions and ranges need, so that the buffer seldom grows. */
const BYTES_PER_TEXT = 12

/**
 * Packs versions or ranges as UTF-8, each followed by a NUL, or returns null if one is not a string. The addon reads
 * this several times faster than an array, and copying short strings here is faster than joining them.
 * @param {unknown[]} texts
 */
function pack(texts) {
  let bytes = Buffer.allocUnsafe(texts.length * BYTES_PER_TEXT)
  let end = 0
  for (let index = 0; index < texts.length; index++) {
    const text = texts[index]
    if (typeof text !== 'string') return null
    const { length } = text
    if (end + length >= bytes.length) bytes = Buffer.concat([bytes], 2 * (end + length + 1))
    // Stays below 0x80 as long as every unit is from 1 to 0x7f.
    let bits = 0
    for (let at = 0; at < length; at++) {
      const unit = text.charCodeAt(at)
      bits |= unit | (unit - 1)
      bytes[end + at] = unit
    }
    if (bits >>> 7 !== 0) return packUnusual(Array.from(texts))
    end += length
    bytes[end++] = 0
  }
  return bytes.subarray(0, end)
}

/**
 * A NUL of the text's own becomes another character that means nothing in a version or a range.
 * @param {unknown[]} texts
 */
function packUnusual(texts) {
  if (!texts.every((text) => typeof text === 'string')) return null
  return Buffer.from(texts.map((text) => `${text.replaceAll('\0', '?')}\0`).join(''))
}

module.exports = { pack }
