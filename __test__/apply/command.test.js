'use strict'

// `peer-resolve fix` from end to end: the real planner, a real registry and real npm.

const { readJson, tempDir, writeFiles } = require('../support/files')
const { startVerdaccio } = require('../support/verdaccio')
const { NEW, OLD, loaded, needs, optionalPeers, peers, projectsOf } = require('./projects')
const { cli, snapshotOf } = require('./support')

const each = (versions, manifestOf) => Object.fromEntries(versions.map((version) => [version, manifestOf(version)]))
const MAJORS = ['1.0.0', '2.0.0']
const EITHER = '^1.0.0 || ^2.0.0'

const CASES = {
  kit: { '1.0.0': peers({ core: '^1.0.0', cdk: '^1.0.0' }) },
  cdk: { '1.0.0': peers({ common: EITHER, core: EITHER }) },
  common: each(MAJORS, (version) => peers({ core: version })),
  core: each(MAJORS, () => ({})),
  run: each(MAJORS, (version) => optionalPeers({ drv: version })),
  drv: each(MAJORS, (version) => ({ ...needs({ br: version }), ...peers({ run: version }) })),
  br: each(MAJORS, (version) => peers({ run: version })),
  cov: each(MAJORS, (version) => ({ ...optionalPeers({ br: version }), ...peers({ run: version, br: version }) })),
  x: { '1.0.0': optionalPeers({ z: '*' }) },
  y: each(MAJORS, () => ({})),
  z: { '1.0.0': peers({ y: '^2.0.0' }) },
  runner: each(['1.3.0', '1.4.0'], (version) => peers({ ui: version })),
  ui: each(['1.3.0', '1.4.0'], (version) => peers({ runner: version })),
  bundler: { '1.0.0': peers({ build: '~0.19.0' }) },
  build: each(['0.19.0', '0.20.0'], () => ({})),
}

let registry, npm

beforeAll(async () => {
  registry = await startVerdaccio()
  npm = projectsOf('npm', registry)
  for (const packages of [OLD, NEW, CASES]) await registry.publish(packages)
})

afterAll(() => registry.stop())

const fix = (root, ...args) => cli(root, ['fix', ...args], { ...registry.env, XDG_CACHE_HOME: tempDir() })
const project = (dependencies, files) => writeFiles({ 'package.json': needs(dependencies), ...files })
const declared = (root) => readJson(root, 'package.json').dependencies

/** Writes the fix, sees that a second one finds nothing, installs strictly, and gives the installed versions. */
async function fixed(root, args, names) {
  expect(await fix(root, ...args, '--write')).toMatchObject({ status: 0, stderr: '' })
  const written = snapshotOf(root)
  expect(await fix(root, ...args, '--write')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('Nothing to change'),
  })
  expect(snapshotOf(root)).toEqual(written)
  await npm.install(root)
  return names.map((name) => loaded(root, name))
}

describe('output', () => {
  test('a plan with a blocker is shown, refused, and then written with its override', async () => {
    const root = await npm.lock({ 'package.json': needs({ host: '~1.0.0', plug: '^1.0.0', stuck: '^1.0.0' }) })
    const before = snapshotOf(root)
    const shown = await fix(root, 'host@>=2')
    expect(shown).toMatchObject({ status: 1, stderr: '' })
    expect(shown.stdout).toMatchSnapshot('plan')
    expect(await fix(root, 'host@>=2', '--write')).toEqual(shown)
    expect(snapshotOf(root)).toEqual(before)

    const written = await fix(root, 'host@>=2', '--write', '--override-blockers')
    expect(written.status).toBe(0)
    expect(written.stdout.split('\n').at(-2)).toBe('✓ Wrote 2 edits, 1 override. Run `npm install` to install.')
    expect(await fixed(root, ['host@>=2'], ['host', 'plug'])).toEqual(['2.1.0', '2.1.0'])
  })

  test('--json is the plan, and with --write the report too', async () => {
    const root = project({ host: '^2.0.0', plug: '^1.0.0' })
    const plan = JSON.parse((await fix(root, '--json')).stdout)
    expect(plan).toMatchObject({ ok: true, formatVersion: 1, root, edits: [{ name: 'plug', to: '^2.1.0' }] })
    const written = JSON.parse((await fix(root, '--json', '--write')).stdout)
    expect(written).toMatchObject({ edits: plan.edits, report: { ok: true, source: 'lockfile' } })
  })

  test('a partial fix that leaves a problem exits with 1 each time that it is written', async () => {
    const root = project({ host: '^2.0.0', plug: '^1.0.0' })
    await npm.run(root, ['install', '--package-lock-only', '--legacy-peer-deps'])
    expect([(await fix(root, '--safe')).status, (await fix(root, '--safe', '--write')).status]).toEqual([0, 1])
  })

  test('flags reach the planner, and the next command repeats them', async () => {
    const root = project({ host: '2.0.0', plug: '^1.0.0' })
    const { status, stdout } = await fix(root, '--keep', 'plug', '--allow-downgrades')
    expect(status).toBe(0)
    expect(stdout).toMatch(/host +2\.0\.0 → 1\.2\.0/)
    expect(stdout).toContain('Run `peer-resolve fix --keep plug --allow-downgrades --write` to apply the plan.')
  })
})

describe('cases that other tools get wrong', () => {
  test('a solvable project that npm refuses', async () => {
    const root = project({ kit: '^1.0.0' })
    await expect(npm.run(root, ['install', '--package-lock-only'])).rejects.toThrow('ERESOLVE')
    expect(await fixed(root, [], ['core', 'common'])).toEqual(['1.0.0', '1.0.0'])
    await npm.run(root, ['install'])
  })

  test('one package holds the host back', async () => {
    const root = project({ host: EITHER, stuck: '^1.0.0', plug: EITHER })
    expect((await fix(root)).stdout).toMatch(/host .*stuck 1\.0\.0 holds it back/)
    expect(await fixed(root, [], ['host', 'plug'])).toEqual(['1.2.0', '1.0.0'])
    expect(declared(root)).toEqual({ host: EITHER, stuck: '^1.0.0', plug: EITHER })
  })

  test('a range that nothing matches cannot be overridden', async () => {
    const root = project({ y: '^1.5.0' })
    const { status, stdout } = await fix(root, '--write', '--override-blockers')
    expect([status, Object.keys(snapshotOf(root))]).toEqual([1, ['package.json']])
    expect(stdout).toContain('No version matches y ^1.5.0')
    expect(stdout).not.toContain('--override-blockers')
  })

  test('a conflict is about the version that is asked for', async () => {
    const { status, stdout } = await fix(project({ host: '2.0.0', stuck: '^1.0.0' }))
    expect(status).toBe(1)
    expect(stdout).toContain('the project has host 2.0.0')
  })

  test('stale lock entries go, with no edit', async () => {
    const at = (version) => needs({ run: version, drv: version, cov: version })
    const root = writeFiles({ 'package.json': at('2.0.0') }, await npm.lock({ 'package.json': at('1.0.0') }))
    expect(await fixed(root, [], ['run', 'drv', 'cov', 'br'])).toEqual(['2.0.0', '2.0.0', '2.0.0', '2.0.0'])
    expect(readJson(root, 'package.json')).toEqual(at('2.0.0'))
  })

  test.each([
    ['an absent optional peer is no conflict', { x: '1.0.0', y: '^1.0.0' }],
    ['a 0.x range stays on its minor', { bundler: '^1.0.0', build: '^0.19.0' }],
  ])('%s', async (_, dependencies) => {
    const root = await npm.lock({ 'package.json': needs(dependencies) })
    const before = snapshotOf(root)
    expect(await fix(root, '--write')).toMatchObject({ status: 0, stdout: '✓ Nothing to change.\n' })
    expect(snapshotOf(root)).toEqual(before)
  })

  test('packages that pin each other move together', async () => {
    const root = await npm.lock({ 'package.json': needs({ runner: '1.3.0', ui: '1.3.0' }) })
    expect(await fixed(root, ['runner@1.4'], ['runner', 'ui'])).toEqual(['1.4.0', '1.4.0'])
    expect(declared(root)).toEqual({ runner: '1.4.0', ui: '1.4.0' })
  })

  test('under legacy-peer-deps the peer is added, and then the setting can go', async () => {
    const root = await npm.lock({ 'package.json': needs({ plug: '1.0.0' }), '.npmrc': 'legacy-peer-deps=true\n' })
    expect(await fixed(root, [], ['host'])).toEqual(['1.2.0'])
    expect(Object.keys(declared(root))).toEqual(['host', 'plug'])
    expect((await fix(root)).stdout).toContain('legacy-peer-deps')
  })

  test("a library's peer range is never narrowed", async () => {
    const library = { name: 'library', ...peers({ host: EITHER }), devDependencies: { host: '^1.0.0' } }
    const root = await npm.lock({ 'package.json': library })
    expect(await fixed(root, ['host@2'], ['host'])).toEqual(['2.1.0'])
    expect(readJson(root, 'package.json')).toEqual({ ...library, devDependencies: { host: '^2.1.0' } })
  })
})
