'use strict'

const fs = require('node:fs')
const path = require('node:path')
const { isObject } = require('../../errors')
const { validRange } = require('../../ranges')
const { PnpmLockfile } = require('../lockfiles/pnpm')
const { ageOf, isVersion, offlineFlag } = require('./support')

const SETTINGS = 'pnpm-workspace.yaml'

/** @type {import('.').Driver} */
module.exports = {
  program: 'pnpm',
  lockfile: 'pnpm-lock.yaml',
  catalogFile: SETTINGS,
  needsVersion: true,
  // pnpm 10 would run the pnpmfile even to print its version.
  env: { npm_config_ignore_pnpmfile: 'true' },
  parse: (text) => new PnpmLockfile(text),

  resolve(context) {
    const { runner, root, before } = context
    const args = ['install', '--lockfile-only', '--no-frozen-lockfile', '--ignore-scripts', '--ignore-pnpmfile']
    // Otherwise pnpm would write to a workspace above, of which this project is no member.
    if (!fs.existsSync(path.join(root, SETTINGS))) args.push('--ignore-workspace')
    const settings = ['strict-peer-dependencies=false']
    // The date is for what moves. Versions that are locked already may be newer.
    if (before) settings.push(`minimum-release-age=${ageOf(before, 60)}`, 'trust-lockfile=true')
    return runner.run([...args, ...offlineFlag(context), ...settings.map((setting) => `--config.${setting}`)], root)
  },

  waive(manifests, { overrides }, context) {
    const settings = manifests.file(SETTINGS)
    // pnpm 10 reads both places, but overrides in pnpm-workspace.yaml hide those in package.json.
    const inSettings = isVersion(context, settings.get('overrides') === undefined ? '>=11' : '>=10.5')
    const isGrouped =
      isObject(settings.get('overrides', 'rules')) ||
      ['warn', 'ignore'].includes(String(settings.get('overrides', 'unused')))
    const settingsKeys = isGrouped ? ['overrides', 'rules'] : ['overrides']
    const [file, keys] = inSettings ? [settings, settingsKeys] : [manifests.of('.'), ['pnpm', 'overrides']]
    for (const [key, spec] of Object.entries(overrides)) {
      // Several workspaces may give one dependent different versions.
      const present = String(file.get(...keys, key) ?? '')
        .split(' || ')
        .filter((range) => range && validRange(range))
      file.set([...keys, key], spec === '-' ? spec : [...new Set([...present, spec])].join(' || '))
    }
  },
}
