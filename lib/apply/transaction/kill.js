'use strict'

/**
 * Ends a manager and all that it started. Outside Windows it leads a process group of its own.
 * @param {number} pid
 */
function killTree(pid) {
  const isWindows = process.platform === 'win32'
  const taskkill = isWindows && require('../../program').findProgram('taskkill', process.env)
  const args = ['/pid', String(pid), '/t', '/f']
  if (taskkill && require('node:child_process').spawnSync(taskkill, args, { windowsHide: true }).status === 0) return
  try {
    process.kill(isWindows ? pid : -pid, 'SIGKILL')
  } catch {
    // It has ended by itself.
  }
}

module.exports = { killTree }
