'use strict'

const path = require('node:path')
const { FORMAT_NAMES, wideProject } = require('../__test__/check/generate')
const { installedStorefront } = require('../__test__/check/storefront')
const { copyProject, hasCorpus } = require('../__test__/support/corpus')
const { readJson, writeFiles } = require('../__test__/support/files')
const { MANAGERS } = require('../__test__/support/managers')
const { command, median, race, report } = require('./measure')

const ROOT = path.join(__dirname, '..')
const BIN = path.join(ROOT, 'lib/cli/bin.js')
/** The packages of tanstack-query, the largest project in the corpus. */
const LARGEST = 3269
const ROUNDS = 11

const ms = (time) => `${time.toFixed(time < 100 ? 1 : 0)} ms`

/** Linux hands a child its parent's `maxRSS`, so there the kernel's own figure for the process is read. */
const PRINT_PEAK = `process.on('exit', () => console.error(process.platform === 'linux'
  ? /VmHWM:\\s*(\\d+)/.exec(require('fs').readFileSync('/proc/self/status', 'utf8'))[1]
  : process.resourceUsage().maxRSS))`
const NODE_WITH_PEAK = [process.execPath, '--require', path.join(writeFiles({ 'peak.js': PRINT_PEAK }), 'peak.js')]

function peakMegabytes(args) {
  const job = command([...NODE_WITH_PEAK, ...args], { statuses: [0, 1] })
  return median(Array.from({ length: 5 }, () => Number(job().stderr) / 1024))
}

/** Arguments for a fresh process that prints how long `require` and `checkProject` took. */
const timedCheck = (dir) => [
  '--eval',
  `const start = process.hrtime.bigint()
   const { packages } = require(${JSON.stringify(ROOT)}).checkProject(${JSON.stringify(dir)}, { source: 'lockfile' })
   const time = Number(process.hrtime.bigint() - start) / 1e6
   console.log(packages > 1000 ? time : 'too few packages')`,
]

/** A job for `race` that keeps the times which its processes report. */
function selfTimed(dir) {
  const [times, run] = [[], command([process.execPath, ...timedCheck(dir)])]
  return { job: () => times.push(Number(run().stdout)), time: () => median(times.slice(1)) }
}

function againstNpm(title, dir, flags, atLeast, bare) {
  const args = [BIN, '-C', dir]
  const ours = command([process.execPath, ...args], { statuses: [1] })
  const theirs = command([...MANAGERS.npm, 'ls', '--all', ...flags], { cwd: dir, statuses: [0, 1] })
  const [time, reference] = race([ours, theirs])
  report(`${title}: CLI against npm ls`, reference / time, { atLeast, detail: `${ms(time)} against ${ms(reference)}` })
  report(`${title}: memory over bare Node`, peakMegabytes(args) - bare, { unit: 'MB', atMost: 25 })
}

function againstPnpm(name) {
  const dir = copyProject(name)
  const ours = selfTimed(dir)
  // Left in, this field would send pnpm to fetch the version that it names.
  writeFiles({ 'package.json': { ...readJson(dir, 'package.json'), packageManager: undefined } }, dir)
  const pnpm = command([...MANAGERS.pnpm, 'peers', 'check', '--lockfile-only'], { cwd: dir, statuses: [1] })
  if (!/peer/.test(pnpm().stdout)) throw new Error(`pnpm did not check ${name}`)
  const [, reference] = race([ours.job, pnpm], ROUNDS)
  const detail = `${ms(ours.time())} against ${ms(reference)}`
  report(`${name}: require and check against pnpm`, reference / ours.time(), { atLeast: 10, detail })
}

function scaling(format, bare) {
  const dirs = [wideProject(format, LARGEST), wideProject(format, 10 * LARGEST)]
  const runs = dirs.map(selfTimed)
  race(runs.map(({ job }) => job))
  const [small, large] = runs.map(({ time }) => time())
  report(`${format}, ten times the packages: time`, large / small, {
    atMost: 12,
    detail: `${ms(large)} against ${ms(small)}`,
  })
  const [least, most] = dirs.map((dir) => peakMegabytes(timedCheck(dir)) - bare)
  const detail = `${most.toFixed(0)} MB against ${least.toFixed(0)} MB, over bare Node`
  report(`${format}, ten times the packages: memory`, most / least, { atMost: 12, detail })
}

async function main() {
  const bare = peakMegabytes(['--eval', '0'])
  if (hasCorpus) {
    againstNpm('storefront, installed', await installedStorefront('npm'), [], 13, bare)
    againstNpm('create-react-app, lockfile', copyProject('create-react-app'), ['--package-lock-only'], 15, bare)
    for (const name of ['tanstack-query', 'astro', 'vite']) againstPnpm(name)
  } else {
    console.log('  no corpus, so no comparison with npm and pnpm')
  }
  for (const format of FORMAT_NAMES) scaling(format, bare)
}

main()
