'use strict'

// A lockfile asks for thousands of releases at once, and opening an entry for each takes longer than all the rest of a
// check. So those that are asked for together are also kept together, in one entry that is named after the first.
const native = require('../native')
const { readEntry, writeEntry } = require('./cache')

/** @import { Loaded } from '../sources/loader' */

/** Fewer releases than this are read quickly enough one by one. */
const WORTH_PACKING = 64

/** The releases that are asked for before control returns to the event loop. */
class Pack {
  /** @type {Record<string, string>} The compact documents, by address. */
  #kept
  /** @type {Map<string, Loaded | Promise<Loaded>>} */
  #asked = new Map()
  #misses = 0
  /** @type {boolean | undefined} */
  #isReadable
  #cacheDir
  #key

  /**
   * @param {string} cacheDir
   * @param {string} firstUrl
   */
  constructor(cacheDir, firstUrl) {
    this.#cacheDir = cacheDir
    this.#key = `${firstUrl}#and the releases after it`
    this.#kept = JSON.parse(String(readEntry(cacheDir, this.#key)?.document ?? '{}'))
  }

  /**
   * @param {string} url
   * @param {() => Loaded | Promise<Loaded>} loadAlone
   */
  load(url, loadAlone) {
    const document = Buffer.from(this.#kept[url] ?? '')
    // The pack has a checksum of its own, so one document tells whether all are in this release's format.
    const isKept = document.length > 0 && (this.#isReadable ??= native.isIntactPackument(document))
    const loaded = isKept ? { document, cached: true, isPartial: true } : loadAlone()
    if (!isKept) this.#misses++
    this.#asked.set(url, loaded)
    return loaded
  }

  async save() {
    if (this.#misses < WORTH_PACKING) return
    const [urls, outcomes] = [[...this.#asked.keys()], await Promise.allSettled(this.#asked.values())]
    const found = outcomes.flatMap((outcome, at) =>
      outcome.status === 'fulfilled' && outcome.value.document ? [[urls[at], String(outcome.value.document)]] : [],
    )
    const document = Buffer.from(JSON.stringify(Object.fromEntries(found)))
    await writeEntry(this.#cacheDir, this.#key, { document, full: false, isFile: true, checked: Date.now() })
  }
}

/** @type {Map<string, Pack>} By cache folder. */
const open = new Map()

/**
 * The pack that a request for this release belongs to.
 * @param {string} cacheDir
 * @param {string} url
 */
function packFor(cacheDir, url) {
  const known = open.get(cacheDir)
  if (known) return known
  const pack = new Pack(cacheDir, url)
  open.set(cacheDir, pack)
  queueMicrotask(() => {
    open.delete(cacheDir)
    pack.save()
  })
  return pack
}

module.exports = { packFor }
