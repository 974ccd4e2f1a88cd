'use strict'

// `npm run test:answers [name ...]` runs the check and an upgrade on every real project, and fails if one is refused.
const assert = require('node:assert/strict')
const fs = require('node:fs')
const path = require('node:path')
const { CORPUS, HISTORY } = require('../support/corpus')
const { readJson } = require('../support/files')
const { run, tool } = require('../support/managers')
const { runCases } = require('./support')

const cases = readJson(HISTORY, 'cases.json')
const BIN = require.resolve('../../lib/cli/bin')
const env = { ...process.env, PATH: [tool('.bin'), process.env.PATH].join(path.delimiter) }

/** Exit code 2 is a refusal. */
async function answer(dir, ...args) {
  const { status, stdout, stderr } = await run([process.execPath, BIN, ...args, '--format', 'json', '-C', dir], { env })
  assert.ok(status === 0 || status === 1, `${args[0]}: ${stderr}`)
  return JSON.parse(stdout)
}

async function answerBoth(name) {
  const dir = path.join(name in cases ? HISTORY : CORPUS, name)
  const { upgrade = ['--all', '--safe'], before = '2026-12-01' } = cases[name] ?? {}
  const { problems } = await answer(dir, 'check')
  const { edits, blockers } = await answer(dir, 'upgrade', ...[upgrade].flat(), '--before', before)
  return `${problems.length} problems; ${edits.length} edits, ${blockers.length} blockers`
}

const projects = fs.readdirSync(CORPUS).filter((name) => fs.existsSync(path.join(CORPUS, name, 'package.json')))
runCases([...Object.keys(cases), ...projects], answerBoth)
