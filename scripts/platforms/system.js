'use strict'

// Runs and installs the programs that work on other platforms takes.

const { spawnSync } = require('node:child_process')
const path = require('node:path')

const ROOT = path.join(__dirname, '../..')
/** All that is made for other platforms lies here. */
const WORK = path.join(ROOT, 'target/platforms')

/** @typedef {{ cwd?: string, env?: Record<string, string>, input?: string }} Options `env` adds to this process's */

/**
 * @param {string[]} commandLine
 * @param {Options & { stdio?: 'ignore' }} [options]
 */
function succeeds([program, ...args], { cwd = ROOT, env, input, stdio } = {}) {
  const streams = /** @type {const} */ (['pipe', 'inherit', 'inherit'])
  const options = { cwd, input, env: { ...process.env, ...env }, stdio: stdio ?? [...streams] }
  return spawnSync(program, args, options).status === 0
}

/**
 * @param {string[]} commandLine
 * @param {Options} [options]
 */
function run(commandLine, options) {
  if (!succeeds(commandLine, options)) throw new Error(`\`${commandLine.join(' ')}\` failed`)
}

/** @param {string[]} packages */
function installFromDebian(...packages) {
  if (succeeds(['dpkg', '--status', ...packages], { stdio: 'ignore' })) return
  const apt = [...(process.getuid?.() === 0 ? [] : ['sudo']), 'env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq']
  run([...apt, 'update'])
  run([...apt, 'install', '--yes', '--no-install-recommends', ...packages])
}

module.exports = { ROOT, WORK, installFromDebian, run, succeeds }
