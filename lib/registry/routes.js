'use strict'

// From a package's name to the address of its document.
const { shownAddress } = require('./settings/secrets')

/** @import { Settings, Target } from './settings' */

/**
 * @typedef {object} Route
 * @property {Target} target
 * @property {string} registry the registry's address, ending in a slash and without a login. Its path may hold a token
 * @property {string} url the document's address
 */

/** @param {string} name */
function isPackageName(name) {
  return /^(@[\w.!~*'()-]+\/)?[\w.!~*'()-]+$/.test(name) && !/(^|\/)\.\.?$/.test(name)
}

/** Thousands of names in a row go to one registry. */
let last = { address: '', base: '' }

/** @param {string} address */
function baseOf(address) {
  if (last.base === '' || address !== last.address) {
    const { origin, pathname } = new URL(address)
    last = { address, base: origin + pathname.replace(/\/?$/, '/') }
  }
  return last.base
}

/**
 * @param {Settings} settings
 * @param {string} name
 * @returns {Route}
 */
function routeOf(settings, name) {
  const target = settings.targetOf(name)
  const registry = baseOf(target.registry.value)
  return { target, registry, url: registry + name.replace('/', '%2f') }
}

/**
 * The route's address, safe to print.
 * @param {Route} route
 */
const shownUrl = ({ registry, url }) => shownAddress(registry) + url.slice(registry.length)

/**
 * The route's registry and what chose it, safe to print.
 * @param {Route} route
 */
const originOf = ({ registry, target }) => ({ registry: shownAddress(registry), source: target.registry.source })

module.exports = { isPackageName, originOf, routeOf, shownUrl }
