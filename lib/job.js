'use strict'

// Runs a native search on its own thread and feeds it documents; `src/bindings/job.rs` is the other half.
const { setMaxListeners } = require('node:events')
const { codedError, invalidArgument, unwrap } = require('./errors')
const native = require('./native')
const { checkNumber } = require('./sources/options')
const { printable } = require('./printable')
const { isThenable, loaderOf } = require('./sources/loader')

/** @import { Job } from './addon' */
/** @import { Loaded } from './sources/loader' */

/**
 * @template Event
 * @typedef {object} JobOptions
 * @property {unknown} source one source, or a list to try in order
 * @property {boolean} [needTimes] whether documents must have publish times
 * @property {AbortSignal} [signal]
 * @property {number} [timeout] in milliseconds
 * @property {(event: Event) => void} [onProgress]
 */

/** @param {AbortSignal} signal */
function abortError(signal) {
  return Object.assign(codedError('ERR_ABORTED', 'the search was aborted', signal.reason), { name: 'AbortError' })
}

/**
 * The shell's side of one job.
 * @template T, Event
 */
class Session {
  /** @type {{ value: T } | { error: unknown } | undefined} */
  outcome
  /** Tells sources to drop what is still under way, so that nothing outlives the job. */
  #ended = new AbortController()
  /** @type {Map<string, Error>} The errors of sources, by the message that the native side knows them by. */
  #failures = new Map()
  #options
  #load
  #onEnd

  /**
   * @param {JobOptions<Event>} options
   * @param {() => void} [onEnd] Without it the job is synchronous, and the caller passes its messages to `receive`.
   */
  constructor(options, onEnd) {
    const { source, signal, timeout, onProgress } = options
    if (signal !== undefined && typeof signal?.addEventListener !== 'function')
      throw invalidArgument('options.signal', 'an AbortSignal', signal)
    if (onProgress !== undefined && typeof onProgress !== 'function')
      throw invalidArgument('options.onProgress', 'a function', onProgress)
    checkNumber('options.timeout', timeout)
    this.#load = loaderOf(source)
    if (signal?.aborted) throw abortError(signal)

    this.#options = options
    this.#onEnd = onEnd
    this.job = new native.Job(onProgress !== undefined, timeout, onEnd && ((message) => this.receive(message)))
    setMaxListeners(0, this.#ended.signal)
    if (signal) {
      const abort = () => this.#end({ error: abortError(signal) })
      signal.addEventListener('abort', abort)
      this.#ended.signal.addEventListener('abort', () => signal.removeEventListener('abort', abort))
    }
  }

  /** @param {(job: Job) => void} start */
  start(start) {
    this.#guarded(() => start(this.job))
  }

  /** @param {string} message */
  receive(message) {
    if (this.outcome) return
    const space = message.indexOf(' ')
    const [word, json] = [message.slice(0, space), message.slice(space + 1)]
    this.#guarded(() => {
      if (word === 'done') this.#end({ value: unwrap(json) })
      else if (word === 'progress') this.#options.onProgress?.call(undefined, JSON.parse(json))
      else for (const key of JSON.parse(json)) if (!this.outcome) this.#fetch(key)
    })
  }

  result() {
    if (this.outcome && 'value' in this.outcome) return this.outcome.value
    throw this.outcome?.error
  }

  /** @param {() => void} step */
  #guarded(step) {
    try {
      step()
    } catch (error) {
      this.#end({ error: this.#failures.get(/** @type {Error} */ (error)?.message) ?? error })
    }
  }

  /**
   * @param {[string, (true | string)?, string?] | { root: string, files: string[] }} key
   * @returns {Loaded | Promise<Loaded>}
   */
  #loadKey(key) {
    if (!Array.isArray(key)) return { document: require('./bun-lockb').textLockfile(key), cached: false }
    const [name, form, path] = key
    const { signal } = this.#ended
    const needTimes = form === true || (this.#options.needTimes ?? false)
    if (typeof form !== 'string') return this.#load(name, { needTimes, signal })
    if (path) return this.#load(name, { needTimes, signal, file: { version: form, path } })
    return this.#load(name, { needTimes: false, signal, release: form })
  }

  /** @param {string} key as `src/bindings/source.rs` makes them */
  #fetch(key) {
    /** @param {Loaded} loaded */
    const answer = ({ document, cached }) => this.job.answer(key, document, cached)
    /** @param {Error} error */
    const fail = (error) => {
      // The addon would make the same changes, and the message must come back as it went.
      const message = native.withoutSecrets(printable(error.message))
      this.#failures.set(message, error)
      this.job.fail(key, message)
    }
    try {
      const loaded = this.#loadKey(JSON.parse(key))
      if (!isThenable(loaded)) return answer(loaded)
      loaded.then(answer).catch(fail)
      if (!this.#onEnd) fail(codedError('ERR_INVALID_ARG', 'solveSync cannot wait for an async source: use solve'))
    } catch (error) {
      fail(/** @type {Error} */ (error))
    }
  }

  /** @param {{ value: T } | { error: unknown }} outcome */
  #end(outcome) {
    if (this.outcome) return
    this.outcome = outcome
    this.job.cancel()
    this.#ended.abort()
    this.#onEnd?.()
  }
}

/**
 * @template T, Event
 * @param {(job: Job) => void} start calls the native export that hands its work to `Job::run`
 * @param {JobOptions<Event>} options
 * @returns {Promise<T>}
 */
async function runJob(start, options) {
  /** @type {Session<T, Event>} */
  const ended = await new Promise((resolve) => {
    /** @type {Session<T, Event>} */
    const session = new Session(options, () => resolve(session))
    session.start(start)
  })
  return ended.result()
}

/**
 * As `runJob`, for sources that answer at once.
 * @template T, Event
 * @param {(job: Job) => void} start
 * @param {JobOptions<Event>} options
 * @returns {T}
 */
function runJobSync(start, options) {
  /** @type {Session<T, Event>} */
  const session = new Session(options)
  session.start(start)
  while (!session.outcome) session.receive(session.job.nextMessage())
  return session.result()
}

module.exports = { runJob, runJobSync }
