'use strict'

// The first line of a journal: who runs, and the files as they were.

const path = require('node:path')
const { codedError, isObject } = require('../../errors')
const { INSTALL_STATE, hashOf, isInside } = require('../files')
const { journalIn } = require('./journal-file')
const { ownerOf } = require('./owner')
const { isKeyFile, seal, unseal } = require('./seal')

/** @import { Original } from './originals' */

/**
 * @typedef {{ file: string, base64: string | null, sealedHash?: string | null }} Saved encrypted if it has `sealedHash`
 * @typedef {{ formatVersion: number, owner: import('./owner').Owner, originals: Saved[], keyFile?: string }} Header
 */

/** Format 2 added encrypted files. */
const FORMAT_VERSIONS = [1, 2]

/**
 * A journal may have come with a cloned repository, so it reaches only the files that a fix writes. The project's
 * description cannot say which those are, since a killed run may have left a project that cannot be described.
 */
const RESTORABLE = [
  /(^|\/)(package\.(json5?|yaml)|pnpm-lock(\.[^/\\]+)?\.yaml)$/,
  /^(package-lock\.json|npm-shrinkwrap\.json|yarn\.lock|bun\.lockb?|pnpm-workspace\.yaml|\.yarnrc\.yml)$/,
]

/** @param {string} file */
const isRestorable = (file) => RESTORABLE.some((pattern) => pattern.test(file)) || INSTALL_STATE.includes(file)

/**
 * @param {Original[]} originals
 * @param {{ files: Set<string>, keyFile?: string }} secret
 * @returns {Header}
 */
function headerOf(originals, { files, keyFile }) {
  const saved = originals.map(({ file, bytes }) =>
    bytes && keyFile && files.has(file)
      ? { file, base64: seal(bytes, keyFile).toString('base64'), sealedHash: hashOf(bytes) }
      : { file, base64: bytes && bytes.toString('base64') },
  )
  return { formatVersion: keyFile ? 2 : 1, owner: ownerOf(process.pid), keyFile, originals: saved }
}

/**
 * What a file held. The bytes are `undefined` when their key is gone.
 * @param {Saved} saved
 * @param {Header} header
 */
function contentOf({ base64, sealedHash }, { keyFile = '' }) {
  const bytes = base64 === null ? null : Buffer.from(base64, 'base64')
  return bytes && sealedHash ? { bytes: unseal(bytes, keyFile), hash: sealedHash } : { bytes, hash: hashOf(bytes) }
}

/**
 * @param {string} root
 * @param {string} line
 * @returns {Header}
 */
function parseHeader(root, line) {
  const damaged = (/** @type {string} */ cause) =>
    codedError('ERR_PARSE', `${journalIn(root)}: ${cause}; check the project's files by hand, then delete it`)
  const isSound = (/** @type {unknown} */ saved) =>
    isObject(saved) &&
    typeof saved.file === 'string' &&
    isRestorable(saved.file.replaceAll(path.sep, '/')) &&
    isInside(root, saved.file) &&
    (saved.base64 === null || typeof saved.base64 === 'string')
  let header
  try {
    header = JSON.parse(line)
  } catch {
    throw damaged('this record of an interrupted fix is damaged')
  }
  if (!FORMAT_VERSIONS.includes(header?.formatVersion))
    throw damaged('it was written by another version of peer-resolve')
  const { owner, originals, keyFile } = header
  const hasSoundFiles = Array.isArray(originals) && originals.every(isSound)
  if (isObject(owner) && hasSoundFiles && (keyFile === undefined || isKeyFile(keyFile))) return header
  throw damaged('it names files that a fix does not write')
}

module.exports = { isRestorable, headerOf, contentOf, parseHeader }
