'use strict'

const fs = require('node:fs')
const os = require('node:os')
const path = require('node:path')
const { codedError } = require('../../errors')
const { Journal } = require('./journal')
const { Runner } = require('./runner')

/**
 * @typedef {object} Transaction
 * @property {Journal} journal
 * @property {Runner} runner
 * @property {string} scratch a folder that is removed afterwards
 */

/**
 * @typedef {object} Setup
 * @property {string} root
 * @property {string[]} files all that may change
 * @property {(file: string, bytes: Buffer) => boolean} isSecret
 * @property {import('./runner').Launch} launch
 * @property {AbortSignal} [signal]
 */

/** @type {NodeJS.Signals[]} */
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP']

/** @param {unknown} [cause] */
const abortError = (cause) =>
  Object.assign(codedError('ERR_ABORTED', 'the fix was interrupted, and nothing was changed', cause), {
    name: 'AbortError',
  })

/**
 * Runs `work`, and puts the files back unless it succeeds. A signal that nobody else listens for still ends the
 * process, once they are back.
 * @template T
 * @param {Setup} setup
 * @param {(transaction: Transaction) => Promise<T>} work
 */
async function transact({ root, files, isSecret, launch, signal }, work) {
  if (signal?.aborted) throw abortError(signal.reason)
  const stopping = new AbortController()
  /** @type {(() => void)[]} Run last to first. */
  const cleanups = []
  const cleanUp = () => {
    try {
      cleanups.pop()?.()
    } finally {
      if (cleanups.length > 0) cleanUp()
    }
  }
  /** @type {(event: NodeJS.Signals | 'exit', listener: () => void) => void} */
  const listen = (event, listener) => {
    process.prependListener(/** @type {NodeJS.Signals} */ (event), listener)
    cleanups.push(() => process.off(event, listener))
  }

  /** @type {NodeJS.Signals | undefined} */
  let fatalSignal
  // Windows can receive SIGHUP but not send it.
  cleanups.push(() => fatalSignal && process.kill(process.pid, process.platform === 'win32' ? 'SIGTERM' : fatalSignal))
  try {
    for (const name of SIGNALS) {
      listen(name, () => {
        if (process.listenerCount(name) === 1) fatalSignal = name
        stopping.abort(abortError())
      })
    }
    listen('exit', cleanUp)
    const abort = () => stopping.abort(abortError(signal?.reason))
    signal?.addEventListener('abort', abort)
    cleanups.push(() => signal?.removeEventListener('abort', abort))

    const scratch = fs.realpathSync.native(fs.mkdtempSync(path.join(os.tmpdir(), 'peer-resolve-fix-')))
    cleanups.push(() => fs.rmSync(scratch, { recursive: true, force: true, maxRetries: 3 }))
    let succeeded = false
    const journal = new Journal(root, files, isSecret)
    cleanups.push(() => (succeeded ? journal.commit() : journal.rollBack()))
    const runner = new Runner(launch, stopping.signal, { root, files, scratch, descriptor: journal.descriptor })
    cleanups.push(() => runner.stop())
    if (runner.guardPid) journal.noteGuard(runner.guardPid)

    const result = await work({ journal, runner, scratch })
    stopping.signal.throwIfAborted()
    succeeded = true
    return result
  } finally {
    cleanUp()
  }
}

module.exports = { transact }
