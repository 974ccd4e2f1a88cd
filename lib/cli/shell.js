'use strict'

const { printable } = require('../printable')

const isWindows = process.platform === 'win32'

/**
 * cmd.exe knows only double quotes. PowerShell expands `$` and backticks inside those, so there such a word gets single ones.
 * @param {string} word
 */
function quoted(word) {
  if (/^[\w@./:=+,-]+$/.test(word)) return word
  if (!isWindows) return `'${word.replaceAll("'", "'\\''")}'`
  return /[$`]/.test(word) ? `'${word.replaceAll("'", "''")}'` : `"${word.replaceAll('"', '""')}"`
}

/**
 * Words as the user would paste them into this platform's shell. Paths get forward slashes, which every shell leaves alone.
 * @param {string[]} words
 */
const shellLine = (words) =>
  printable(words.map((word) => quoted(isWindows ? word.replaceAll('\\', '/') : word)).join(' '))

module.exports = { shellLine }
