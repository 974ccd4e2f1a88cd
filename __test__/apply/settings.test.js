'use strict'

// Writes that must obey a project's patches, hooks, layout, settings and lockfile format, under the real managers.
const { spawn } = require('node:child_process')
const { once } = require('node:events')
const fs = require('node:fs')
const path = require('node:path')
const { applyPlan, planUpgrade } = require('../..')
const { readJson, tempDir, writeFiles } = require('../support/files')
const { startVerdaccio } = require('../support/verdaccio')
const { NEW, OLD, loaded, needs, projectsOf } = require('./projects')
const { cli, edit, readText, snapshotOf } = require('./support')

const LATER = { ...NEW, host: { ...NEW.host, '3.0.0': needs({ inner: '^1.1.0' }) } }
const source = Object.fromEntries(Object.keys(OLD).map((name) => [name, { ...OLD[name], ...LATER[name] }]))
const APP = { name: 'app', version: '1.0.0', dependencies: { host: '^1.0.0', leaf: '^1.0.0' } }
const PLAIN = { 'package.json': APP }
const PATCH = 'diff --git a/x b/x\nnew file mode 100644\n--- /dev/null\n+++ b/x\n@@ -0,0 +1 @@\n+x\n'
const hostTo = (major) => ({ edits: [edit('host', `^${major}.0.0`, `${major}.0.0`)] })
const failure = (code, message) => ({ code, message: expect.stringMatching(message) })
const everythingIn = (root) => [fs.readdirSync(root, { recursive: true }).sort(), snapshotOf(root)]
const listing = { patchedDependencies: { 'inner@1.0.0': 'p.patch' } }
const FILES = {
  'pnpm patch': { ...PLAIN, 'p.patch': PATCH, 'pnpm-workspace.yaml': 'patchedDependencies:\n  inner@1.0.0: p.patch\n' },
  'bun patch': { 'package.json': { ...APP, ...listing }, 'p.patch': PATCH },
  'yarn patch': {
    'package.json': { ...APP, resolutions: { 'inner@npm:^1.0.0': 'patch:inner@npm%3A1.0.0#~/p.patch' } },
    'p.patch': PATCH,
  },
  'pnpm hook': { ...PLAIN, '.pnpmfile.cjs': 'module.exports = { hooks: { readPackage: (pkg) => pkg } }' },
  'pnpm apart': {
    'package.json': { name: 'top' },
    'w/package.yaml': '# w\nname: w\ndependencies:\n  host: ^1.0.0\n  leaf: ^1.0.0\n',
    'pnpm-workspace.yaml': 'packages: [w]\nsharedWorkspaceLockfile: false\n',
  },
  'pnpm10 json5': {
    'package.json': { name: 'top' },
    'w/package.json5':
      "// w\r\n{\r\n  name: 'w',\r\n  dependencies: { host: '^1.0.0', /* old */ leaf: '^1.0.0' },\r\n}\r\n",
    'pnpm-workspace.yaml': 'packages: [w]\n',
  },
  'pnpm10 direct': {
    'package.json': { ...APP, pnpm: { patchedDependencies: { 'host@1.0.0': 'p.patch' } } },
    'p.patch': PATCH,
  },
  'npm patch-package 3': {
    'package.json': { ...APP, scripts: { patch: 'patch-package' } },
    'patches/inner+1.0.0.patch': PATCH,
  },
  'npm 1': PLAIN,
  'npm 2': PLAIN,
  'pnpm7 5.4': PLAIN,
  'yarn-classic 1': PLAIN,
  'pnpm7 tag': { 'package.json': { ...APP, dependencies: { host: '^1.0.0', leaf: 'latest' } } },
  'pnpm7 override': {
    'package.json': { dependencies: { host: '^1.0.0', stuck: '^1.0.0' }, pnpm: { overrides: { host: '^1.0.0' } } },
  },
}

let registry
const roots = {}
const toolOf = (key) => projectsOf(key.split(' ')[0], registry)
const open = (key) => ({ ...toolOf(key), root: toolOf(key).copy(roots[key]) })
const upgrade = async ({ root, applyOptions }, target, options) =>
  applyPlan(await planUpgrade(root, { upgrade: [target], source }), { ...applyOptions(), ...options })

beforeAll(async () => {
  registry = await startVerdaccio()
  await registry.publish(OLD)
  const flagsOf = (key) => (key.startsWith('npm') ? [`--lockfile-version=${key.at(-1)}`] : [])
  await Promise.all(
    Object.keys(FILES).map(async (key) => (roots[key] = await toolOf(key).lock(FILES[key], ...flagsOf(key)))),
  )
  fs.rmSync(path.join(roots['yarn-classic 1'], 'node_modules'), { recursive: true })
  await registry.publish(LATER)
})

afterAll(() => registry.stop())

test.each(['pnpm patch', 'bun patch', 'yarn patch'])(
  '%s: it stays if it can, and goes only by consent',
  async (key) => {
    const { root, apply, install } = open(key)
    await apply(root, hostTo(2))
    const before = snapshotOf(root)
    await expect(apply(root, hostTo(3))).rejects.toMatchObject(failure('ERR_BLOCKED', /p\.patch.*--drop-patches/))
    expect(snapshotOf(root)).toEqual(before)
    await apply(root, hostTo(3), { dropPatches: true })
    expect(Object.values(snapshotOf(root)).join()).not.toContain('p.patch')
    await install(root)
    expect(loaded(root, 'host', 'inner')).toBe('1.1.0')
  },
)

test("a plan that loses a direct dependency's patch is written only with dropPatches", async () => {
  const project = open('pnpm10 direct')
  await expect(upgrade(project, 'host@2')).rejects.toMatchObject(failure('ERR_BLOCKED', /host would lose p\.patch/))
  await upgrade(project, 'host@2', { dropPatches: true })
  expect(readJson(project.root, 'package.json').pnpm).toBeUndefined()
  await project.install(project.root)
  expect(loaded(project.root, 'host')).toBe('2.1.0')
})

test("patch-package's package stays at its version", async () => {
  const { root, apply } = open('npm patch-package 3')
  await apply(root, hostTo(2))
  expect(readJson(root, 'package-lock.json').packages['node_modules/inner'].version).toBe('1.0.0')
})

test('a shrinkwrap of format 1 is checked with peers from the registry, and stays one', async () => {
  const { root, apply } = open('npm 1')
  fs.renameSync(path.join(root, 'package-lock.json'), path.join(root, 'npm-shrinkwrap.json'))
  expect(await apply(root, {})).toMatchObject({ ok: true, source: 'lockfile', packages: 3 })
  await apply(root, hostTo(2))
  expect(fs.readdirSync(root).sort()).toEqual(['npm-shrinkwrap.json', 'package.json'])
  expect(readJson(root, 'npm-shrinkwrap.json')).toMatchObject({ lockfileVersion: 1 })
})

test.each(['pnpm patch', 'pnpm10 direct', 'yarn patch', 'bun patch'])(
  '%s: a failure leaves no folder either',
  async (key) => {
    const { root, apply } = open(key)
    const before = everythingIn(root)
    await expect(apply(root, hostTo(9))).rejects.toMatchObject({ code: 'ERR_APPLY' })
    expect(everythingIn(root)).toEqual(before)
  },
)

const testOnPosix = process.platform === 'win32' ? test.skip : test
const KILLED = ['pnpm patch', 'pnpm apart', 'pnpm7 5.4', 'yarn patch', 'yarn-classic 1', 'bun patch', 'npm 1']

testOnPosix.each(KILLED)('%s: after a kill between two runs of the manager, the folder is restored', async (key) => {
  const { root, applyOptions } = open(key)
  const before = everythingIn(root)
  const { command, env } = applyOptions()
  const thenKill = `const [program, ...args] = process.argv.slice(1)
    require('child_process').spawnSync(program, args, { stdio: 'inherit' })
    if (args.includes('install')) process.kill(process.env.WRITER, 'SIGKILL')`
  const write = `const [plan, options] = JSON.parse(process.argv[2])
    require(process.argv[1]).applyPlan(plan, { ...options, env: { ...options.env, WRITER: String(process.pid) } })`
  const plan = await planUpgrade(root, { upgrade: ['host@2'], source })
  const options = { command: [process.execPath, '-e', thenKill, '--', ...command], env, dropPatches: true }
  const writer = spawn(process.execPath, ['-e', write, require.resolve('../..'), JSON.stringify([plan, options])])
  expect(await once(writer, 'exit')).toEqual([null, 'SIGKILL'])
  const lockfile = key === 'pnpm apart' ? 'w/pnpm-lock.yaml' : plan.lockfile
  expect(readText(root, lockfile)).not.toBe(before[1][lockfile])
  await cli(root, ['--offline'])
  expect(everythingIn(root)).toEqual(before)
})

test('a package that is declared by a tag stays, though pnpm 7 follows tags in every run', async () => {
  const project = open('pnpm7 tag')
  await upgrade(project, 'host@2')
  expect(readJson(project.root, 'package.json').dependencies).toEqual({ host: '^2.1.0', leaf: 'latest' })
  await project.install(project.root)
  expect(loaded(project.root, 'leaf')).toBe('1.0.0')
})

test("under pnpm 7 an override does not answer for a package's peer range", async () => {
  const project = open('pnpm7 override')
  const { blockers } = await planUpgrade(project.root, { upgrade: ['host@2'], source })
  expect(blockers).toMatchObject([{ name: 'stuck', peers: ['host'] }])
  expect(await upgrade(project, 'host@2', { overrideBlockers: true })).toMatchObject({ ok: true })
  await project.install(project.root)
  expect(loaded(project.root, 'host')).toBe('2.1.0')
})

test('a listener can stop a change of format', async () => {
  const { root, apply } = open('yarn patch')
  writeFiles({ 'yarn.lock': readText(root, 'yarn.lock').replace('version: 10', 'version: 8') }, root)
  const before = snapshotOf(root)
  const onNotice = (message) => {
    throw new Error(message)
  }
  await expect(apply(root, hostTo(2), { onNotice })).rejects.toThrow('yarn.lock from format 8 to 10')
  expect(snapshotOf(root)).toEqual(before)
})

test('a lockfile in another folder is refused', async () => {
  const { create, apply } = toolOf('pnpm')
  const root = create({ ...PLAIN, 'pnpm-workspace.yaml': 'lockfileDir: locks\n' })
  await expect(apply(root, hostTo(2))).rejects.toMatchObject(failure('ERR_UNSUPPORTED', /pnpm-workspace\.yaml/))
})

test('a pnpmfile runs only by consent, and the lockfile then installs frozen', async () => {
  const { root, apply, install } = open('pnpm hook')
  await expect(apply(root, hostTo(2))).rejects.toMatchObject(failure('ERR_BLOCKED', /\.pnpmfile\.cjs.*--run-hooks/))
  await apply(root, hostTo(2), { runHooks: true })
  await install(root)
  expect([loaded(root, 'host'), loaded(root, 'leaf')]).toEqual(['2.0.0', '1.0.0'])
  fs.rmSync(path.join(root, '.pnpmfile.cjs'))
  await expect(apply(root, hostTo(3))).rejects.toMatchObject(failure('ERR_BLOCKED', /pnpm-lock\.yaml records/))
})

test("a package.yaml workspace's own lockfile is restored, or written", async () => {
  const project = open('pnpm apart')
  const { root, apply, install } = project
  const before = snapshotOf(root)
  const edits = [edit('host', '^9.0.0', '9.0.0', { workspace: 'w' })]
  await expect(apply(root, { workspaces: ['.', 'w'], edits })).rejects.toMatchObject({ code: 'ERR_APPLY' })
  expect(snapshotOf(root)).toEqual(before)
  await upgrade(project, 'host@2')
  expect(readText(root, 'w/package.yaml')).toBe(before['w/package.yaml'].replace('^1.0.0', '^2.1.0'))
  await install(root)
  expect(['host', 'leaf'].map((name) => loaded(path.join(root, 'w'), name))).toEqual(['2.1.0', '1.0.0'])
})

test.each([
  ['npm 1', 'package-lock.json', '"lockfileVersion": 1'],
  ['npm 2', 'package-lock.json', '"lockfileVersion": 2'],
  ['pnpm7 5.4', 'pnpm-lock.yaml', 'lockfileVersion: 5.4'],
  ['pnpm7 5.4', 'pnpm-lock.yaml', 'lockfileVersion: 5.3'],
  ['yarn-classic 1', 'yarn.lock', 'yarn lockfile v1'],
])('%s: an upgrade leaves %s with %s, and it installs frozen', async (key, file, mark) => {
  const project = open(key)
  const { root, install } = project
  writeFiles({ [file]: readText(root, file).replace('lockfileVersion: 5.4', mark) }, root)
  const onNotice = jest.fn()
  expect(await upgrade(project, 'host@2', { onNotice })).toMatchObject({ ok: true })
  expect([readText(root, file), onNotice.mock.calls]).toEqual([expect.stringContaining(mark), []])
  await install(root)
  expect([loaded(root, 'host'), loaded(root, 'leaf')]).toEqual(['2.1.0', '1.0.0'])
})

test('a later pnpm announces a new format before it writes, or is refused', async () => {
  const { root } = open('pnpm7 5.4')
  const refusal = failure('ERR_UNSUPPORTED', /write with pnpm 7/)
  await expect(toolOf('pnpm').apply(root, hostTo(2))).rejects.toMatchObject(refusal)
  const heard = []
  const onNotice = (message) => heard.push([message, readJson(root, 'package.json')])
  await toolOf('pnpm8').apply(root, hostTo(2), { onNotice })
  expect(heard).toEqual([[expect.stringContaining('from format 5.4 to 6.0'), APP]])
})

test.each(['pnpm7', 'pnpm8'])('%s is refused a lockfile that is too new for it', async (tool) => {
  const { root } = open('pnpm10 direct')
  const before = snapshotOf(root)
  const refusal = failure('ERR_UNSUPPORTED', /cannot read format 9.*write with pnpm 9 or later/)
  await expect(toolOf(tool).apply(root, hostTo(2))).rejects.toMatchObject(refusal)
  expect(snapshotOf(root)).toEqual(before)
})

test('a package.json5 changes in the range alone', async () => {
  const project = open('pnpm10 json5')
  const { root, install } = project
  await upgrade(project, 'host@2')
  expect(readText(root, 'w/package.json5')).toBe(FILES['pnpm10 json5']['w/package.json5'].replace('^1.0.0', '^2.1.0'))
  await install(root)
  expect(['host', 'leaf'].map((name) => loaded(path.join(root, 'w'), name))).toEqual(['2.1.0', '1.0.0'])
})

test('flags in .yarnrc do not lead the scratch install out of its folder', async () => {
  const { root, apply } = open('yarn-classic 1')
  const modules = JSON.stringify(path.join(root, 'node_modules'))
  writeFiles({ '.yarnrc': `--modules-folder ${modules}\n--install.frozen-lockfile true\n` }, root)
  expect(await apply(root, hostTo(2))).toMatchObject({ ok: true, packages: 3 })
  expect(fs.readdirSync(root).sort()).toEqual(['.yarnrc', 'package.json', 'yarn.lock'])
})

test('the registry that `yarn run` exports does not reach the manager', async () => {
  const { root, apply, applyOptions } = open('yarn-classic 1')
  const exported = `${registry.url}-/nothing/`
  const env = { ...applyOptions().env, npm_config_registry: exported, npm_config_user_agent: 'yarn/1.22.22' }
  writeFiles({ '.yarnrc': `registry "${exported}"\n`, '.npmrc': `registry=${registry.url}\n` }, root)
  await apply(root, hostTo(2), { env })
  expect(readText(root, 'yarn.lock')).toContain(`${registry.url}host/-/host-2.0.0.tgz`)
})

test.each([
  ['npm', { npm_config_min_release_age: '3' }],
  ['pnpm', { pnpm_config_minimum_release_age: '600' }],
  ['yarn', { YARN_NPM_MINIMAL_AGE_GATE: '600' }],
  ['bun', { XDG_CONFIG_HOME: writeFiles({ '.bunfig.toml': 'install.minimumReleaseAge = 9000\n' }, tempDir()) }],
])("%s: a date does not lift the user's stricter age", async (tool, variables) => {
  const { create, apply, applyOptions } = toolOf(tool)
  const plan = { ...hostTo(2), before: new Date().toISOString() }
  const applying = apply(create(PLAIN), plan, { env: { ...applyOptions().env, ...variables } })
  await expect(applying).rejects.toMatchObject(failure('ERR_APPLY', /It said:[^]*(host|leaf)/))
})

test('nothing is written in a Rush layout', async () => {
  const top = writeFiles({ 'rush.json': {}, 'app/package.json': APP })
  const applying = toolOf('npm').apply(path.join(top, 'app'), hostTo(2))
  await expect(applying).rejects.toMatchObject(failure('ERR_UNSUPPORTED', /rush update/))
  expect(fs.readdirSync(path.join(top, 'app'))).toEqual(['package.json'])
})
