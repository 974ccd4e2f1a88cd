'use strict'

const { spawnSync } = require('node:child_process')
const path = require('node:path')

const BIN = path.join(__dirname, '../../lib/cli/bin.js')

/** Runs the CLI in a folder. With `terminal`, its output claims to be one. */
function cli(cwd, args = [], { env, terminal } = {}) {
  const preload = terminal ? ['--import', 'data:text/javascript,process.stdout.isTTY=true'] : []
  const neutral = { NO_COLOR: '', TERM: 'xterm', GITHUB_WORKSPACE: '' }
  const options = { cwd, env: { ...process.env, ...neutral, ...env }, encoding: 'utf8', maxBuffer: 2 ** 28 }
  return spawnSync(process.execPath, [...preload, BIN, ...args], options)
}

module.exports = { BIN, cli }
