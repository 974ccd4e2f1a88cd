'use strict'

// The journal is both the lock of a run and its undo log. It holds one JSON value a line: the header, with the files
// as they were, then the guard's process, and then the hash of each content that the run gave a file.

const fs = require('node:fs')
const path = require('node:path')
const { codedError } = require('../../errors')
const { INSTALL_STATE, hashOf, ioError, readBytes, writeBytes } = require('../files')
const { headerOf } = require('./header')
const { hasJournal, journalIn } = require('./journal-file')
const { originalOf, restore } = require('./originals')
const { ownerOf } = require('./owner')
const { newKeyFile } = require('./seal')

const HEARTBEAT_MS = 2_000

/** @param {string} root */
const busyError = (root) =>
  codedError('ERR_BUSY', `another fix is being written to this project, and holds ${journalIn(root)}; wait for it`)

/** @param {string} root */
function requireIdle(root) {
  if (hasJournal(root)) throw busyError(root)
}

/** The files of a project, while a run changes them. */
class Journal {
  #root
  #originals
  #descriptor
  #heartbeat
  /** @type {string | undefined} */
  #keyFile

  /**
   * Takes the lock and records the files.
   * @param {string} root
   * @param {string[]} files
   * @param {(file: string, bytes: Buffer) => boolean} isSecret
   */
  constructor(root, files, isSecret) {
    const journal = journalIn(root)
    this.#root = root
    try {
      this.#descriptor = fs.openSync(journal, 'ax', 0o600)
    } catch (cause) {
      if (/** @type {NodeJS.ErrnoException} */ (cause).code !== 'EEXIST') throw ioError('write', journal, cause)
      throw busyError(root)
    }
    this.#heartbeat = setInterval(() => fs.utimes(journal, new Date(), new Date(), () => {}), HEARTBEAT_MS).unref()
    try {
      this.#originals = files.map((file) => originalOf(root, file))
      const secret = new Set(this.#originals.flatMap(({ file, bytes }) => (bytes && isSecret(file, bytes) ? file : [])))
      if (secret.size > 0) this.#keyFile = newKeyFile(root)
      this.#append(headerOf(this.#originals, { files: secret, keyFile: this.#keyFile }))
      fs.fsyncSync(this.#descriptor)
    } catch (error) {
      this.#close(() => {})
      throw error
    }
  }

  /** For the guard, which adds the last entries of a run that is killed. */
  get descriptor() {
    return this.#descriptor
  }

  /** @param {number} pid */
  noteGuard(pid) {
    this.#append({ guard: ownerOf(pid) })
  }

  /** @param {unknown} entry */
  #append(entry) {
    try {
      fs.appendFileSync(this.#descriptor, `${JSON.stringify(entry)}\n`)
    } catch (cause) {
      throw ioError('write', journalIn(this.#root), cause)
    }
  }

  /** @param {() => void} finish when it throws, the journal stays for the next run */
  #close(finish) {
    clearInterval(this.#heartbeat)
    fs.closeSync(this.#descriptor)
    finish()
    writeBytes(journalIn(this.#root), null)
    if (this.#keyFile) writeBytes(this.#keyFile, null)
  }

  /**
   * @param {string} file
   * @param {Buffer | null} bytes
   */
  write(file, bytes) {
    this.#append([file, hashOf(bytes)])
    writeBytes(path.join(this.#root, file), bytes)
  }

  /**
   * Records what the manager has written.
   * @param {string} file
   */
  note(file) {
    this.#append([file, hashOf(readBytes(path.join(this.#root, file)))])
  }

  /** Keeps the changes. Nothing was installed, so the records of the install go back. */
  commit() {
    const records = this.#originals.filter(({ file }) => INSTALL_STATE.includes(file))
    this.#close(() => restore(this.#root, records))
  }

  rollBack() {
    this.#close(() => restore(this.#root, this.#originals))
  }
}

exports.Journal = Journal
exports.requireIdle = requireIdle
