'use strict'

// What `require` costs in a fresh process, with the package laid out as a release installs it.

const fs = require('node:fs')
const path = require('node:path')
const { gatherBinaries } = require('../__test__/package/release')
const { writeFiles } = require('../__test__/support/files')
const { tool } = require('../__test__/support/managers')
const { stage } = require('../scripts/release/stage')
const { command, median, report } = require('./measure')

const ROUNDS = 41
const RUNTIMES = [process.execPath, tool('node22/bin/node'), tool('node24/bin/node')]

const cwd = writeFiles({
  'package.json': {},
  'load.js': `
    const start = process.hrtime.bigint()
    require(process.argv[2])
    const elapsed = Number(process.hrtime.bigint() - start) / 1e6
    console.log(elapsed)`,
})
stage(gatherBinaries(), path.join(cwd, 'node_modules'))
fs.cpSync(path.dirname(require.resolve('semver')), path.join(cwd, 'node_modules/semver'), { recursive: true })

// Node loads its ES module resolver for any package that has `exports`, which node-semver has not.
writeFiles({ 'node_modules/empty/package.json': { exports: './index.js' }, 'node_modules/empty/index.js': '' }, cwd)

for (const node of RUNTIMES) {
  const version = command([node, '--version'])().stdout.trim()
  const loads = ['peer-resolve', 'semver', 'empty'].map((name) => command([node, 'load.js', name], { cwd }))
  const rounds = Array.from({ length: ROUNDS }, () => loads.map((load) => Number(load().stdout)))
  const [ours, theirs, floor] = loads.map((_, index) => median(rounds.map((round) => round[index])).toFixed(1))
  const detail = `${ours} ms against ${theirs} ms; an empty package with \`exports\` takes ${floor} ms`
  report(`Node ${version}: require against node-semver`, theirs / ours, { atLeast: 5, detail })
}
