'use strict'

// Planning against npm resolving the fixed project from scratch. It needs the live registry and the corpus.
const fs = require('node:fs')
const path = require('node:path')
const { applyPlan, planFix } = require('..')
const { CORPUS, copyProject, hasCorpus } = require('../__test__/support/corpus')
const { readJson, tempDir } = require('../__test__/support/files')
const { command, race, report } = require('./measure')

const FIXED = path.join(__dirname, '../.cache/fixed')

/** One plan in a fresh process, from `require` on. Both sides take their warm caches as they are. */
const PLAN = `
  const { planFix, registrySource } = require(${JSON.stringify(path.join(__dirname, '..'))})
  const [dir, { upgrade, before }, cacheDir] = JSON.parse(process.argv[1])
  planFix(dir, { upgrade, before, source: registrySource({ cacheDir, preferOffline: true }) }).then(({ stats }) =>
    console.log(JSON.stringify({ ...stats, megabytes: process.resourceUsage().maxRSS / 1024 })))`

/** The project's package.json after the fix, in a folder of its own. It is kept between runs. */
async function fixedProject(name, { upgrade, before }) {
  const manifest = path.join(FIXED, name, 'package.json')
  if (!fs.existsSync(manifest)) {
    const dir = copyProject(name)
    await applyPlan(await planFix(dir, { upgrade, before }), { overrideBlockers: true })
    fs.cpSync(path.join(dir, 'package.json'), manifest)
  }
  return path.dirname(manifest)
}

async function measure(name, entry) {
  const cwd = await fixedProject(name, entry)
  const flags = [
    '--package-lock-only',
    '--ignore-scripts',
    '--prefer-offline',
    '--no-audit',
    '--loglevel=error',
    `--before=${entry.before}`,
  ]
  // Without the lockfile npm's greedy choice refuses some fixed projects, and then there would be nothing to time.
  const install = command(['npm', 'install', '--force', ...flags], { cwd })
  const resolve = () => (fs.rmSync(path.join(cwd, 'package-lock.json'), { force: true }), install())
  const runPlan = command([process.execPath, '-e', PLAN, JSON.stringify([path.join(CORPUS, name), entry, tempDir()])])
  const plan = () => JSON.parse(runPlan().stdout)

  const start = performance.now()
  const { documentsFetched } = plan()
  const cold = (performance.now() - start) / 1000
  const first = `cold ${cold.toFixed(1)} s, ${documentsFetched} documents`
  try {
    const [ours, npm] = race([plan, resolve], 1)
    report(`${name}: plan against npm`, npm / ours, {
      atLeast: 5,
      detail: `${ours.toFixed(0)} ms against ${npm.toFixed(0)}; ${first}`,
    })
  } catch (error) {
    // Without its lockfile, a project may need a host besides the registry.
    if (!error.message.includes('ENOTFOUND')) throw error
    report(`${name}: plan alone`, race([plan], 1)[0], { unit: 'ms', detail: `npm could not reach a host; ${first}` })
  }
  report(`${name}: peak memory`, plan().megabytes, { unit: 'MB', atMost: 300 })
}

async function main() {
  if (!hasCorpus) return console.log('  skipped: no corpus')
  const upgrades = readJson(CORPUS, 'upgrades.json')
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(upgrades))
    await measure(name, upgrades[name])
}

main()
