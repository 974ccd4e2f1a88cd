'use strict'

const { createHash } = require('node:crypto')
const fs = require('node:fs')
const path = require('node:path')
const { codedError } = require('../errors')

/** What managers record about node_modules, and may rewrite although they install nothing. */
const INSTALL_STATE = [
  'node_modules/.package-lock.json',
  'node_modules/.pnpm-workspace-state-v1.json',
  'node_modules/.pnpm-workspace-state.json',
]

/** @param {Buffer | null} bytes */
const hashOf = (bytes) => bytes && createHash('sha256').update(bytes).digest('hex')

/**
 * @param {string} action
 * @param {string} file
 * @param {unknown} cause
 */
const ioError = (action, file, cause) =>
  codedError('ERR_IO', `cannot ${action} ${file}: ${/** @type {Error} */ (cause).message}`, cause)

/**
 * @param {string} file
 * @returns {Buffer | null} `null` when there is no such file
 */
function readBytes(file) {
  try {
    // Opening a named pipe would wait for ever.
    if (!fs.statSync(file).isFile()) throw new Error('it is not a file')
    return fs.readFileSync(file)
  } catch (cause) {
    if (['ENOENT', 'ENOTDIR'].includes(/** @type {NodeJS.ErrnoException} */ (cause).code ?? '')) return null
    throw ioError('read', file, cause)
  }
}

/**
 * Writes in place, which keeps the file's mode, owner and links, and only if something changes.
 * @param {string} file
 * @param {Buffer | null} bytes `null` removes the file
 */
function writeBytes(file, bytes) {
  if (bytes && readBytes(file)?.equals(bytes)) return
  try {
    if (bytes) fs.writeFileSync(file, bytes)
    else fs.rmSync(file, { force: true })
  } catch (cause) {
    throw ioError('write', file, cause)
  }
}

/**
 * Whether a relative path stays among the project's own files once its links are followed.
 * @param {string} root
 * @param {string} file
 */
function isInside(root, file) {
  let existing = path.resolve(root, file)
  try {
    while (!fs.lstatSync(existing, { throwIfNoEntry: false })) existing = path.dirname(existing)
    const real = path.relative(fs.realpathSync.native(root), fs.realpathSync.native(existing))
    return ![file, real].some((route) => path.isAbsolute(route) || /(^|[\\/])(\.\.|\.git)([\\/]|$)/i.test(route))
  } catch {
    return false
  }
}

module.exports = {
  INSTALL_STATE,
  hashOf,
  ioError,
  readBytes,
  writeBytes,
  isInside,
}
