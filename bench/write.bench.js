'use strict'

// The whole job on real npm projects, from the command to a written lockfile. It needs the live registry.
const fs = require('node:fs')
const path = require('node:path')
const { CORPUS, HISTORY, copyProject, hasCorpus } = require('../__test__/support/corpus')
const { readJson } = require('../__test__/support/files')
const { command, median, report } = require('./measure')
const { ncu } = require('./ncu')

const OURS = [process.execPath, path.join(__dirname, '../lib/cli/bin.js'), 'upgrade']
const LOCK = ['npm', 'install', '--package-lock-only', '--ignore-scripts', '--no-audit', '--no-fund']
const FROZEN = ['npm', 'ci', '--dry-run', '--ignore-scripts', '--no-audit']
const env = { ...process.env, npm_config_prefer_offline: 'true' }

/** @typedef {{ dir: string, upgrade: string[], before: string }} Case */

/**
 * Runs the commands in a copy, once to warm the caches and once for the time. The result installs if they all
 * succeed and `npm ci` takes it.
 * @param {string} dir
 * @param {string[][]} commandLines
 */
function attempt(dir, commandLines) {
  const once = () => {
    const cwd = copyProject(dir)
    const succeeds = (/** @type {string[]} */ line) => command(line, { cwd, env, statuses: [0, 1, 2] })().status === 0
    const start = performance.now()
    const isWritten = commandLines.every(succeeds)
    return { cwd, seconds: (performance.now() - start) / 1000, installs: () => isWritten && succeeds(FROZEN) }
  }
  once()
  const { cwd, seconds, installs } = once()
  const waives = (/** @type {string} */ folder) => JSON.stringify(readJson(folder, 'package.json').overrides)
  return { seconds, installs: installs(), isWaived: waives(cwd) !== waives(dir) }
}

/**
 * @param {string} job
 * @param {Case[]} cases
 * @param {(each: Case) => Record<string, string[][]>} rivals the commands of each
 */
function compare(job, cases, rivals) {
  const rows = cases.map((each) => {
    const results = Object.entries(rivals(each)).map(([name, lines]) => ({ name, ...attempt(each.dir, lines) }))
    const cells = results.map(
      ({ name, seconds, installs, isWaived }) =>
        `${name} ${seconds.toFixed(1)} s, ${!installs ? 'fails' : isWaived ? 'installs with overrides' : 'installs'}`,
    )
    console.log(`  ${path.basename(each.dir)}: ${cells.join('; ')}`)
    return results
  })
  rows[0].forEach(({ name }, column) => {
    const results = rows.map((row) => row[column])
    const installing = results.filter(({ installs }) => installs)
    const detail = `${installing.length} of ${rows.length} install, ${installing.filter(({ isWaived }) => isWaived).length} with overrides`
    report(`${job}: median of ${name}`, median(results.map(({ seconds }) => seconds)), { unit: 's', detail })
  })
}

/**
 * @param {string} folder
 * @param {string} list
 * @returns {Case[]}
 */
const npmCasesOf = (folder, list) =>
  Object.entries(readJson(folder, list))
    .map(([name, { upgrade = [], before }]) => ({ dir: path.join(folder, name), upgrade: [upgrade].flat(), before }))
    .filter(({ dir, upgrade }) => upgrade.length > 0 && fs.existsSync(path.join(dir, 'package-lock.json')))

function main() {
  if (!hasCorpus) return console.log('  skipped: no corpus')
  const corpus = npmCasesOf(CORPUS, 'upgrades.json')
  // Of each repository, its latest upgrade.
  const commits = npmCasesOf(HISTORY, 'cases.json').sort((a, b) => a.before.localeCompare(b.before))
  const latest = new Map(commits.map((each) => [path.basename(each.dir).split('--')[0], each]))
  const write = ['--write', '--override-blockers']
  compare('one upgrade', [...corpus, ...latest.values()], ({ upgrade, before }) => ({
    ours: [[...OURS, ...upgrade, '--before', before, ...write]],
    npm: [[...LOCK, ...upgrade, `--before=${before}`]],
  }))
  compare('everything', corpus, () => ({
    ours: [[...OURS, '--all', ...write]],
    ncu: [[...ncu(), '--peer', '--upgrade'], LOCK],
  }))
}

main()
