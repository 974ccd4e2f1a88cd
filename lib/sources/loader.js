'use strict'

// Every kind of source becomes a loader: a function from a name to the bytes that the native side reads.
const { codedError, invalidArgument, isObject, unwrap } = require('../errors')
const native = require('../native')
const { printable } = require('../printable')

/** @import { Packument, PackumentRequest } from '../../index' */

/**
 * @typedef {{ document: Uint8Array | null, cached: boolean, isPartial?: boolean }} Loaded JSON or the compact form; null
 *   for no such package. A partial one answers for one release alone
 * @typedef {{ version: string, path: string }} PackedFile one file of a release's tarball, asked for in place of the document
 * @typedef {{ needTimes: boolean, signal: AbortSignal, file?: PackedFile, release?: string }} Request with
 *   `release`, a document that holds that version alone will do
 * @typedef {(name: string, request: Request) => Loaded | Promise<Loaded>} Loader
 */

/** @type {Loaded} */
const NOT_FOUND = { document: null, cached: false }

/** @type {WeakMap<Function, Loader>} By `packument` method, so that replacing the method is honoured. */
const builtInLoaders = new WeakMap()

/**
 * @template T
 * @param {T | PromiseLike<T>} value
 * @returns {value is PromiseLike<T>}
 */
function isThenable(value) {
  return typeof (/** @type {{ then?: unknown }} */ (value)?.then) === 'function'
}

/**
 * @param {unknown} source in-memory packages, an object with a `packument` method, or a list of sources
 * @returns {Loader}
 */
function loaderOf(source) {
  if (Array.isArray(source)) return firstOf(source.map((each) => loaderOf(each)))
  if (!isObject(source) || isThenable(source) || Symbol.iterator in source)
    throw invalidArgument('source', 'a plain object of packages, an object with a packument method, or a list', source)
  const { packument, file: readFile } = source
  if (typeof packument !== 'function') return inMemory(source)
  /** @type {(name: string, request: Request) => unknown} */
  const ask = (name, { file, needTimes, signal }) => {
    if (!file) return packument.call(source, name, { needTimes, signal })
    return typeof readFile === 'function' ? readFile.call(source, name, { ...file, signal }) : null
  }
  return builtInLoaders.get(packument) ?? onceForAllReleases(guarded(ask))
}

/**
 * @param {Loader[]} loaders
 * @returns {Loader}
 */
function firstOf([first, ...others]) {
  if (others.length === 0) return first ?? (() => NOT_FOUND)
  const rest = firstOf(others)
  return (name, request) => {
    /** @param {Loaded} loaded */
    const orNext = (loaded) => (loaded.document ? loaded : rest(name, request))
    const loaded = first(name, request)
    return isThenable(loaded) ? loaded.then(orNext) : orNext(loaded)
  }
}

/**
 * A caller's source gives whole documents, so a job asks it once for all the releases of a package.
 * @param {Loader} load
 * @returns {Loader}
 */
function onceForAllReleases(load) {
  /** @type {WeakMap<AbortSignal, Map<string, ReturnType<Loader>>>} */
  const byJob = new WeakMap()
  return (name, request) => {
    if (!request.release) return load(name, request)
    const known = byJob.get(request.signal) ?? new Map()
    byJob.set(request.signal, known)
    if (!known.has(name)) known.set(name, load(name, request))
    return known.get(name)
  }
}

/** @param {Record<string, unknown>} packages */
function inMemory(packages) {
  return guarded((name, { file }) => {
    const versions = Object.hasOwn(packages, name) && !file ? packages[name] : null
    if (versions == null) return null
    if (!isObject(versions)) throw invalidArgument('its entry', 'an object of manifests by version', versions)
    return 'versions' in versions ? versions : { versions }
  })
}

/**
 * Encodes what the caller's code returns, and wraps what it throws.
 * @param {(name: string, request: Request) => unknown} packument
 * @returns {Loader}
 */
function guarded(packument) {
  return (name, request) => {
    /** @param {unknown} cause */
    const fail = (cause) => {
      const reason = isObject(cause) ? cause.message : cause
      const detail = typeof reason === 'string' ? `: ${reason}` : ''
      throw codedError('ERR_SOURCE', native.withoutSecrets(printable(`the source failed for ${name}${detail}`)), cause)
    }
    try {
      const answer = packument(name, { ...request })
      return isThenable(answer) ? Promise.resolve(answer).then(encode).catch(fail) : encode(answer)
    } catch (cause) {
      return fail(cause)
    }
  }
}

/**
 * @param {unknown} answer
 * @returns {Loaded}
 */
function encode(answer) {
  if (answer == null) return NOT_FOUND
  if (ArrayBuffer.isView(answer))
    return { document: Buffer.from(answer.buffer, answer.byteOffset, answer.byteLength), cached: false }
  if (isObject(answer)) return { document: Buffer.from(JSON.stringify(answer)), cached: false }
  throw invalidArgument('a packument', 'an object, a Buffer of JSON or null', answer)
}

/**
 * Checks a document and cuts it down, off the main thread.
 * @param {string} name
 * @param {Uint8Array} document
 * @returns {Promise<Buffer>}
 */
async function compact(name, document) {
  const compacted = await native.compactPackument(name, document)
  return typeof compacted === 'string' ? unwrap(compacted) : compacted
}

/**
 * The public face of a loader. Jobs go past it, straight to the bytes.
 * @param {Loader} load
 */
function sourceOf(load) {
  /**
   * @param {string} name
   * @param {Partial<PackumentRequest>} [request]
   * @returns {Promise<Packument | null>}
   */
  async function packument(name, request) {
    if (typeof name !== 'string') throw invalidArgument('name', 'a string', name)
    const { needTimes = false, signal = new AbortController().signal } = request ?? {}
    const { document } = await load(name, { needTimes, signal })
    return document && unwrap(native.expandPackument(name, document))
  }
  builtInLoaders.set(packument, load)
  return { packument }
}

module.exports = { NOT_FOUND, compact, isThenable, loaderOf, sourceOf }
