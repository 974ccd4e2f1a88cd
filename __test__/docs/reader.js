'use strict'

const fs = require('node:fs')
const path = require('node:path')
const { tempDir } = require('../support/files')

/** An empty folder in which `npx` finds this checkout, and an environment whose only setting is the registry. */
function readerOf(registry) {
  const home = tempDir()
  const [cwd, bin] = ['project', 'node_modules/.bin'].map((folder) => path.join(home, folder))
  for (const folder of [cwd, bin]) fs.mkdirSync(folder, { recursive: true })
  fs.symlinkSync(require.resolve('../../lib/cli/bin'), path.join(bin, 'peer-resolve'))
  const npm = { npm_config_registry: registry, npm_config_audit: 'false', npm_config_update_notifier: 'false' }
  return { cwd, env: { PATH: process.env.PATH, HOME: home, ...npm } }
}

module.exports = { readerOf }
