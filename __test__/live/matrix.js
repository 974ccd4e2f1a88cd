'use strict'

// `npm run test:matrix [name ...]` sets up every cell of real libraries through their own managers.
const assert = require('node:assert/strict')
const path = require('node:path')
const { applyPlan, peerMatrix } = require('../..')
const { loaded } = require('../apply/projects')
const { CORPUS, HISTORY } = require('../support/corpus')
const { readJson, writeFiles } = require('../support/files')
const { MANAGERS, runManager } = require('../support/managers')
const { runCases, workingCopy } = require('./support')
const { ownProblems } = require('../../lib/apply/verdicts')

const cases = readJson(HISTORY, 'cases.json')
const inHistory = (name) => ({ from: path.join(HISTORY, name), before: cases[name].before })

const inTanstack = (name) => ({
  from: path.join(CORPUS, 'tanstack-query'),
  before: '2026-12-01',
  workspace: `packages/${name}`,
  // pnpm 10 binds typescript anew in this monorepo on any change, with or without us.
  tool: 'pnpm',
})

const LIBRARIES = {
  'zustand-5': inHistory('zustand--vitest-4'),
  'zustand-4': inHistory('zustand--jest-29'),
  'eslint-plugin-query': inTanstack('eslint-plugin-query'),
  'svelte-query': inTanstack('svelte-query'),
}

/** A real install of what the library needs, with no scripts. */
const INSTALL = {
  npm: () => ['ci', '--ignore-scripts'],
  pnpm: (workspace) => [
    'install',
    '--frozen-lockfile',
    '--ignore-scripts',
    ...(workspace ? ['--filter', `./${workspace}`] : []),
  ],
  yarn: () => ['install', '--immutable', '--mode=skip-build'],
  'yarn-classic': () => ['install', '--frozen-lockfile', '--ignore-scripts', '--ignore-engines'],
}

async function setUp({ from, before, workspace, tool: chosen }, name) {
  const { dir, toolFor } = workingCopy(from)
  const { cells } = await peerMatrix(dir, { before, workspaces: workspace && [workspace] })
  const { plan, peers } = cells.find((cell) => cell.name === name)
  const [tool, folder] = [chosen ?? toolFor(plan.manager), path.join(dir, workspace ?? '.')]
  const published = () =>
    (({ dependencies, peerDependencies }) => ({ dependencies, peerDependencies }))(readJson(folder, 'package.json'))
  const was = published()
  const { problems } = await applyPlan(plan, { command: MANAGERS[tool], overrideBlockers: true })
  assert.deepEqual(published(), was)
  const added = ownProblems(plan, problems).map(({ dependent, peer }) => `${dependent.name}>${peer}`)
  assert.ok(added.length === 0, `${name} adds ${added}`)

  await runManager(tool, INSTALL[plan.manager](workspace), { cwd: dir })
  const found = Object.keys(was.peerDependencies).flatMap((peer) =>
    loaded(folder, peer) ? [[peer, loaded(folder, peer)]] : [],
  )
  const absent = plan.removals.map((removal) => removal.name)
  assert.deepEqual(Object.fromEntries(found.filter(([peer]) => peer in peers || absent.includes(peer))), peers, name)
}

/** Real npm, given only what the library publishes and the cell's peers, must refuse to install them together. */
async function refute({ from, before, workspace = '.' }, { name, peers }) {
  const published = Object.entries(readJson(from, workspace, 'package.json').dependencies ?? {})
  const dependencies = Object.fromEntries(published.filter(([, spec]) => !spec.startsWith('workspace:')))
  const cwd = writeFiles({ 'package.json': { dependencies: { ...dependencies, ...peers } } })
  const install = ['install', '--package-lock-only', '--strict-peer-deps', `--before=${before}`]
  await assert.rejects(runManager('npm', install, { cwd }), /ERESOLVE/, `npm installs ${name}`)
}

async function prove(title) {
  const { from, before, workspace } = LIBRARIES[title]
  const { cells, findings } = await peerMatrix(from, { before, workspaces: workspace && [workspace] })
  for (const cell of cells) await (cell.isSound ? setUp(LIBRARIES[title], cell.name) : refute(LIBRARIES[title], cell))
  const listed = cells.map(({ name, isSound, plan }) => name + (!isSound ? ' (unsound)' : plan.ok ? '' : ' (waived)'))
  return [listed.join(', '), ...findings.map(({ message }) => message)].join('\n  ')
}

runCases(Object.keys(LIBRARIES), prove)
