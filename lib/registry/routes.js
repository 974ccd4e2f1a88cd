'use strict'

// What npm's configuration says about an address: whose registry it is, its credential and its proxy.
const { codedError } = require('../errors')

/** @import { Config } from './config' */

/**
 * @param {Config} config
 * @param {string} key
 */
function textOf(config, key) {
  const value = config.get(key)
  return typeof value === 'string' && value !== '' ? value : undefined
}

/**
 * @param {string} setting what to call the address in a message, which cannot quote it: it may hold a password
 * @param {string} address
 */
function httpUrl(setting, address) {
  const url = URL.canParse(address) ? new URL(address) : undefined
  if (url?.protocol === 'http:' || url?.protocol === 'https:') return url
  throw codedError('ERR_REGISTRY', `${setting} is not an http or https URL`)
}

/** @param {string} name */
function isPackageName(name) {
  return /^(@[\w.!~*'()-]+\/)?[\w.!~*'()-]+$/.test(name) && !/(^|\/)\.\.?$/.test(name)
}

/** @param {string} credentials */
const basic = (credentials) => `Basic ${Buffer.from(credentials).toString('base64')}`

/**
 * @typedef {object} Route
 * @property {string} registry the registry's address, ending in a slash and free of credentials
 * @property {string} url the document's address
 * @property {string} [authorization] from a user and password within the registry's address
 */

/**
 * @param {Config} config
 * @param {string} name
 * @returns {Route}
 */
function routeOf(config, name) {
  const scoped = `${name.split('/')[0]}:registry`
  const setting = name.startsWith('@') && config.get(scoped) ? scoped : 'registry'
  const { origin, pathname, username, password } = httpUrl(`the setting ${setting}`, String(config.get(setting)))
  const registry = origin + pathname.replace(/\/?$/, '/')
  const login = username || password ? require('node:querystring').unescape(`${username}:${password}`) : undefined
  return { registry, url: registry + name.replace('/', '%2f'), authorization: login && basic(login) }
}

/**
 * The credentials of the longest `//host/path` that `url` lies under. Asked anew for each redirect.
 * @param {Config} config
 * @param {Route} route
 * @param {URL} url
 * @returns {{ authorization?: string, certfile?: string, keyfile?: string }}
 */
function credentialsFor(config, route, url) {
  // Settings name no scheme, so a redirect to plain http would otherwise keep its credential.
  if (url.protocol === 'http:' && route.registry.startsWith('https:')) return {}
  for (let place = `//${url.host}${url.pathname}`; place.length > 2; place = place.replace(/([^/]+|\/)$/, '')) {
    const [token, auth, username, password, certfile, keyfile] = [
      '_authToken',
      '_auth',
      'username',
      '_password',
      'certfile',
      'keyfile',
    ].map((key) => textOf(config, `${place}:${key}`) ?? textOf(config, `${place}:${key.toLowerCase()}`))
    const login = username && password && basic(`${username}:${Buffer.from(password, 'base64')}`)
    const authorization = token ? `Bearer ${token}` : auth ? `Basic ${auth}` : login
    if (authorization || (certfile && keyfile)) return { authorization, certfile, keyfile }
  }
  return url.href.startsWith(route.registry) ? { authorization: route.authorization } : {}
}

/** @param {string} name */
const fromEnvironment = (name) => process.env[name] || process.env[name.toUpperCase()]

/**
 * @param {Config} config
 * @param {URL} url
 */
function proxyFor(config, url) {
  const proxy =
    textOf(config, 'https-proxy') ??
    textOf(config, 'proxy') ??
    (fromEnvironment('https_proxy') || (url.protocol === 'http:' && fromEnvironment('http_proxy')))
  if (!proxy) return undefined
  const exempt = String(config.get('noproxy') || config.get('no-proxy') || fromEnvironment('no_proxy') || '')
  const isExempt = exempt.split(/[\s,]+/).some((entry) => {
    const suffix = `.${entry.toLowerCase().replace(/^\*?\./, '')}`
    return entry === '*' || (entry !== '' && [url.hostname, url.host].some((host) => `.${host}`.endsWith(suffix)))
  })
  return isExempt ? undefined : httpUrl('the proxy', proxy.includes('://') ? proxy : `http://${proxy}`).href
}

module.exports = { credentialsFor, isPackageName, proxyFor, routeOf, textOf }
