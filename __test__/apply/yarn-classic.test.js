'use strict'

const { readJson } = require('../support/files')
const { startVerdaccio } = require('../support/verdaccio')
const { loaded, needs, projectsOf } = require('./projects')
const { edit } = require('./support')

/** Real Yarn, but with the crash of its hoister wherever an install gives `preset` a second copy of `core`. */
const CRASHING = `const [program, ...args] = process.argv.slice(1)
  process.exitCode = require('child_process').spawnSync(program, args, { stdio: 'inherit' }).status
  if (args.includes('install') && require('fs').existsSync('node_modules/preset/node_modules/core')) {
    console.error('error Invariant Violation: expected hoisted manifest for "preset#core#list#updater#list"')
    process.exitCode = 1
  }`

let registry
beforeAll(async () => (registry = await startVerdaccio()))
afterAll(() => registry.stop())

test('a second copy on which the hoister crashes gives way to the locked one, and no resolution stays', async () => {
  const yarn = projectsOf('yarn-classic', registry)
  await registry.publish({ core: { '1.1.0': {} }, preset: { '1.0.0': {} } })
  const root = await yarn.lock({ 'package.json': needs({ core: '^1.0.0', preset: '^1.0.0' }) })
  await registry.publish({ core: { '1.2.0': {} }, preset: { '2.0.0': needs({ core: '^1.1.0' }) } })
  const command = [process.execPath, '-e', CRASHING, '--', ...yarn.applyOptions().command]
  const plan = { edits: [edit('preset', '^2.0.0', '2.0.0')] }

  const plain = yarn.copy(root)
  await yarn.apply(plain, plan)
  await yarn.install(plain)
  expect(loaded(plain, 'preset', 'core')).toBe('1.2.0')

  await yarn.apply(root, plan, { command })
  await yarn.install(root)
  expect(loaded(root, 'preset', 'core')).toBe('1.1.0')
  expect(readJson(root, 'package.json')).toEqual(needs({ core: '^1.0.0', preset: '^2.0.0' }))
})
