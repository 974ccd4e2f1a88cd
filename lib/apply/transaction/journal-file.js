'use strict'

const fs = require('node:fs')
const path = require('node:path')

/** @param {string} root */
const journalIn = (root) => path.join(root, '.peer-resolve-journal')

/**
 * One system call, in a module of its own so that `check` loads nothing more.
 * @param {string} root
 */
const hasJournal = (root) => fs.existsSync(journalIn(root))

/**
 * The folder itself and all above it.
 * @param {string} folder
 * @returns {string[]}
 */
const upFrom = (folder) => (folder === path.dirname(folder) ? [folder] : [folder, ...upFrom(path.dirname(folder))])

/**
 * `dir` and the folders above it, if any of them has a journal.
 * @param {string} dir
 */
function foldersUnderJournal(dir) {
  const folders = fs.existsSync(dir) ? upFrom(fs.realpathSync.native(dir)) : []
  return folders.some(hasJournal) ? folders : undefined
}

module.exports = { journalIn, hasJournal, foldersUnderJournal }
