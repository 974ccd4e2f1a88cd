'use strict'

// `"postinstall": "peer-resolve"` under the real managers, which run it before they have written all their files.

const fs = require('node:fs')
const path = require('node:path')
const { ROOT } = require('../support/consumer')
const { readJson, tempDir, writeFiles } = require('../support/files')
const { SETUPS, install, startReleasedRegistry } = require('./release')

const EXAMPLE = readJson(ROOT, 'examples/postinstall/package.json')

let registry
beforeAll(async () => (registry = await startReleasedRegistry()), 600_000)
afterAll(() => registry?.stop())

/** The report goes to a file, since some managers hide what a script prints. */
const manifest = (host, plugin) => ({
  ...EXAMPLE,
  version: '1.0.0',
  scripts: { postinstall: `${EXAMPLE.scripts.postinstall} > report.txt` },
  dependencies: { host, plugin },
})

/** Writes the files and installs. `hooked` is the folder that has the script. */
async function outcomeOf(setup, cwd, files, hooked = '.') {
  const file = path.join(cwd, hooked, 'report.txt')
  fs.rmSync(file, { force: true })
  const { status, stdout, stderr } = await install(setup, writeFiles(files, cwd), registry.env)
  if (!fs.existsSync(file)) throw new Error(`the script did not run:\n${stdout}${stderr}`)
  return { failed: status !== 0, report: fs.readFileSync(file, 'utf8') }
}

const passes = ({ manager }) => ({
  failed: false,
  report: expect.stringMatching(`^✓ No peer problems in \\d+ packages \\(${manager.replace(/\d+/, '')}, \\w+\\)\\.\n$`),
})
const FAILS = { failed: true, report: expect.stringMatching(/^✕ host 2\.0\.0 is outside the range of 1 package\n/) }

describe.each(Object.entries(SETUPS))('%s', (name, setup) => {
  test('in the root: wrong before there is a lockfile, then right, then wrong beside the right lockfile', async () => {
    const cwd = tempDir()
    const installWith = (host, plugin) => outcomeOf(setup, cwd, { 'package.json': manifest(host, plugin) })
    expect(await installWith('2.0.0', '1.0.0')).toEqual(FAILS)
    expect(await installWith('1.0.0', '1.0.0')).toEqual(passes(setup))
    expect(await installWith('2.0.0', '1.0.0')).toEqual(FAILS)
  })

  test('in a workspace: right before there is a lockfile, then wrong, then right again', async () => {
    const cwd = writeFiles({
      'package.json': { name: 'root', private: true, workspaces: ['app'] },
      ...(setup.manager.startsWith('pnpm') && { 'pnpm-workspace.yaml': 'packages: [app]\n' }),
    })
    const installWith = (host, plugin) => outcomeOf(setup, cwd, { 'app/package.json': manifest(host, plugin) }, 'app')
    expect(await installWith('1.0.0', '1.0.0')).toEqual(passes(setup))
    // This linker runs a workspace's script only when it first links the workspace.
    if (name === 'Bun hoisted') return
    expect(await installWith('2.0.0', '1.0.0')).toEqual(FAILS)
    expect(await installWith('2.0.0', '2.0.0')).toEqual(passes(setup))
  })
})

// The overridden range is in no manifest on disk, only in node_modules/.pnpm/lock.yaml.
test.each(['pnpm', 'pnpm 10'])('%s: an override counts in the very install that adds it', async (name) => {
  const [setup, cwd] = [SETUPS[name], writeFiles({ 'package.json': manifest('2.0.0', '1.0.0') })]
  const installWith = (settings) => outcomeOf(setup, cwd, { 'pnpm-workspace.yaml': `packages: []\n${settings}` })
  expect(await installWith('')).toEqual(FAILS)
  expect(await installWith("overrides:\n  'plugin>host': '2'\n")).toEqual(passes(setup))
})

test('PEER_RESOLVE_SKIP lets a wrong install through', async () => {
  const cwd = writeFiles({ 'package.json': { ...EXAMPLE, dependencies: { host: '2.0.0', plugin: '1.0.0' } } })
  const { status, stderr } = await install(SETUPS.npm, cwd, { ...registry.env, PEER_RESOLVE_SKIP: '1' })
  expect({ status, stderr }).toEqual({ status: 0, stderr: expect.stringContaining('peer-resolve: skipped') })
})
