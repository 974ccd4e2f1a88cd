'use strict'

// Undoes a run that was killed, from its journal.

const fs = require('node:fs')
const path = require('node:path')
const { codedError } = require('../../errors')
const { INSTALL_STATE, hashOf, ioError, readBytes, writeBytes } = require('../files')
const { contentOf, parseHeader } = require('./header')
const { foldersUnderJournal, hasJournal, journalIn } = require('./journal-file')
const { restore } = require('./originals')
const { isRunning, waitForEnd } = require('./owner')

/** @typedef {{ root: string, restored: string[], copies: string[] }} Recovery paths start at the root */

/** A run whose process cannot be seen from here counts as dead after this long without a heartbeat. */
const SILENCE_MS = 30_000
const GUARD_PATIENCE_MS = 5_000

/** @param {string} journal */
const linesOf = (journal) => readBytes(journal)?.toString().split('\n').slice(0, -1)

/**
 * Until its guard has ended, a killed run's manager may still write, and the journal lacks its last hashes.
 * @param {string} [line] the journal's second
 */
function waitForGuard(line = '') {
  try {
    waitForEnd(JSON.parse(line).guard, GUARD_PATIENCE_MS)
  } catch {
    // The run had no guard.
  }
}

/**
 * @param {string} root
 * @param {string} file
 */
function keepCopy(root, file) {
  let copy = `${file}.peer-resolve-backup`
  for (let n = 2; fs.existsSync(path.join(root, copy)); n++) copy = `${file}.peer-resolve-backup-${n}`
  try {
    fs.copyFileSync(path.join(root, file), path.join(root, copy), fs.constants.COPYFILE_EXCL)
  } catch (cause) {
    throw ioError('write', path.join(root, copy), cause)
  }
  return copy
}

/**
 * The files that are not as they were, each with its old bytes and its present hash.
 * @param {string} root
 * @param {import('./header').Header} header
 */
function changedFiles(root, header) {
  return header.originals.flatMap((saved) => {
    const [old, hash] = [contentOf(saved, header), hashOf(readBytes(path.join(root, saved.file)))]
    // A later install may have replaced these. Managers rebuild one that is missing, and would trust an old one.
    const bytes = INSTALL_STATE.includes(saved.file) ? null : old.bytes
    return hash === old.hash ? [] : [{ file: saved.file, bytes, hash }]
  })
}

/**
 * Leaves a live run alone. A file whose content the run is not known to have written is copied aside first.
 * @param {string} root
 * @returns {Recovery | null} `null` when there was nothing to undo
 */
function recoverRoot(root) {
  const journal = journalIn(root)
  const lines = linesOf(journal)
  const stats = lines && fs.statSync(journal, { throwIfNoEntry: false })
  if (!stats || !lines) return null
  // Without a whole header, the run has not changed anything.
  const header = lines.length > 0 ? parseHeader(root, lines[0]) : undefined
  if ((header && isRunning(header.owner)) ?? Date.now() - stats.mtimeMs < SILENCE_MS) return null

  waitForGuard(lines[1])
  const written = new Set(linesOf(journal))
  const changed = header ? changedFiles(root, header) : []
  const readable = changed.flatMap(({ bytes, ...rest }) => (bytes === undefined ? [] : { bytes, ...rest }))
  const own = readable.filter(({ file }) => !INSTALL_STATE.includes(file))
  const foreign = own.filter(({ file, hash }) => hash !== null && !written.has(JSON.stringify([file, hash])))
  const copies = foreign.map(({ file }) => keepCopy(root, file))
  restore(root, readable)
  const locked = changed.filter(({ bytes }) => bytes === undefined).map(({ file }) => file)
  if (locked.length > 0) {
    const cause = `an interrupted fix changed ${locked.join(', ')}, and the key to the old content is not on this machine`
    const cure = 'run peer-resolve where that fix ran, or take the file from version control'
    throw codedError('ERR_IO', `${journal}: ${cause}; ${cure}`)
  }
  writeBytes(journal, null)
  if (header?.keyFile) writeBytes(header.keyFile, null)
  return { root, restored: own.map(({ file }) => file), copies }
}

/**
 * The root of the project that holds the first folder. When that is too damaged to tell, the nearest with a manifest.
 * @param {string[]} folders
 * @returns {string | undefined}
 */
function rootOf(folders) {
  const { value } = JSON.parse(require('../../native').describeProject(folders[0], '{"manager":"npm"}'))
  return value?.root ?? folders.find((folder) => fs.existsSync(path.join(folder, 'package.json')))
}

/**
 * Undoes a killed run in the project that holds `dir`. A journal further up is another project's.
 * @param {string} dir
 * @returns {Recovery | null} `null` when there was nothing to undo
 */
function recover(dir) {
  const folders = foldersUnderJournal(dir)
  if (!folders) return null
  const root = hasJournal(folders[0]) ? folders[0] : rootOf(folders)
  return root === undefined ? null : recoverRoot(root)
}

module.exports = { recover, recoverRoot }
