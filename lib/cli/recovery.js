'use strict'

const { foldersUnderJournal, hasJournal } = require('../apply/transaction/journal-file')
const { printable } = require('../printable')

/**
 * Undoes a `fix --write` that was killed, and says so.
 * @param {string} dir
 * @returns {boolean} whether any file changed
 */
function undoKilledFix(dir) {
  const recovery = foldersUnderJournal(dir) && require('../apply/transaction/recovery').recover(dir)
  if (!recovery?.restored.length) return false
  const { root, restored, copies } = recovery
  const kept = copies.length > 0 ? ` What they held since is kept in ${copies.join(', ')}.` : ''
  const message = `an earlier fix of ${root} was cut short; restored ${restored.join(', ')}.${kept}`
  process.stderr.write(`peer-resolve: ${printable(message)}\n`)
  return true
}

/**
 * Checks first and looks for a journal afterwards, when the root is known and one system call is enough.
 * @param {string} dir
 * @param {() => import('../../index').Report} check
 */
function checkRestored(dir, check) {
  let report
  try {
    report = check()
  } catch (error) {
    if (undoKilledFix(dir)) return check()
    throw error
  }
  return report.root && hasJournal(report.root) && undoKilledFix(report.root) ? check() : report
}

module.exports = { undoKilledFix, checkRestored }
