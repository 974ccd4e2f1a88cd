'use strict'

// Yarn 1 cannot write a lockfile without installing, and its lockfile holds no peers. So it installs a copy of the
// project in a scratch folder, which is also what gets checked.

const fs = require('node:fs')
const path = require('node:path')
const { copyInto, copyOf } = require('../../../scratch')
const { Draft } = require('../../edit/draft')
const { readBytes } = require('../../files')
const { manifestOf } = require('../../project')
const { YarnLockfile } = require('../yarn/lockfile')
const { isVersion, offlineFlag } = require('../support')

/** @import { Context } from '..' */

/**
 * The local files and folders that a manifest depends on.
 * @param {string} file
 * @param {string[]} sections
 */
function localPathsIn(file, sections) {
  const manifest = new Draft(file, readBytes(file))
  const specs = [...sections, 'resolutions'].flatMap((section) => manifest.entries(section))
  const paths = specs.flatMap(([, spec]) => /^(?:file:|link:|(?=\.\.?\/))(.+)/.exec(String(spec))?.[1] ?? [])
  return paths.map((local) => path.resolve(path.dirname(file), local))
}

/** @param {Context} context */
function copyProject({ root, project, lockfile, scratch }) {
  const manifests = new Set(project.workspaces.map((workspace) => path.join(root, manifestOf(project, workspace))))
  for (const manifest of manifests) {
    copyInto(scratch, manifest)
    // Of a local folder, only the manifest bears on the lockfile.
    for (const local of localPathsIn(manifest, project.sections)) {
      if (fs.statSync(local, { throwIfNoEntry: false })?.isDirectory()) manifests.add(path.join(local, 'package.json'))
      else copyInto(scratch, local)
    }
  }
  copyInto(scratch, path.join(root, lockfile))
  for (let folder = root, below; folder !== below; below = folder, folder = path.dirname(folder)) {
    for (const settings of ['.npmrc', '.yarnrc']) copyInto(scratch, path.join(folder, settings))
  }
}

/** Flags that a .yarnrc can add, and that would keep Yarn from writing the lockfile. */
const FREEZING = ['frozen-lockfile', 'pure-lockfile', 'no-lockfile']

/**
 * Writes the settings that keep the install in its folder. Yarn reads the file in YARN_CONFIG last, so they win.
 * @param {Context} context
 * @param {string} folder
 */
function confine({ scratch, offline }, folder) {
  const flags = [...FREEZING.map((flag) => [flag, 'false']), ['cwd', JSON.stringify(folder)]]
  const file = path.join(scratch, 'confinement.yarnrc')
  const lines = ['', '*.', 'install.'].flatMap((scope) =>
    flags.map(([flag, value]) => `"--${scope}${flag}" ${value}\n`),
  )
  fs.writeFileSync(file, lines.join(''))
  return {
    YARN_CONFIG: file,
    YARN_IGNORE_PATH: '1',
    YARN_YARN_OFFLINE_MIRROR_PRUNING: 'false',
    ...(!offline && { YARN_YARN_OFFLINE_MIRROR: 'false' }),
  }
}

const INSTALL = ['install', '--ignore-scripts', '--ignore-engines', '--non-interactive', '--production=false']

/**
 * @param {Context} context
 * @param {string} folder
 */
function install(context, folder) {
  // Without --force, Yarn leaves a lockfile that is up to date in our layout instead of its own.
  const args = [...INSTALL, '--force', ...offlineFlag(context)]
  // An empty folder undoes the setting, where any other would keep workspaces from having their own.
  return context.runner.run([...args, '--modules-folder', ''], folder, confine(context, folder))
}

/**
 * Yarn takes the newest release for a range that it has not seen, and its hoister can crash on the second copy. Gives
 * the `resolutions` that keep the packages on the way to the crash at their one locked version.
 * @param {Context} context
 * @returns {[string, string][]}
 */
function holdsAgainstCrash({ root, lockfile, runner }) {
  const nested = /expected hoisted manifest for "([^"]+)"/.exec(runner.output)?.[1].split('#').slice(1) ?? []
  const locked = new YarnLockfile(readBytes(path.join(root, lockfile))?.toString() ?? '')
  return nested.flatMap((name) => (locked.versionsOf(name).length === 1 ? [[name, locked.versionsOf(name)[0]]] : []))
}

/**
 * @param {Context} context
 * @param {string} folder
 * @param {[string, string][]} holds
 */
async function installHolding(context, folder, holds) {
  const file = path.join(folder, 'package.json')
  const bytes = fs.readFileSync(file)
  const manifest = new Draft(file, bytes)
  for (const [name, version] of holds)
    if (!manifest.get('resolutions', name)) manifest.set(['resolutions', name], version)
  fs.writeFileSync(file, manifest.plainBytes() ?? bytes)
  await install(context, folder)
  // Yarn now resolves anew each range that a held version does not meet, and keeps the rest.
  fs.writeFileSync(file, bytes)
  await install(context, folder)
}

/** @type {import('..').Driver} */
module.exports = {
  program: 'yarn',
  needsVersion: true,
  locksOverrides: true,
  parse: (text) => new YarnLockfile(text),
  installedIn: (context) => copyOf(context.scratch, context.root),

  formatChange: (format) => (format === 'classic' ? undefined : 'classic'),

  requireUsable(context) {
    if (isVersion(context, '1')) return
    throw context.runner.failure(`this project needs Yarn 1, but \`yarn\` is ${context.version}`)
  },

  async resolve(context) {
    const folder = copyOf(context.scratch, context.root)
    copyProject(context)
    await install(context, folder).catch((error) => {
      const holds = error.code === 'ERR_APPLY' ? holdsAgainstCrash(context) : []
      if (holds.length === 0) throw error
      return installHolding(context, folder, holds)
    })
    context.journal.write(context.lockfile, readBytes(path.join(folder, context.lockfile)))
  },
}
