'use strict'

const { posix } = require('node:path')
const { indentOf, lineEndOf } = require('../../edit/layout')
const { keptKeys, needsOf } = require('../tree')

/** @import { Lockfile, Scope } from '..' */

/**
 * @typedef {import('../tree').Entry & { version?: string, link?: boolean, resolved?: string, inBundle?: boolean,
 *   peerDependenciesMeta?: Record<string, { optional?: boolean }> }} Entry
 */

/** @typedef {{ version?: string, dependencies?: Record<string, Nested> }} Nested an entry of format 1 */

const MODULES = 'node_modules/'

/**
 * The versions of format 1 by folder, as later formats have them.
 * @param {Nested} holder
 * @returns {[string, Entry][]}
 */
const flattened = ({ dependencies = {} }, folder = '') =>
  Object.entries(dependencies).flatMap(([name, entry]) => {
    const key = posix.join(folder, MODULES, name)
    return [[key, { version: entry.version?.replace(/^npm:.+@/, '') }], ...flattened(entry, key)]
  })

/**
 * package-lock.json and npm-shrinkwrap.json.
 * @implements {Lockfile}
 */
class NpmLockfile {
  #text
  #data
  /** @type {Record<string, Entry>} */
  #packages

  /** @param {string} text */
  constructor(text) {
    this.#text = text
    try {
      this.#data = JSON.parse(text)
    } catch {
      // The built-in error quotes the text.
      throw new Error('this is not valid JSON')
    }
    this.#packages = this.#data.packages ?? Object.fromEntries(flattened(this.#data))
    this.format = this.#data.packages ? (this.#data.lockfileVersion === 2 ? '2' : '3') : '1'
  }

  /** @param {string} workspace */
  keyOf(workspace) {
    return workspace === '.' ? '' : workspace
  }

  /**
   * @param {string} from
   * @param {string} name
   */
  lookUp(from, name) {
    for (let folder = from; ; folder = posix.dirname(folder)) {
      const key = posix.join(folder, MODULES, name)
      if (Object.hasOwn(this.#packages, key)) return key
      if (folder === '' || folder === '.') return undefined
    }
  }

  /** @param {string} key */
  needsOf(key) {
    const entry = this.#packages[key]
    return needsOf(entry, (peer) => entry.peerDependenciesMeta?.[peer]?.optional)
  }

  /**
   * Nests the old version under a package that still needs it, where npm would fetch the newest in its range.
   * One that has peers is left to npm, which must place them with it.
   * @type {import('../tree').Tree['displace']}
   */
  displace(from, name, key, fits) {
    if (fits || this.needsOf(key).peers.length > 0) return undefined
    const target = posix.join(from, MODULES, name)
    const below = Object.keys(this.#packages).filter((each) => each === key || each.startsWith(`${key}/`))
    for (const each of below) this.#packages[target + each.slice(key.length)] = this.#packages[each]
    return target
  }

  /** @type {Lockfile['versionIn']} */
  versionIn(workspace, name) {
    const key = this.lookUp(this.keyOf(workspace), name)
    return key && this.#packages[key].version
  }

  /** @type {Lockfile['versionsOf']} */
  versionsOf(name) {
    const copies = Object.entries(this.#packages).filter(([key]) => `/${key}`.endsWith(`/${MODULES}${name}`))
    return copies.flatMap(([, { version }]) => version ?? [])
  }

  /** @type {NonNullable<Lockfile['gaps']>} */
  gaps() {
    return Object.entries(this.#packages).flatMap(([key, { optionalDependencies = {}, inBundle }]) =>
      Object.entries(optionalDependencies).flatMap(([name, spec]) =>
        inBundle || this.lookUp(key, name) ? [] : `${name}@${spec}`,
      ),
    )
  }

  /** @type {Lockfile['unlock']} */
  unlock(scopes) {
    const isFolder = (/** @type {string} */ key) => !key.includes(MODULES)
    const workspaces = new Set(scopes.map(({ workspace }) => this.keyOf(workspace)))
    const linked = Object.keys(this.#packages).filter((key) => isFolder(key) && !workspaces.has(key))
    /** @type {Scope[]} */
    const linkedScopes = linked.map((workspace) => {
      const staying = Object.entries(this.needsOf(workspace).regular).map(([name, spec]) => ({ name, spec }))
      return { workspace, staying, moved: new Map() }
    })
    const kept = keptKeys(this, [...scopes, ...linkedScopes])
    /** @type {(key: string) => boolean} */
    const stays = (key) => {
      const parent = key.slice(0, Math.max(key.lastIndexOf(`/${MODULES}`), 0))
      const { link, inBundle } = this.#packages[key] ?? {}
      return isFolder(key) || (Boolean(kept.has(key) || link || inBundle) && stays(parent))
    }
    return this.#textWith(stays)
  }

  /** @param {string[]} names */
  withoutHoisted(names) {
    return this.#textWith((key) => names.every((name) => !`${key}/`.startsWith(`${MODULES}${name}/`)))
  }

  /** @param {(key: string) => boolean} stays */
  #textWith(stays) {
    // Only npm 6 leaves format 1 as it is, and it replaces what is out of range by itself.
    if (this.format === '1') return this.#text
    const packages = Object.fromEntries(Object.entries(this.#packages).filter(([key]) => stays(key)))
    // Version 2 repeats the tree in `dependencies`, which npm writes anew.
    const json = JSON.stringify({ ...this.#data, packages, dependencies: undefined }, null, indentOf(this.#text))
    return `${json}\n`.replaceAll('\n', lineEndOf(this.#text))
  }
}

module.exports = { NpmLockfile }
