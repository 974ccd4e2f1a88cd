'use strict'

const fs = require('node:fs')
const path = require('node:path')
const { PnpmLockfile } = require('../lockfiles/pnpm')
const { ageOf, isVersion, offlineFlag } = require('./support')

const SETTINGS = 'pnpm-workspace.yaml'
const RULES = 'peerDependencyRules'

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

  waive(manifests, waiver, context) {
    if (!(RULES in waiver)) return
    // pnpm 10 reads both places, but rules in pnpm-workspace.yaml hide those in package.json.
    const inSettings = isVersion(context, manifests.file(SETTINGS).get(RULES) === undefined ? '>=11' : '>=10.5')
    const [file, keys] = inSettings ? [manifests.file(SETTINGS), [RULES]] : [manifests.of('.'), ['pnpm', RULES]]
    for (const [key, range] of Object.entries(waiver[RULES].allowedVersions)) {
      const present = String(file.get(...keys, 'allowedVersions', key) ?? range)
      const isThere = present === range || present.endsWith(` || ${range}`)
      file.set([...keys, 'allowedVersions', key], isThere ? present : `${present} || ${range}`)
    }
    const present = [file.get(...keys, 'ignoreMissing') ?? []].flat()
    const added = waiver[RULES].ignoreMissing.filter((name) => !present.includes(name))
    if (added.length > 0) file.set([...keys, 'ignoreMissing'], [...present, ...added])
  },
}
