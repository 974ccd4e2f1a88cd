'use strict'

// HTTP for the registry source. Loaded on the first cache miss, since undici is slow to load.
const fs = require('node:fs')
const { setTimeout: sleep } = require('node:timers/promises')
const { Agent, ProxyAgent, fetch } = require('undici')
const { version } = require('../../package.json')
const { codedError } = require('../errors')
const { printable } = require('../printable')
const { credentialsFor, proxyFor, textOf } = require('./routes')

/** @import { Dispatcher, Headers, Response } from 'undici' */
/** @import { Config } from './config' */
/** @import { Route } from './routes' */

/**
 * @typedef {{ concurrency: number, timeout: number, retries: number, retryDelay: number, maxBytes: number }} Limits
 * @typedef {{ status: number, headers: Headers, body: Buffer }} Reply a 200, a 304 or a 404
 */

const MAX_REDIRECTS = 10
const MAX_RETRY_DELAY = 60_000
/** A longer timer would fire at once. */
const MAX_TIMER = 2 ** 31 - 1
/** Network faults that may pass. A refused certificate, for one, will not. */
const PASSING_FAULTS =
  /^(ECONN|EPIPE|ETIMEDOUT|EAI_AGAIN|ENETUNREACH|EHOSTUNREACH|UND_ERR_(SOCKET|.*TIMEOUT|RES_CONTENT))/

/** Why one attempt failed, in words that hold no credential. */
class Failure extends Error {
  /**
   * @param {string} message
   * @param {{ mayPass?: boolean, retryAfter?: number }} [outlook]
   */
  constructor(message, { mayPass = false, retryAfter = 0 } = {}) {
    super(message)
    this.mayPass = mayPass
    this.retryAfter = retryAfter
  }
}

/**
 * @param {Response} response
 * @param {boolean} authorized
 */
function refusal({ status, headers }, authorized) {
  if (status === 401 || status === 403) {
    const advice = authorized ? 'the credential was refused' : 'no credential is configured for it'
    return new Failure(`HTTP ${status}, and ${advice}; check .npmrc or run npm login`)
  }
  const header = headers.get('retry-after') ?? ''
  const retryAfter = (/^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now()) || 0
  if (retryAfter > MAX_RETRY_DELAY) return new Failure(`HTTP ${status}; try again in ${Math.ceil(retryAfter / 1000)} s`)
  return new Failure(`HTTP ${status}`, { mayPass: status === 408 || status === 429 || status >= 500, retryAfter })
}

/**
 * Keeps only the code of an error, since its message or its fields may quote a header or a proxy's password.
 * @param {unknown} error
 */
function networkFailure(error) {
  let code = 'no error code'
  for (
    let link = /** @type {NodeJS.ErrnoException | undefined} */ (error);
    link;
    link = /** @type {Error} */ (link.cause)
  )
    if (typeof link.code === 'string') code = link.code
  return new Failure(`the request failed (${code})`, { mayPass: PASSING_FAULTS.test(code) })
}

/**
 * Counts the bytes after decompression.
 * @param {Response} response
 * @param {number} maxBytes
 */
async function readBody(response, maxBytes) {
  const chunks = []
  let size = 0
  for await (const chunk of response.body ?? []) {
    size += chunk.length
    if (size > maxBytes) throw new Failure(`the response is larger than maxBytes, ${maxBytes}`)
    chunks.push(chunk)
  }
  return Buffer.concat(chunks, size)
}

class Client {
  /** @type {Map<string, Dispatcher>} */
  #dispatchers = new Map()
  /** @type {(() => void)[]} */
  #queue = []
  #running = 0
  #config
  #limits

  /**
   * @param {Config} config
   * @param {Limits} limits
   */
  constructor(config, limits) {
    this.#config = config
    this.#limits = limits
  }

  /**
   * Runs `task` when fewer than `concurrency` others are running.
   * @template T
   * @param {() => Promise<T>} task
   */
  async inTurn(task) {
    if (this.#running + 1 <= this.#limits.concurrency) this.#running++
    else await new Promise((resolve) => this.#queue.push(() => resolve(undefined)))
    try {
      return await task()
    } finally {
      const next = this.#queue.shift()
      if (next) next()
      else this.#running--
    }
  }

  /**
   * @param {Route} route
   * @param {Record<string, string>} headers
   * @param {AbortSignal} signal
   * @returns {Promise<Reply>}
   */
  async get(route, headers, signal) {
    const { retries, retryDelay } = this.#limits
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.#attempt(route, headers, signal)
      } catch (error) {
        if (!(error instanceof Failure)) throw error
        if (!error.mayPass || attempt > retries) {
          const attempts = attempt > 1 ? ` after ${attempt} attempts` : ''
          throw codedError('ERR_REGISTRY', printable(`cannot get ${route.url}${attempts}: ${error.message}`))
        }
        // The jitter keeps requests that failed together from returning together.
        const backoff = Math.min(retryDelay * 2 ** (attempt - 1) * (1 + Math.random() / 2), MAX_RETRY_DELAY)
        await sleep(Math.max(backoff, error.retryAfter), undefined, { signal })
      }
    }
  }

  /** @type {Client['get']} */
  async #attempt(route, headers, signal) {
    signal.throwIfAborted()
    const { timeout } = this.#limits
    const attempt = new AbortController()
    const abort = () => attempt.abort()
    const timer = setTimeout(abort, Math.min(timeout, MAX_TIMER))
    signal.addEventListener('abort', abort)
    try {
      return await this.#follow(route, headers, attempt.signal)
    } catch (error) {
      signal.throwIfAborted()
      if (attempt.signal.aborted) throw new Failure(`timed out after ${timeout} ms`, { mayPass: true })
      const isWorded = error instanceof Failure || /** @type {{ code?: unknown }} */ (error).code === 'ERR_REGISTRY'
      throw isWorded ? error : networkFailure(error)
    } finally {
      clearTimeout(timer)
      signal.removeEventListener('abort', abort)
    }
  }

  /** @type {Client['get']} */
  async #follow(route, headers, signal) {
    let url = new URL(route.url)
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const { authorization, certfile, keyfile } = credentialsFor(this.#config, route, url)
      const response = await fetch(url, {
        headers: { ...headers, 'user-agent': `peer-resolve/${version}`, ...(authorization && { authorization }) },
        dispatcher: this.#dispatcher(proxyFor(this.#config, url), certfile, keyfile),
        redirect: 'manual',
        // By default a conditional request gains `no-cache`, which makes servers send the whole document again.
        // @ts-expect-error -- undici 6 has the option, and its types lack it
        cache: 'force-cache',
        signal,
      })
      const { status } = response
      if (status === 200)
        return { status, headers: response.headers, body: await readBody(response, this.#limits.maxBytes) }
      await response.body?.cancel().catch(() => {})
      if (status === 304 || status === 404) return { status, headers: response.headers, body: Buffer.alloc(0) }

      const location = status >= 300 && status < 400 && response.headers.get('location')
      if (!location) throw refusal(response, authorization !== undefined)
      url = new URL(location, url)
      if (!/^https?:$/.test(url.protocol)) throw new Failure('it redirects to something other than http or https')
    }
    throw new Failure(`it redirects more than ${MAX_REDIRECTS} times`)
  }

  /**
   * @param {string} [proxy]
   * @param {string} [certfile]
   * @param {string} [keyfile]
   */
  #dispatcher(proxy, certfile, keyfile) {
    const id = JSON.stringify([proxy, certfile, keyfile])
    let dispatcher = this.#dispatchers.get(id)
    if (!dispatcher) {
      const config = this.#config
      const ca = config.get('ca') ? [config.get('ca')].flat().map(String) : undefined
      const trust = { ca, rejectUnauthorized: config.get('strict-ssl') !== false }
      const tls = {
        ...trust,
        cert: certfile ? fs.readFileSync(certfile) : textOf(config, 'cert'),
        key: keyfile ? fs.readFileSync(keyfile) : textOf(config, 'key'),
      }
      dispatcher = proxy
        ? new ProxyAgent({ uri: proxy, requestTls: tls, proxyTls: trust, proxyTunnel: false })
        : new Agent({ connect: tls })
      this.#dispatchers.set(id, dispatcher)
    }
    return dispatcher
  }
}

module.exports = { Client }
