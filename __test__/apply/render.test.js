'use strict'

const { renderApplied, renderPlan } = require('../../lib/render/plan')
const { tempDir } = require('../support/files')
const { blocker, edit, planOf, update } = require('./support')

const NEXT = { command: 'peer-resolve fix host@2', isWaivable: true }
const plan = (fields) => planOf(tempDir(), fields)

test('moves by file, a catalog entry once, then blockers and hints', () => {
  const rules = { overrides: { '@old/plug>host': '^2.0.0' } }
  const workspaces = ['apps/a', 'apps/b']
  const fields = {
    manager: 'pnpm',
    lockfile: 'pnpm-lock.yaml',
    edits: [
      ...workspaces.map((workspace) => edit('host', '^2.0.0', '2.0.0', { workspace, catalog: 'default', major: true })),
      edit('helper', '^1.2.0', '1.2.0', { workspace: 'apps/a', from: null, section: 'devDependencies' }),
    ],
    updates: [update('plug', '1.4.0'), update('wrap', '1.0.0', { workspace: 'apps/b' })],
    blockers: workspaces.map((workspace) => ({ ...blocker('@old/plug', 'host', rules), workspace })),
    hints: [{ kind: 'types', name: '@types/host', message: '@types/host is still on 1' }],
  }
  expect(renderPlan(plan(fields), NEXT)).toMatchSnapshot()
})

test('a leftover comes with the rule that accepts it', () => {
  const dependent = { name: 'picky', version: '2.0.0' }
  const route = { workspaces: ['.'], path: ['picky@2.0.0'], via: [] }
  const problem = { kind: 'mismatch', dependent, peer: 'util', range: '^2', optional: true, found: '1.0.0', ...route }
  const written = plan({ manager: 'yarn-classic', edits: [edit('picky', '^2.0.0', '2.0.0')] })
  expect(renderApplied(written, { problems: [problem], warnings: [] })).toMatchSnapshot()
})

test('text from a package stays text', () => {
  const text = '\x1b[2J'
  const fields = {
    edits: [edit(text, text, '2.0.0', { reason: text, workspace: text })],
    blockers: [blocker(text, text, { overrides: { [text]: { host: '\x9b' } } })],
    hints: [{ message: text }],
  }
  const output = renderPlan(plan(fields), NEXT)
  expect(output).toContain('\\u001b[2J')
  expect([...output].filter((character) => '\x1b\x9b'.includes(character))).toEqual([])
})
