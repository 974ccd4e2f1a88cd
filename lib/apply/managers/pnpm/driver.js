'use strict'

const fs = require('node:fs')
const path = require('node:path')
const { codedError, isObject } = require('../../../errors')
const { validRange } = require('../../../ranges')
const { gateInEffect } = require('../../../registry/settings/release-age')
const { entriesOf } = require('../../extensions')
const { readBytes } = require('../../files')
const { PnpmLockfile } = require('./lockfile')
const { ageOf, isVersion, offlineFlag } = require('../support')

const SETTINGS = 'pnpm-workspace.yaml'
/** Linux starts no program with a variable of 128 KB. */
const MAX_VARIABLE = 130_000
/** @type {Record<number, { versions: string, name: string }>} Who keeps each format of the lockfile. */
const READERS = {
  5: { versions: '<8', name: 'pnpm 7' },
  6: { versions: '>=7.24', name: 'pnpm 8' },
  9: { versions: '>=9', name: 'pnpm 9 or later' },
}

/** @param {import('..').Context} context */
const isWorkspace = ({ root }) => fs.existsSync(path.join(root, SETTINGS))

/**
 * The description cannot know which pnpm is at hand, and that decides where a new setting is read.
 * pnpm 10 reads both places, but a setting in pnpm-workspace.yaml hides the same in package.json.
 * @param {string} setting
 * @param {import('../../manifests').Manifests} manifests
 * @param {import('..').Context} context
 * @returns {[import('../../edit/draft').Draft, string[]]}
 */
function placeOf(setting, manifests, context) {
  const settings = manifests.file(SETTINGS)
  const inSettings = isVersion(context, settings.get(setting) === undefined ? '>=11' : '>=10.5')
  return inSettings ? [settings, [setting]] : [manifests.of('.'), ['pnpm', setting]]
}

/**
 * @param {import('..').Context} context
 * @param {string[]} command
 */
function lock(context, command) {
  const { runner, root, before } = context
  const args = [...command, '--lockfile-only', '--ignore-scripts']
  if (!context.runHooks) args.push('--ignore-pnpmfile')
  // Otherwise pnpm would write to a workspace above, of which this project is no member.
  if (!isWorkspace(context)) args.push('--ignore-workspace')
  const settings = ['strict-peer-dependencies=false']
  // pnpm must write the lockfile that was read and saved, and no other: no new one for the branch.
  if (context.lockfile === context.project.newLockfile) settings.push('git-branch-lockfile=false')
  settings.push('merge-git-branch-lockfiles=false')
  // The date is for what moves. Versions that are locked already may be newer.
  if (before) settings.push(`minimum-release-age=${ageOf(before, 60)}`, 'trust-lockfile=true')
  args.push(...offlineFlag(context), ...settings.map((setting) => `--config.${setting}`))
  return runner.run(args, root).catch((error) => {
    const exempt =
      before && error.code === 'ERR_APPLY' && /minimumReleaseAge/.test(error.message) && exemptions(context)
    if (!exempt) throw error
    return runner.run(args, root, { pnpm_config_minimum_release_age_exclude: exempt })
  })
}

/**
 * When its overrides change, pnpm holds even locked versions against the age. This is the user's exemptions with those
 * versions added, unless no variable could hold them.
 * @param {import('..').Context} context
 */
function exemptions({ root, lockfile, project, settings }) {
  const bytes = readBytes(path.join(root, lockfile))
  if (!bytes?.length) return undefined
  const locked = new PnpmLockfile(String(bytes), '.').releases()
  const list = JSON.stringify([...gateInEffect(settings.releaseAge, project).exempt, ...locked])
  return list.length <= MAX_VARIABLE ? list : undefined
}

/**
 * Before pnpm 8 an override does not reach a peer range, and only a peer rule does.
 * @param {import('../../edit/draft').Draft} manifest
 * @param {import('../../../../index').Waiver['overrides']} overrides
 */
function waiveByRules(manifest, overrides) {
  const [allowed, ignored] = ['allowedVersions', 'ignoreMissing'].map((rule) => ['pnpm', 'peerDependencyRules', rule])
  for (const [key, spec] of Object.entries(overrides)) {
    if (spec !== '-') manifest.set([...allowed, key], widened(manifest.get(...allowed, key), spec))
    else manifest.set(ignored, [...new Set([manifest.get(...ignored) ?? [], key.split('>').at(-1)].flat())])
  }
}

/**
 * Several workspaces may give one dependent different versions.
 * @param {unknown} present
 * @param {unknown} spec
 */
function widened(present, spec) {
  const ranges = String(present ?? '').split(' || ')
  return [...new Set([...ranges.filter((range) => range && validRange(range)), spec])].join(' || ')
}

/** @type {import('..').Driver} */
module.exports = {
  program: 'pnpm',
  needsVersion: true,
  locksOverrides: true,
  // pnpm 10 would run the pnpmfile even to print its version.
  withoutHooks: { npm_config_ignore_pnpmfile: 'true' },
  parse: (text, folder) => new PnpmLockfile(text, folder),

  // A lockfile in another folder could be neither checked nor restored.
  requireUsable({ root, project, settings }) {
    const file = path.join(root, SETTINGS)
    const own = project.lockfileDir
    const { value, source } = own ? { value: own, source: file } : (settings.get('lockfile-dir') ?? {})
    if (!value || path.resolve(root, String(value)) === root) return
    const cure = "make the plan's edits by hand, and run `pnpm install`"
    throw codedError('ERR_UNSUPPORTED', `${source}: the lockfile is kept outside the project's root; ${cure}`)
  },

  formatChange(format, context) {
    if (format.startsWith('6') && isVersion(context, '>=9')) {
      const loss = isVersion(context, '>=10') ? ', and resolve every version anew' : ''
      return `9.0${loss}; pnpm 8 would keep it`
    }
    if (format.startsWith('5') && isVersion(context, '8')) return '6.0; pnpm 7 would keep it'
    const reader = READERS[Number.parseInt(format)]
    if (!reader || isVersion(context, reader.versions)) return undefined
    const cause = `pnpm ${context.version} cannot read format ${format}, and would resolve every version anew`
    const cure = `write with ${reader.name}, or run \`pnpm install\` first to change the format`
    throw codedError('ERR_UNSUPPORTED', `${path.join(context.root, context.lockfile)}: ${cause}; ${cure}`)
  },

  // Within a major, formats differ only in the spelling of keys, and pnpm reads either.
  restoreFormat(file, format, { root, journal }) {
    const text = String(readBytes(path.join(root, file)))
    const header = new RegExp(`^(lockfileVersion: '?)${Number.parseInt(format)}\\.\\d+`)
    journal.write(file, Buffer.from(text.replace(header, (_, start) => start + format)))
  },

  followsTags: (context) => isVersion(context, '<8'),
  resolve: (context) => lock(context, ['install', '--no-frozen-lockfile']),
  refresh: (context, names) =>
    lock(context, ['update', ...(isWorkspace(context) ? ['--recursive'] : []), '--no-save', ...names]),

  extend(manifests, extension, context) {
    const [file, place] = placeOf('packageExtensions', manifests, context)
    for (const [keys, value] of entriesOf(extension, extension.name)) file.set([...place, ...keys], value)
  },

  waive(manifests, { overrides }, context) {
    if (isVersion(context, '<8')) return waiveByRules(manifests.of('.'), overrides)
    const [file, place] = placeOf('overrides', manifests, context)
    const isGrouped =
      isObject(file.get(...place, 'rules')) || ['warn', 'ignore'].includes(String(file.get(...place, 'unused')))
    const keys = isGrouped ? [...place, 'rules'] : place
    for (const [key, spec] of Object.entries(overrides)) {
      file.set([...keys, key], spec === '-' ? spec : widened(file.get(...keys, key), spec))
    }
  },
}
