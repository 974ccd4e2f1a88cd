'use strict'

// `npm run bench` runs every suite; `npm run bench -- check ranges` runs those named.
const { spawnSync } = require('node:child_process')
const fs = require('node:fs')
const path = require('node:path')
const installTools = require('../__test__/support/install-tools')

const suites = fs.readdirSync(__dirname).flatMap((file) => /^(.*)\.bench\.js$/.exec(file)?.[1] ?? [])
const chosen = process.argv.length > 2 ? process.argv.slice(2) : suites

installTools()
for (const suite of chosen) {
  if (!suites.includes(suite)) throw new Error(`no suite "${suite}": choose from ${suites.join(', ')}`)
  console.log(suite)
  const { status } = spawnSync(process.execPath, [path.join(__dirname, `${suite}.bench.js`)], { stdio: 'inherit' })
  if (status !== 0) process.exitCode = 1
}
