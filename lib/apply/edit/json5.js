'use strict'

// pnpm's package.json5. jju rewrites only the values that differ, and keeps comments and quotes.
const jju = require('jju')
const { isObject } = require('../../errors')
const { lineEndOf } = require('./layout')

/** @param {string} text */
function parse(text) {
  try {
    return jju.parse(text, { reserved_keys: 'replace' })
  } catch (cause) {
    // The further lines quote the file.
    throw new Error(/** @type {Error} */ (cause).message.split('\n')[0], { cause })
  }
}

/**
 * @param {unknown} data
 * @param {string[]} keys
 * @param {unknown} value `undefined` takes the entry out
 * @returns {unknown}
 */
function changed(data, [key, ...below], value) {
  if (key === undefined) return value
  const map = isObject(data) ? data : {}
  const entries = Object.entries({ ...map, [key]: changed(map[key], below, value) })
  return Object.fromEntries(entries.filter(([, inner]) => inner !== undefined))
}

/**
 * @param {string} text
 * @param {string[]} keys
 * @param {unknown} value
 */
function set(text, keys, value) {
  const updated = jju.update(text, changed(parse(text), keys, value), { reserved_keys: 'replace' })
  return lineEndOf(text) === '\n' ? updated : updated.replace(/\r?\n/g, lineEndOf(text))
}

/**
 * @param {string} text
 * @param {string[]} keys
 */
const remove = (text, keys) => set(text, keys, undefined)

module.exports = { parse, set, remove }
