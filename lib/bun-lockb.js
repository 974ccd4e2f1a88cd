'use strict'

// Only Bun can read bun.lockb, so it converts a scratch copy. That copy has no bunfig.toml, no .env and no code.
const fs = require('node:fs')
const os = require('node:os')
const path = require('node:path')
const spawn = require('cross-spawn')
const { codedError } = require('./errors')
const { printable } = require('./printable')
const { PATH_ONLY, findProgram } = require('./program')
const { copyInto, copyOf } = require('./scratch')

const CONVERT = [
  'install',
  '--save-text-lockfile',
  '--frozen-lockfile',
  '--lockfile-only',
  '--ignore-scripts',
  '--offline',
]
const TIMEOUT_MS = 60_000

/**
 * @param {string} root
 * @param {import('node:child_process').SpawnSyncReturns<string>} run
 */
function failure(root, { error, stderr }) {
  const said = error?.message ?? /^error: (.*)/m.exec(stderr)?.[1] ?? 'it wrote no bun.lock, which takes Bun 1.2'
  const cure = 'run `bun install --save-text-lockfile`, or install and check node_modules'
  const message = `${path.join(root, 'bun.lockb')}: Bun's binary lockfile could not be converted (${said}); ${cure}`
  return codedError('ERR_UNSUPPORTED', printable(message))
}

/**
 * The text of the bun.lock that says the same, or null when there is no Bun on the PATH.
 * @param {{ root: string, files: string[] }} project
 */
function textLockfile(project) {
  const bun = findProgram('bun', process.env)
  if (!bun) return null
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'peer-resolve-bun-'))
  try {
    for (const file of ['bun.lockb', ...project.files]) copyInto(scratch, path.resolve(project.root, file))
    const cwd = copyOf(scratch, project.root)
    const env = { ...process.env, ...PATH_ONLY, BUN_INSTALL_CACHE_DIR: path.join(scratch, '.cache') }
    const run = spawn.sync(bun, CONVERT, { cwd, env, encoding: 'utf8', timeout: TIMEOUT_MS })
    if (/** @type {NodeJS.ErrnoException | undefined} */ (run.error)?.code === 'ENOENT') return null
    const converted = path.join(cwd, 'bun.lock')
    if (run.status !== 0 || !fs.existsSync(converted)) throw failure(project.root, run)
    return fs.readFileSync(converted)
  } finally {
    fs.rmSync(scratch, { recursive: true, force: true })
  }
}

module.exports = { textLockfile }
