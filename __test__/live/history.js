'use strict'

// `npm run test:history [name ...]` repeats real upgrade commits with `upgrade`, through the projects' real managers.
// `all:name` takes everything in that project instead.
const assert = require('node:assert/strict')
const path = require('node:path')
const { applyPlan, planUpgrade } = require('../..')
const { HISTORY } = require('../support/corpus')
const { readJson } = require('../support/files')
const { MANAGERS } = require('../support/managers')
const { installFrozen, runCases, workingCopy } = require('./support')

const cases = readJson(HISTORY, 'cases.json')

const HOISTING = ['npm', 'bun', 'yarn-classic']

const pairsOf = (problems) => [...new Set(problems.map(({ dependent, peer }) => `${dependent.name}>${peer}`))]

async function upgradeCase(title) {
  const [name, all] = [title.replace(/^all:/, ''), title.startsWith('all:')]
  const { before, upgrade: target } = cases[name]
  const options = all ? { all, before } : { upgrade: target, before }
  const { dir, toolFor } = workingCopy(path.join(HISTORY, name))
  const plan = await planUpgrade(dir, options)
  const tool = toolFor(plan.manager)
  const { problems } = await applyPlan(plan, { overrideBlockers: true, command: MANAGERS[tool] })
  await installFrozen(plan, tool)

  // Which copy of an undeclared peer lies nearest is the manager's choice, and no plan can tell it.
  const { dependencies, devDependencies } = readJson(dir, 'package.json')
  const isUndeclared = (pair) => !(pair.split('>')[1] in { ...dependencies, ...devDependencies })
  const [said, found] = [pairsOf(plan.remaining), pairsOf(problems)]
  const [added, gone] = [found.filter((pair) => !said.includes(pair)), said.filter((pair) => !found.includes(pair))]
  const accidents = [...gone, ...(HOISTING.includes(plan.manager) ? added : [])].filter(isUndeclared)
  const errors = [...added, ...gone].filter((pair) => !accidents.includes(pair))
  assert.ok(errors.length === 0, `the plan was wrong about ${errors}`)
  const second = await planUpgrade(dir, options)
  const again = [...second.edits, ...second.updates, ...second.overrides, ...second.extensions].map((each) => each.name)
  assert.ok(again.length === 0, `asking again changes ${again}`)
  return `${tool}, ${plan.edits.length} edits, ${plan.blockers.length} blockers, ${found.length} left${accidents.map((pair) => `; by accident ${gone.includes(pair) ? 'without' : 'with'} ${pair}`).join('')}`
}

const ALL = [
  'convertx--eslint-10',
  'epic-stack--prisma-5',
  'gitify--jest-29',
  'svelte-realworld--vite-7',
  'tailwind-nextjs-starter-blog--typescript-eslint-parser-8',
  'zustand--vitest-4',
]

runCases([...Object.keys(cases), ...ALL.map((name) => `all:${name}`)], upgradeCase)
