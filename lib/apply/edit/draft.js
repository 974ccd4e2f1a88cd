'use strict'

const path = require('node:path')
const { codedError, isObject } = require('../../errors')
const { decode } = require('./encoding')

/** @param {string} file */
function formatOf(file) {
  if (file.endsWith('.json5')) return require('./json5')
  return file.endsWith('.json') ? require('./json') : require('./yaml')
}

/**
 * @param {unknown} data
 * @param {string[]} keys
 * @returns {unknown}
 */
const valueAt = (data, keys) =>
  keys.reduce((inner, key) => (isObject(inner) && Object.hasOwn(inner, key) ? inner[key] : undefined), data)

/**
 * @param {unknown} data
 * @param {string[]} keys
 * @returns {[string[], unknown][]}
 */
const leavesOf = (data, keys = []) =>
  isObject(data) ? Object.entries(data).flatMap(([key, inner]) => leavesOf(inner, [...keys, key])) : [[keys, data]]

/** A manifest or a settings file, edited in memory. */
class Draft {
  #format
  #original
  #encode
  #text
  #data
  /** @type {Map<string, [string[], unknown]>} What each value should be, by its keys. */
  #wanted

  /**
   * @param {string} file
   * @param {Buffer | null} bytes
   */
  constructor(file, bytes) {
    const { text, encode } = decode(bytes ?? Buffer.from(path.extname(file) === '.json' ? '{}\n' : ''))
    this.#format = formatOf(file)
    this.#original = { bytes, text }
    this.#encode = encode
    this.#text = text
    try {
      this.#data = this.#format.parse(text)
    } catch (cause) {
      throw codedError('ERR_PARSE', `${file}: ${/** @type {Error} */ (cause).message}`, cause)
    }
    this.#wanted = new Map(leavesOf(this.#data).map((leaf) => [JSON.stringify(leaf[0]), leaf]))
  }

  /** @param {string[]} keys */
  get(...keys) {
    return valueAt(this.#data, keys)
  }

  /**
   * The entries of the object at `keys`, if there is one.
   * @param {string[]} keys
   */
  entries(...keys) {
    const value = this.get(...keys)
    return isObject(value) ? Object.entries(value) : []
  }

  /**
   * @param {string[]} keys
   * @param {unknown} value
   */
  set(keys, value) {
    this.#wanted.set(JSON.stringify(keys), [keys, value])
    if (this.get(...keys) === value) return
    this.#update(this.#format.set(this.#text, keys, value))
  }

  /**
   * Removes an entry, and each map that is left empty.
   * @param {string[]} keys
   */
  remove(keys) {
    if (this.get(...keys) === undefined) return
    const above = keys.slice(0, -1)
    if (above.length > 0 && this.entries(...above).length === 1) this.remove(above)
    else this.#update(this.#format.remove(this.#text, keys))
  }

  /** @param {string} text */
  #update(text) {
    this.#text = text
    this.#data = this.#format.parse(text)
  }

  /** A change to a YAML anchor reaches its aliases too. Those that were not meant get their old value back. */
  #finish() {
    for (const [keys, value] of this.#wanted.values()) {
      if (typeof value === 'string' && typeof this.get(...keys) === 'string') this.set(keys, value)
    }
    return this.#original.bytes === null && this.#text === this.#original.text ? null : this.#text
  }

  /** The file in its own encoding; `null` while there is no need for it to exist. */
  bytes() {
    const text = this.#finish()
    return text === null ? null : this.#encode(text)
  }

  /** The file in plain UTF-8, which every manager reads. */
  plainBytes() {
    const text = this.#finish()
    return text === null ? null : Buffer.from(text)
  }
}

exports.Draft = Draft
