'use strict'

const { PeerError, codedError, invalidArgument, isObject, unwrap } = require('./errors')
const native = require('./native')

/** @import * as Api from '../index' */

/**
 * @param {string} name
 * @param {unknown} value
 */
function encode(name, value) {
  try {
    return JSON.stringify(value)
  } catch (cause) {
    throw codedError('ERR_INVALID_ARG', `${name} must be plain data`, cause)
  }
}

/** @param {unknown} options */
function encodeOptions(options = {}) {
  if (!isObject(options)) throw invalidArgument('options', 'an object', options)
  return encode('options', options)
}

/** @param {unknown} pkg */
function encodeManifest(pkg) {
  if (!isObject(pkg)) throw invalidArgument('pkg', 'a package.json object', pkg)
  return encode('pkg', pkg)
}

/**
 * Absolute, since the working folder may change before an asynchronous job starts.
 * @param {unknown} dir
 */
function folderOf(dir = '.') {
  if (dir instanceof URL && dir.protocol === 'file:') return require('node:url').fileURLToPath(dir)
  if (typeof dir !== 'string' || dir.includes('\0')) throw invalidArgument('dir', 'a path', dir)
  return require('node:path').resolve(dir)
}

/** @type {typeof Api.peerDependenciesOf} */
const peerDependenciesOf = (pkg) => unwrap(native.peerDependenciesOf(encodeManifest(pkg)))

/** @type {typeof Api.checkPeers} */
function checkPeers(pkg, installed, options) {
  if (!Array.isArray(installed)) throw invalidArgument('installed', 'an array of { name, version }', installed)
  return unwrap(native.checkPeers(encodeManifest(pkg), encode('installed', installed), encodeOptions(options)))
}

/** @type {typeof Api.satisfiesPeers} */
const satisfiesPeers = (pkg, installed, options) => checkPeers(pkg, installed, options).ok

/** @type {typeof Api.checkProject} */
const checkProject = (dir, options) => unwrap(native.checkProject(folderOf(dir), encodeOptions(options)))

/** @type {typeof Api.checkProjectAsync} */
const checkProjectAsync = async (dir, options) =>
  unwrap(await native.checkProjectAsync(folderOf(dir), encodeOptions(options)))

/** @type {typeof Api.assertPeers} */
function assertPeers(dir, options) {
  const report = checkProject(dir, options)
  if (!report.ok) throw new PeerError(report)
}

/** @type {typeof Api.why} */
function why(peer, dir, options) {
  if (typeof peer !== 'string' || peer === '') throw invalidArgument('peer', 'a package name', peer)
  return unwrap(native.whyPeer(peer, folderOf(dir), encodeOptions(options)))
}

module.exports = {
  peerDependenciesOf,
  satisfiesPeers,
  checkPeers,
  checkProject,
  checkProjectAsync,
  assertPeers,
  why,
  folderOf,
}
