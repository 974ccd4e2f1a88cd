'use strict'

// usage: npm run release -- BINARIES [flags of npm publish]

const fs = require('node:fs')
const os = require('node:os')
const path = require('node:path')
const spawn = require('cross-spawn')
const { stage } = require('./stage')

const [binaries, ...flags] = process.argv.slice(2)
if (!binaries || binaries.startsWith('-')) throw new Error('name the folder that holds the binaries first')

const { GITHUB_SERVER_URL, GITHUB_REPOSITORY } = process.env
const repository = GITHUB_SERVER_URL && GITHUB_REPOSITORY && `${GITHUB_SERVER_URL}/${GITHUB_REPOSITORY}`

/** @param {{ dir: string, name: string, version: string }} staged */
function publish({ dir, name, version }) {
  const args = ['publish', '--access', 'public', '--tag', version.includes('-') ? 'next' : 'latest', ...flags]
  if (spawn.sync('npm', args, { cwd: dir, stdio: 'inherit' }).status === 0) return
  // A release that broke off half way can be run again.
  const view = ['view', `${name}@${version}`, 'version', ...flags]
  const { stdout } = spawn.sync('npm', view, { cwd: dir, encoding: 'utf8' })
  if (stdout?.trim() !== version) throw new Error(`could not publish ${name}@${version}`)
  console.log(`${name}@${version} was published before`)
}

const out = fs.mkdtempSync(path.join(os.tmpdir(), 'peer-resolve-release-'))
try {
  stage(binaries, out, repository).forEach(publish)
} finally {
  fs.rmSync(out, { recursive: true })
}
