'use strict'

// solveSync against mixology on generated registries. PEER_RESOLVE_PYTHON names a Python that has mixology already.
const assert = require('node:assert')
const { spawnSync } = require('node:child_process')
const fs = require('node:fs')
const path = require('node:path')
const semver = require('semver')
const { solveSync } = require('..')
const { command, median, race, report } = require('./measure')
const { generateRegistry } = require('./solve/registry')
const { generateWindows } = require('./solve/windows')

const SIZES = [10, 25, 50, 100, 250, 1000]
const MIXOLOGY_SECONDS = 60
const WINDOW_SIZES = [25, 50, 100, 250]
const SEEDS = [1, 2, 3, 4, 5]
const WINDOW_SECONDS = 10

function pythonWithMixology() {
  if (process.env.PEER_RESOLVE_PYTHON) return process.env.PEER_RESOLVE_PYTHON
  const isWindows = process.platform === 'win32'
  const venv = path.join(__dirname, '../.cache/mixology')
  const python = path.join(venv, isWindows ? 'Scripts/python.exe' : 'bin/python')
  if (!fs.existsSync(python)) command([isWindows ? 'python' : 'python3', '-m', 'venv', venv])()
  command([python, '-m', 'pip', 'install', '--quiet', 'mixology==0.2.0', 'poetry-semver==0.1.0'])()
  return python
}

/** A fast wrong answer is no result, so node-semver checks both solvers. */
function verify({ requirements, packages }, versions) {
  const chosen = Object.entries(versions).map(([name, version]) => packages[name][version].dependencies)
  for (const [name, range] of [requirements, ...chosen].flatMap(Object.entries))
    assert(semver.satisfies(versions[name], range), `${name} ${versions[name]} is outside ${range}`)
}

/** The milliseconds of mixology's search, or `undefined` if it runs out of time. */
function timeMixology(python, registry) {
  const { error, status, stdout, stderr } = spawnSync(python, [path.join(__dirname, 'solve/run_mixology.py')], {
    input: JSON.stringify(registry),
    timeout: MIXOLOGY_SECONDS * 1000,
    encoding: 'utf8',
  })
  if (error?.code === 'ETIMEDOUT') return undefined
  assert(status === 0, `mixology failed: ${stderr || error}`)
  const { milliseconds, versions } = JSON.parse(stdout)
  verify(registry, versions)
  return milliseconds
}

const python = pythonWithMixology()
let largest
let mixologyKeepsUp = true
for (const size of SIZES) {
  const registry = generateRegistry(size)
  const job = () => solveSync(registry.requirements, registry.packages)
  const { versions, stats } = job()
  verify(registry, versions)
  assert(stats.conflicts > size, 'the registry must force backtracking')

  const [ours] = race([job], 5)
  const theirs = mixologyKeepsUp ? timeMixology(python, registry) : undefined
  const verdict = theirs ? `${theirs.toFixed(0)} ms` : mixologyKeepsUp ? `over ${MIXOLOGY_SECONDS} s` : 'not run'
  const detail = `${stats.conflicts} conflicts; mixology ${verdict}`
  report(`solveSync, ${size} packages of 100 versions`, ours, { unit: 'ms', detail })
  if (theirs) largest = { size, ratio: theirs / ours }
  else mixologyKeepsUp = false
}
assert(largest, 'mixology finished no size')
report(`against mixology, ${largest.size} packages`, largest.ratio, { atLeast: 20 })

/** The milliseconds of one solve, or `Infinity` if it runs out of time. */
function timeWindows(size, seed) {
  const registry = generateWindows(size, seed)
  const start = performance.now()
  try {
    const { versions } = solveSync(registry.requirements, registry.packages, { timeout: WINDOW_SECONDS * 1000 })
    const time = performance.now() - start
    verify(registry, versions)
    return time
  } catch (error) {
    if (error.code !== 'ERR_TIMEOUT') throw error
    return Infinity
  }
}

for (const size of WINDOW_SIZES) {
  const times = SEEDS.map((seed) => timeWindows(size, seed))
  const detail = `${times.filter(Number.isFinite).length} of ${SEEDS.length} seeds finish in ${WINDOW_SECONDS} s: ${times.map(Math.round).join(', ')}`
  report(`random windows, ${size} packages: median`, median(times), { unit: 'ms', detail })
}
