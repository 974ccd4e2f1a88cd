'use strict'

const path = require('node:path')
const { ROOT } = require('../support/consumer')
const { writeFiles } = require('../support/files')
const { run } = require('../support/managers')

const INSTALLING = { npm_lifecycle_event: 'postinstall' }

const project = (host, settings = {}) =>
  writeFiles({
    'package.json': { dependencies: { host, plugin: '1' }, 'peer-resolve': settings },
    'node_modules/host/package.json': { name: 'host', version: host },
    'node_modules/plugin/package.json': { name: 'plugin', version: '1.0.0', peerDependencies: { host: '^1' } },
  })

const command = (cwd, args, env) =>
  run([process.execPath, path.join(ROOT, 'lib/cli/bin.js'), ...args], { cwd, env: { ...process.env, ...env } })

test('an install that is fine gets one line, even with warnings', async () => {
  const cwd = project('1.0.0', { ignore: ['unused'] })
  expect((await command(cwd, [])).stdout).toContain('unused')
  expect(await command(cwd, [], INSTALLING)).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^! No peer problems .*1 warning.* Run `peer-resolve` for details\.\n$/),
    stderr: '',
  })
  expect(await command(cwd, ['--strict'], INSTALLING)).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('unused'),
  })
})

test('an install is judged by what it installed, though the settings prefer the lockfile', async () => {
  const cwd = project('2.0.0', { source: 'lockfile' })
  expect(await command(cwd, [])).toMatchObject({ status: 2 })
  expect(await command(cwd, [], INSTALLING)).toMatchObject({ status: 1 })
})

describe('--warn-only', () => {
  test('prints the same report and succeeds', async () => {
    const cwd = project('2.0.0')
    const { status, stdout } = await command(cwd, [])
    expect(status).toBe(1)
    expect(await command(cwd, ['--warn-only'])).toMatchObject({ status: 0, stdout })
  })

  test('makes a warning of a check that cannot be done', async () => {
    const { status, stdout, stderr } = await command(writeFiles({ 'package.json': '{' }), ['--warn-only', '--json'])
    expect(stderr).toMatch(/^peer-resolve: warning: not checked: ERR_PARSE/)
    expect(JSON.parse(stdout)).toMatchObject({ ok: false, error: { code: 'ERR_PARSE' } })
    expect(status).toBe(0)
  })

  test('still fails for a mistyped flag', async () => {
    expect(await command(project('1.0.0'), ['--warn-only', '--strikt'])).toMatchObject({ status: 2 })
  })
})

test.each([
  ['1', 0],
  ['true', 0],
  ['0', 1],
  ['false', 1],
  ['', 1],
])('PEER_RESOLVE_SKIP=%s exits with %i', async (value, status) => {
  expect(await command(project('2.0.0'), [], { PEER_RESOLVE_SKIP: value })).toMatchObject({ status })
})

test('PEER_RESOLVE_SKIP leaves the other commands alone', async () => {
  const { stdout } = await command(project('2.0.0'), ['why', 'host'], { PEER_RESOLVE_SKIP: '1' })
  expect(stdout).toContain('plugin')
})
