'use strict'

const fs = require('node:fs')
const os = require('node:os')

/** @typedef {{ host: string, pid: number, started: string | null }} Owner */

/**
 * When a process started, which tells it from a later one with the same id. `null` where there is no /proc.
 * @param {number} pid
 */
function startOf(pid) {
  try {
    // qemu makes up /proc/PID/stat for the process itself, and leaves this one alone.
    const [state, ...fields] = fs
      .readFileSync(`/proc/${pid}/task/${pid}/stat`, 'latin1')
      .replace(/^.*\) /s, '')
      .split(' ')
    return state === 'Z' ? 'ended' : fields[18]
  } catch {
    return null
  }
}

/**
 * @param {number} pid
 * @returns {Owner}
 */
const ownerOf = (pid) => ({ host: os.hostname(), pid, started: startOf(pid) })

/**
 * @param {Owner} owner
 * @returns {boolean | undefined} `undefined` for a process of another machine or container
 */
function isRunning({ host, pid, started }) {
  if (host !== os.hostname()) return undefined
  try {
    process.kill(pid, 0)
  } catch (error) {
    if (/** @type {NodeJS.ErrnoException} */ (error).code !== 'EPERM') return false
  }
  return (startOf(pid) ?? started) === started
}

/**
 * Blocks until a process has ended, or the time is up.
 * @param {Owner} owner
 * @param {number} patienceMs
 */
function waitForEnd(owner, patienceMs) {
  const [deadline, bed] = [Date.now() + patienceMs, new Int32Array(new SharedArrayBuffer(4))]
  while (isRunning(owner) && Date.now() < deadline) Atomics.wait(bed, 0, 0, 10)
}

module.exports = { ownerOf, isRunning, waitForEnd }
