'use strict'

// Why a request failed, in words that hold no credential.

/** @import { Credential } from './settings' */
/** @import { Text } from './settings/layers' */

const MAX_RETRY_DELAY = 60_000
/** Network faults that may pass. A refused certificate, for one, will not. */
const PASSING_FAULTS =
  /^(ECONN|EPIPE|ETIMEDOUT|EAI_AGAIN|ENETUNREACH|EHOSTUNREACH|UND_ERR_(SOCKET|.*TIMEOUT|RES_CONTENT))/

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

/** @param {Text} [proxy] */
function proxyWantsLogin(proxy) {
  if (!proxy) return new Failure('HTTP 407: a proxy on the way wants a login, and none is configured')
  const reason = proxy.value.includes('@') ? 'refused its login' : 'wants a login; put user:password@ before its host'
  return new Failure(`HTTP 407: the proxy from ${proxy.source} ${reason}`)
}

/**
 * @param {number} status
 * @param {{ retryAfter?: string, credential?: Credential, proxy?: Text }} exchange
 */
function refusal(status, { retryAfter: header = '', credential, proxy }) {
  if (status === 407) return proxyWantsLogin(proxy)
  if (status === 401 || status === 403) {
    const reason = credential
      ? `the credential was refused; it is from ${credential.source}`
      : 'no credential is configured for it'
    return new Failure(`HTTP ${status}, and ${reason}`)
  }
  const retryAfter = (/^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now()) || 0
  if (retryAfter > MAX_RETRY_DELAY) return new Failure(`HTTP ${status}; try again in ${Math.ceil(retryAfter / 1000)} s`)
  return new Failure(`HTTP ${status}`, { mayPass: status === 408 || status === 429 || status >= 500, retryAfter })
}

/**
 * Keeps only the code of an error, since its message or its fields may quote a header or a proxy's password.
 * @param {unknown} error
 * @param {Text} [proxy]
 */
function networkFailure(error, proxy) {
  let code = 'no error code'
  for (
    let link = /** @type {NodeJS.ErrnoException | undefined} */ (error);
    link;
    link = /** @type {Error} */ (link.cause)
  ) {
    // undici tells a proxy's status in words alone.
    const status = /^Proxy [\w ]+\((\d{3})\)/.exec(link.message)?.[1]
    if (status === '407') return proxyWantsLogin(proxy)
    if (status)
      return new Failure(`the proxy from ${proxy?.source} answered HTTP ${status}`, { mayPass: status >= '500' })
    if (typeof link.code === 'string') code = link.code
  }
  const way = proxy ? ` through the proxy from ${proxy.source}` : ''
  return new Failure(`the request failed (${code})${way}`, { mayPass: PASSING_FAULTS.test(code) })
}

module.exports = { Failure, MAX_RETRY_DELAY, networkFailure, refusal }
