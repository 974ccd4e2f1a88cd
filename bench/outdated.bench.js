'use strict'

// `outdated` against `ncu --peer` on a real project, which needs the live registry, and on generated monorepos.
const path = require('node:path')
const { filesOf } = require('../__test__/plan/exhaustive/lockfiles')
const { HISTORY, copyProject, hasCorpus } = require('../__test__/support/corpus')
const { readJson, writeFiles } = require('../__test__/support/files')
const { command, median, race, report } = require('./measure')
const { ncu } = require('./ncu')

const BIN = path.join(__dirname, '../lib/cli/bin.js')
const PROJECT = 'ghostfolio--angular-core-22'

/** Whole processes, with warm caches that neither side revalidates. */
function againstNcu() {
  const cwd = copyProject(path.join(HISTORY, PROJECT))
  const options = { cwd, env: { ...process.env, npm_config_prefer_offline: 'true' } }
  const ours = command([process.execPath, BIN, 'outdated', '--json'], { ...options, statuses: [1] })
  const { dependencies, devDependencies } = readJson(cwd, 'package.json')
  const declared = Object.keys({ ...dependencies, ...devDependencies }).length
  const detail = `${JSON.parse(ours().stdout).packages.length} of ${declared} packages are behind`
  const [time] = race([ours])
  report(`${PROJECT}: whole process`, time, { unit: 'ms', atMost: 1000, detail })
  const [rival] = race([command([...ncu(), '--peer', '--jsonUpgraded'], options)], 1)
  report(`${PROJECT}: against ncu --peer`, rival / time, { atLeast: 10, detail: `ncu takes ${rival.toFixed(0)} ms` })
}

/** Ten hosts of three majors, each with two plugins. Every other host has a plugin that stops at its second. */
function registry() {
  const packages = {}
  const add = (name, majors, host) => {
    const release = (major) => ({ peerDependencies: host ? { [host]: `^${major}` } : {} })
    packages[name] = Object.fromEntries(majors.map((major) => [`${major}.0.0`, release(major)]))
    packages[`${name}-inner`] = { '1.0.0': { peerDependencies: {} } }
  }
  for (let at = 0; at < 10; at++) {
    add(`host${at}`, [1, 2, 3])
    add(`lint${at}`, [1, 2, 3], `host${at}`)
    add(`test${at}`, at % 2 ? [1, 2] : [1, 2, 3], `host${at}`)
  }
  return packages
}

/** From the call to the report, in a fresh process. */
const SURVEY = `
  const [{ outdated }, source] = [require(${JSON.stringify(path.join(__dirname, '..'))}), require('./registry.json')]
  const start = performance.now()
  outdated('.', { source }).then(({ packages }) => console.log(JSON.stringify([performance.now() - start, packages.length])))`

/**
 * @param {string} manager
 * @param {number} size how many workspaces there are, each with every package
 */
function surveyOf(manager, size) {
  const source = registry()
  const names = Object.keys(source).filter((name) => !name.endsWith('-inner'))
  const declared = Object.fromEntries(names.map((name) => [name, { spec: '^1.0.0', locked: '1.0.0' }]))
  const members = Array.from({ length: size }, (_, at) => [`w${at}`, declared])
  const files = filesOf({ manager, registry: source, workspaces: { '.': {}, ...Object.fromEntries(members) } })
  const survey = command([process.execPath, '-e', SURVEY], { cwd: writeFiles({ ...files, 'registry.json': source }) })
  return () => {
    const [time, behind] = JSON.parse(survey().stdout)
    if (behind !== names.length) throw new Error(`${behind} packages are behind, and not ${names.length}`)
    return time
  }
}

for (const manager of ['npm', 'pnpm']) {
  const surveys = [surveyOf(manager, 20), surveyOf(manager, 200)]
  const rounds = Array.from({ length: 5 }, () => surveys.map((survey) => survey()))
  const [small, large] = surveys.map((_, at) => median(rounds.map((round) => round[at])))
  const detail = `${small.toFixed(0)} ms and ${large.toFixed(0)} ms`
  report(`${manager}: 200 workspaces against 20`, large / small, { atMost: 12, detail })
}
if (hasCorpus) againstNcu()
