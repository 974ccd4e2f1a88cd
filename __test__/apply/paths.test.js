'use strict'

// Checks, writes and rollbacks where paths and programs are awkward, above all on Windows.

const fs = require('node:fs')
const path = require('node:path')
const { applyPlan, checkProject, planUpgrade } = require('../..')
const { serve } = require('../registry/server')
const { readJson, tempDir, writeFiles } = require('../support/files')
const { cli, readText, snapshotOf } = require('./support')

const isWindows = process.platform === 'win32'
const testOnWindows = isWindows ? test : test.skip
const AWKWARD = 'my app (ü) & co'
const source = { host: { '1.0.0': {}, '2.0.0': {} } }
const withCrlf = (data) => `${JSON.stringify(data, null, 2)}\n`.replaceAll('\n', '\r\n')

function project() {
  const manifest = { name: 'app', dependencies: { host: '^1.0.0' } }
  const lockfile = { lockfileVersion: 3, packages: { '': manifest, 'node_modules/host': { version: '1.0.0' } } }
  const files = { 'package.json': withCrlf(manifest), 'package-lock.json': withCrlf(lockfile) }
  return writeFiles(files, path.join(tempDir(), AWKWARD))
}

/** An environment whose `npm` is the stand-in, behind a shim as npm itself has one. */
function withShim(steps) {
  const start = `"${process.execPath}" "${require.resolve('./fake-manager')}"`
  const shims = { npm: `#!/bin/sh\nexec ${start} "$@"\n`, 'npm.cmd': `@ECHO off\r\n${start} %*\r\n` }
  const folder = writeFiles(shims, path.join(tempDir(), 'Program Files (x86)'))
  fs.chmodSync(path.join(folder, 'npm'), 0o755)
  return { PATH: folder, FAKE_STEPS: steps, FAKE_STATE: tempDir() }
}

const plan = (root) => planUpgrade(root, { upgrade: ['host@2'], source, before: '2025-01-31' })

test('a write through the shim on the PATH keeps CRLF, and hands the arguments over whole', async () => {
  const [root, env] = [project(), withShim('ok ok')]
  const manifest = readText(root, 'package.json')
  // Windows would prefer this one, since it lies in the working folder.
  writeFiles({ 'npm.cmd': '@ECHO off\r\nexit /b 9\r\n' }, root)
  expect(await applyPlan(await plan(root), { env })).toMatchObject({ ok: true, root })
  expect(readText(root, 'package.json')).toBe(manifest.replace('^1', '^2'))
  expect(readJson(env.FAKE_STATE, 'call-0')).toContainEqual(expect.stringMatching(/^--before=2025-01-31T[\d:.]+Z$/))
})

test('a failure behind the shim is told with its exit code, and rolled back', async () => {
  const root = project()
  const before = snapshotOf(root)
  await expect(applyPlan(await plan(root), { env: withShim('ok fail') })).rejects.toThrow('exit code 7')
  expect(snapshotOf(root)).toEqual(before)
})

test('real npm locks an upgrade from the command line, and the lockfile keeps its CRLF', async () => {
  const { url } = await serve([
    (_, response) => {
      const release = (version) => [version, { name: 'host', version, dist: { tarball: `${url}host-${version}.tgz` } }]
      const versions = Object.fromEntries(Object.keys(source.host).map(release))
      response.end(JSON.stringify({ name: 'host', 'dist-tags': { latest: '2.0.0' }, versions }))
    },
  ])
  const [root, home] = [project(), tempDir()]
  const homes = { HOME: home, USERPROFILE: home, LOCALAPPDATA: home, XDG_CACHE_HOME: home }
  const env = { ...process.env, ...homes, npm_config_registry: url, npm_config_update_notifier: 'false' }
  expect(await cli(root, ['upgrade', 'host@2', '--write'], env)).toMatchObject({ status: 0, stderr: '' })
  expect(readJson(root, 'package-lock.json').packages['node_modules/host'].version).toBe('2.0.0')
  for (const file of ['package.json', 'package-lock.json']) expect(readText(root, file)).not.toMatch(/[^\r]\n/)
})

test('workspaces are named with forward slashes, however the folder is spelled', async () => {
  const needy = { name: 'plug', version: '1.0.0', peerDependencies: { host: '^1' } }
  const files = {
    'package.json': withCrlf({ workspaces: ['my packages/*'] }),
    'my packages/a/package.json': withCrlf({ name: 'a', dependencies: { plug: '1' } }),
    'my packages/a/node_modules/plug/package.json': withCrlf(needy),
  }
  const root = writeFiles(files, path.join(tempDir(), AWKWARD))
  const inner = path.join(root, 'my packages', 'a')
  for (const dir of [root, inner, `${inner}${path.sep}`, inner.replaceAll('\\', '/')]) {
    expect(checkProject(dir)).toMatchObject({ root, problems: [{ peer: 'host', workspaces: ['my packages/a'] }] })
  }
  const { stdout } = await cli(root, ['--format', 'github'], { ...process.env, GITHUB_WORKSPACE: root })
  expect(stdout).toContain('file=my packages/a/package.json,')
})

testOnWindows.each([
  ['with a small drive letter', (root) => root[0].toLowerCase() + root.slice(1)],
  ['with forward slashes', (root) => root.replaceAll('\\', '/')],
  ['as a verbatim path', (root) => path.toNamespacedPath(root)],
])('a project that is named %s is planned and written', async (_, spell) => {
  const root = project()
  const planned = await plan(spell(root))
  expect(planned.root.toLowerCase()).toBe(root.toLowerCase())
  expect(await applyPlan(planned, { env: withShim('ok ok') })).toMatchObject({ ok: true })
})

testOnWindows('a plan cannot reach a folder on another drive', async () => {
  const planned = await plan(project())
  const edits = planned.edits.map((edit) => ({ ...edit, file: 'Q:/package.json' }))
  await expect(applyPlan({ ...planned, edits }, { env: withShim('') })).rejects.toMatchObject({
    code: 'ERR_INVALID_ARG',
  })
})
