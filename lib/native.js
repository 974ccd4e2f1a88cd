'use strict'

const fs = require('node:fs')
const path = require('node:path')
const { codedError } = require('./errors')

/** `process.report` can tell too, but takes longer than loading the whole package. */
function runsOnMusl() {
  if (!fs.existsSync(`/lib/ld-musl-${process.arch === 'arm64' ? 'aarch64' : 'x86_64'}.so.1`)) return false
  try {
    // A glibc system may have musl installed as well. Where musl's loader is a link, it is mapped as plain libc.so.
    return /\/(ld-musl-|libc\.so$)/m.test(fs.readFileSync('/proc/self/maps', 'latin1'))
  } catch {
    return true
  }
}

/** As napi-rs spells it in the names of binaries and packages. */
function currentPlatform() {
  const base = `${process.platform}-${process.arch}`
  if (process.platform === 'linux') return `${base}-${runsOnMusl() ? 'musl' : 'gnu'}`
  return process.platform === 'win32' ? `${base}-msvc` : base
}

const platform = currentPlatform()
const BUILD = 'build it from a checkout with Rust: `npm ci && npm run build`'
const REINSTALL = 'delete node_modules and install again on this machine, with optional dependencies allowed'

/**
 * @param {string} fault
 * @param {string} cure
 * @param {unknown} [cause]
 */
const noBinary = (fault, cure, cause) =>
  codedError('ERR_NO_BINARY', `no usable binary of peer-resolve for ${platform}: ${fault}; ${cure}`, cause)

/**
 * @param {string} request
 * @param {string} cure
 */
function open(request, cure) {
  try {
    return require(request)
  } catch (cause) {
    throw noBinary(`${request} does not load (${/** @type {Error} */ (cause).message.split('\n')[0]})`, cure, cause)
  }
}

function openPlatformPackage() {
  const name = `@peer-resolve/addon-${platform}`
  /** @type {{ version: string, optionalDependencies?: Record<string, string> }} */
  const { version, optionalDependencies = {} } = require('../package.json')
  let installed
  try {
    installed = require(`${name}/package.json`).version
  } catch (cause) {
    if (!(name in optionalDependencies)) throw noBinary('this copy comes with none', BUILD, cause)
    const cure = `${REINSTALL}. If the lockfile lacks it, delete that too, or add ${name}@${version} yourself`
    throw noBinary(`the package ${name} is not installed`, cure, cause)
  }
  // The shell and the addon share a private interface that any release may change.
  if (installed !== version) throw noBinary(`${name} is ${installed}, but peer-resolve is ${version}`, REINSTALL)
  return open(name, `${REINSTALL}, or ${BUILD}`)
}

const ownBuild = path.join(__dirname, '..', `peer-resolve.${platform}.node`)

/** @type {typeof import('./addon')} */
const addon = fs.existsSync(ownBuild) ? open(ownBuild, BUILD) : openPlatformPackage()

module.exports = addon
