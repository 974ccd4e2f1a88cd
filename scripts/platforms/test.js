'use strict'

// `npm run test:platforms [platform ...] [-- flags of jest]` builds the addon for other platforms, and runs the quick
// tests on each in an emulator. It needs Debian on x64, and installs the rest.

const fs = require('node:fs')
const path = require('node:path')
const { cargoFor } = require('./cargo')
const { ROOT, WORK, installFromDebian, run, succeeds } = require('./system')
const { TARGETS } = require('./targets')

/** @import { Target } from './targets' */

const COPIED = [
  'index.js',
  'jest.js',
  'jest.config.js',
  'package.json',
  'package-lock.json',
  'lib',
  'examples',
  'bench',
  '__test__',
]
const CORPUS = path.join(ROOT, '../shared/corpus')

/** @param {Target} target */
function build({ triple, library, buildEnv }) {
  cargoFor(triple, ['build', '--profile', 'quick', '--config', 'profile.quick.package."*".opt-level=1'], buildEnv())
  return path.join(WORK, triple, 'quick', library)
}

/**
 * @param {string} spec
 * @param {string} folder
 */
function download(spec, folder) {
  if (fs.existsSync(path.join(folder, 'package.json'))) return folder
  fs.mkdirSync(folder, { recursive: true })
  run(['npm', 'pack', '--silent', spec], { cwd: folder })
  const [tarball] = fs.readdirSync(folder)
  run(['tar', '--extract', '--strip-components=1', '--file', tarball], { cwd: folder })
  return folder
}

/**
 * A checkout with that platform's dependencies, in a folder whose name has a space.
 * @param {string} platform
 * @param {Target} target
 */
function checkOut(platform, { npmFlags }) {
  const folder = path.join(WORK, platform, 'peer resolve')
  const lockfile = path.join(folder, 'node_modules/.installed-from')
  for (const entry of COPIED) {
    fs.rmSync(path.join(folder, entry), { recursive: true, force: true })
    const filter = (/** @type {string} */ file) => !file.endsWith('tools/node_modules')
    fs.cpSync(path.join(ROOT, entry), path.join(folder, entry), { recursive: true, filter })
  }
  const wanted = fs.readFileSync(path.join(ROOT, 'package-lock.json'))
  if (fs.existsSync(lockfile) && fs.readFileSync(lockfile).equals(wanted)) return folder
  run(['npm', 'ci', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error', ...npmFlags], { cwd: folder })
  fs.writeFileSync(lockfile, wanted)
  return folder
}

/**
 * @param {string} platform
 * @param {string[]} flags
 */
function passesOn(platform, flags) {
  const target = TARGETS[platform]
  if (!target) throw new Error(`${platform} is none of ${Object.keys(TARGETS).join(', ')}`)
  installFromDebian(...target.debian)
  const cwd = checkOut(platform, target)
  fs.copyFileSync(build(target), path.join(cwd, `peer-resolve.${platform}.node`))
  const { command, env } = target.runtime(download(target.runtimePackage, path.join(WORK, platform, 'runtime')))
  const corpus = process.env.PEER_RESOLVE_CORPUS ?? (fs.existsSync(CORPUS) ? CORPUS : '')
  const options = { cwd, env: { ...env, ...(corpus && { PEER_RESOLVE_CORPUS: path.relative(cwd, corpus) }) } }
  const jest = ['node_modules/jest/bin/jest.js', '--config', '__test__/quick.config.js', '--runInBand', ...flags]
  return [['__test__/package/smoke.js'], ...(target.smokeOnly ? [] : [jest])].every((args) =>
    succeeds([...command, ...args], options),
  )
}

const args = process.argv.slice(2)
const named = args.slice(0, args.includes('--') ? args.indexOf('--') : undefined)
const flags = args.slice(named.length + 1)
fs.mkdirSync(WORK, { recursive: true })
const results = (named.length > 0 ? named : Object.keys(TARGETS)).map((each) => ({ each, ok: passesOn(each, flags) }))
for (const { each, ok } of results) console.log(`${ok ? '✓' : '✕'} ${each}`)
process.exitCode = results.every(({ ok }) => ok) ? 0 : 1
