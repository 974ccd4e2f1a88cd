'use strict'

// What a plan risks, what it leaves alone, and how it divides.
const { planUpgrade } = require('../..')
const { writeFiles } = require('../support/files')
const { filesOf } = require('./exhaustive/lockfiles')
const { peer, plain, plan, summary } = require('./project')

const ones = (...names) => Object.fromEntries(names.map((name) => [name, '^1.0.0']))
const follower = (host) => ({ '1.0.0': peer({ [host]: '^1' }), '2.0.0': peer({ [host]: '^2' }) })
const PAIR = { host: plain('1.0.0', '2.0.0'), plug: follower('host') }
const pairs = (problems) => problems.map(({ dependent, peer: name }) => `${dependent.name ?? dependent}>${name}`)

describe.each(['fix', 'upgrade'])('%s', (goal) => {
  const move = (registry, dependencies, options) =>
    plan(registry, { dependencies }, { goal, upgrade: ['host@2'], ...options })

  test('an old problem of a package does not excuse a new one', async () => {
    const plug = { '1.0.0': peer({ host: '^1', ts: '^4' }), '1.1.0': peer({ host: '^1 || ^2', ts: '^4' }) }
    const found = await move(
      { ...PAIR, plug, ts: plain('4.0.0', '5.0.0') },
      { host: '^1.0.0', plug: '1.0.0', ts: '^5.0.0' },
    )
    expect(summary(found)).toEqual(['host ^2.0.0', 'plug 1.1.0', ...(goal === 'fix' ? ['plug blocked by ts'] : [])])
  })

  test("a package that only shares the host's major takes a patch, and not the host's new major", async () => {
    const plug = { '4.0.0': peer({ host: '^4' }), '4.0.1': peer({ host: '>=4' }), '8.0.0': peer({ host: '^8' }) }
    const found = await move(
      { host: plain('4.0.0', '8.0.0'), plug },
      { host: '4.0.0', plug: '4.0.0' },
      { upgrade: ['host@8'] },
    )
    expect(summary(found)).toEqual(['host 8.0.0', 'plug 4.0.1'])
  })

  test('under 1.0 a minor is a major step', async () => {
    const plug = { '0.1.0': peer({ host: '^1' }), '0.1.1': peer({ host: '*' }), '0.9.0': peer({ host: '*' }) }
    const found = await move({ ...PAIR, plug }, { host: '^1.0.0', plug: '0.1.0' })
    expect(found.edits[1]).toMatchObject({ to: '0.1.1', major: false })
  })

  test('a deprecated release is taken only with a word', async () => {
    const plug = { ...PAIR.plug, '1.1.0': peer({ host: '*' }, { deprecated: 'broken' }) }
    const found = await move({ ...PAIR, plug }, ones('host', 'plug'))
    expect(summary(found)).toEqual(['host ^2.0.0', 'plug =1.1.0'])
    expect(found.hints).toContainEqual({ kind: 'deprecated', name: 'plug', message: expect.stringContaining('1.1.0') })
  })

  test('a latest tag below the version in use is no reason to go down', async () => {
    const host = { versions: plain('3.0.0', '4.0.0'), 'dist-tags': { latest: '3.0.0' } }
    const found = await move({ host }, { host: '^4.0.0' }, { upgrade: ['host'] })
    expect(found).toMatchObject({ edits: [], updates: [], hints: [{ kind: 'skipped', name: 'host' }] })
    expect(summary(await move({ host }, { host: '^4.0.0' }, { upgrade: ['host'], allowDowngrades: true }))).toEqual([
      'host ^3.0.0',
    ])
  })

  describe('prereleases named by a hash', () => {
    const [had, wanted] = ['2.0.0-rc-6f-0901', '2.0.0-rc-1a-0902']
    const frame = { '1.0.0': {}, '2.0.0': peer({ host: wanted }) }
    const versions = plain('1.0.0', had, wanted)
    const toFrame = (host) => move({ frame, host }, { frame: '^1.0.0', host: had }, { upgrade: ['frame@2'] })

    test('go by their dates', async () => {
      const time = { [had]: '2024-09-01T00:00:00Z', [wanted]: '2024-09-02T00:00:00Z' }
      expect(summary(await toFrame({ versions, time }))).toEqual(['frame ^2.0.0', `host ${wanted}`])
    })

    test('without dates, get a hint whose flags work', async () => {
      expect((await toFrame(versions)).hints.map(({ message }) => message).join()).toMatch(
        /--allow-downgrades with --allow-prereleases/,
      )
      const options = { upgrade: ['frame@2'], allowDowngrades: true, allowPrereleases: true }
      expect((await move({ frame, host: versions }, { frame: '^1.0.0', host: had }, options)).ok).toBe(true)
    })
  })

  test('a peer that is added is no major step', async () => {
    const registry = { host: { '1.0.0': {}, '2.0.0': peer({ extra: '^3' }) }, extra: plain('3.0.0') }
    const found = await move(registry, ones('host'), { files: { '.npmrc': 'legacy-peer-deps=true' } })
    expect(found.edits[1]).toMatchObject({ name: 'extra', from: null, major: false, relation: 'needed' })
    expect(found.steps[0].majors).toBe(1)
  })

  test('an older release that merely lacks the peer is no hint', async () => {
    const plug = { '0.9.0': {}, '1.0.0': peer({ host: '^1' }) }
    expect(
      (await move({ ...PAIR, plug }, ones('host', 'plug'))).hints.filter(({ kind }) => kind === 'downgrade'),
    ).toEqual([])
  })

  test('a prerelease that the date hides as well is no hint', async () => {
    const versions = { '1.0.0': peer({ host: '^1' }), '2.0.0-rc.1': peer({ host: '^2' }) }
    const plug = { versions, time: { '1.0.0': '2020-01-01T00:00:00Z', '2.0.0-rc.1': '2022-01-01T00:00:00Z' } }
    const kinds = async (before) =>
      (await move({ ...PAIR, plug }, ones('host', 'plug'), { before })).hints.map(({ kind }) => kind)
    expect(await kinds('2023-01-01')).toContain('filtered')
    expect(await kinds('2021-01-01')).not.toContain('filtered')
  })
})

describe('an upgrade', () => {
  const upgrade = (registry, dependencies, options) =>
    plan(registry, { dependencies }, { goal: 'upgrade', upgrade: ['host@2'], ...options })

  test('counts an old problem, and neither cures it nor is blocked by it', async () => {
    const registry = { ...PAIR, ts: plain('5.0.0'), lint: { '1.0.0': peer({ ts: '^4' }), '2.0.0': peer({ ts: '^5' }) } }
    const found = await upgrade(registry, { ...ones('host', 'lint'), ts: '^5.0.0' })
    expect([summary(found), found.ok]).toEqual([['host ^2.0.0'], true])
    expect([pairs(found.oldProblems), pairs(found.remaining)]).toEqual([['lint>ts'], ['lint>ts']])
  })

  test('takes two small edits where a fix takes one major', async () => {
    const plug = {
      '1.0.0': peer({ host: '^1' }),
      '1.1.0': peer({ host: '^2', aid: '^1.1' }),
      '2.0.0': peer({ host: '^2' }),
    }
    const project = [
      { ...PAIR, plug, aid: plain('1.0.0', '1.1.0') },
      { host: '^1.0.0', plug: '1.0.0', aid: '1.0.0' },
    ]
    const found = await upgrade(...project)
    expect(summary(found)).toEqual(['aid 1.1.0', 'host ^2.0.0', 'plug 1.1.0'])
    expect(found.edits.find(({ name }) => name === 'aid')).toMatchObject({ cause: 'peer', because: ['host', 'plug'] })
    expect(summary(await upgrade(...project, { goal: 'fix' }))).toEqual(['host ^2.0.0', 'plug 2.0.0'])
  })

  test("mends what a bot's move of the host has broken", async () => {
    expect(summary(await upgrade(PAIR, { host: '^2.0.0', plug: '^1.0.0' }))).toEqual(['plug ^2.0.0'])
  })

  test("does not take what a bot's move has broken for an old problem, even where nothing mends it", async () => {
    const stuck = { '1.0.0': peer({ host: '^1' }) }
    const registry = { ...PAIR, stuck, old: { '1.0.0': peer({ base: '^1' }) }, base: PAIR.host }
    const found = await upgrade(registry, { host: '^2.0.0', base: '^2.0.0', ...ones('stuck', 'old') })
    expect([summary(found), pairs(found.oldProblems)]).toEqual([['stuck blocked by host'], ['old>base']])
  })

  test('calls a root without a name the root project', async () => {
    const manifest = { devDependencies: ones('host'), peerDependencies: ones('host') }
    const { hints } = await plan(PAIR, manifest, { goal: 'upgrade', upgrade: ['host@2'], locked: { host: '1.0.0' } })
    expect(hints.map(({ message }) => message)).toEqual([expect.stringMatching(/^the root project publishes/)])
  })

  test('with `safe`, keeps a bare name on its line', async () => {
    const registry = { host: plain('1.0.0', '1.4.0', '2.0.0') }
    expect(summary(await upgrade(registry, { host: '1.0.0' }, { upgrade: ['host'], safe: true }))).toEqual([
      'host 1.4.0',
    ])
  })

  test('needs a target', () =>
    expect(upgrade(PAIR, ones('host'), { upgrade: [] })).rejects.toMatchObject({ code: 'ERR_INVALID_ARG' }))
})

describe('the steps of a fix', () => {
  const mild = { '1.0.0': peer({ base: '^1' }), '1.1.0': peer({ base: '^2' }) }
  const registry = { ...PAIR, base: PAIR.host, mild }
  const fix = (options) =>
    plan(registry, { dependencies: { host: '^2.0.0', base: '^2.0.0', plug: '1.0.0', mild: '1.0.0' } }, options)

  test('come safest first', async () => {
    expect(await fix()).toMatchObject({
      steps: [
        { names: ['mild'], majors: 0, clears: 1 },
        { names: ['plug'], majors: 1, clears: 1 },
      ],
      remaining: [],
    })
  })

  test.each([
    [{ safe: true }, 'mild 1.1.0', 'plug>host'],
    [{ only: ['plug'] }, 'plug 2.0.0', 'mild>base'],
  ])('are chosen by %j, and the rest remains', async (options, edit, left) => {
    const found = await fix(options)
    expect([summary(found), pairs(found.remaining)]).toEqual([[edit], [left]])
  })

  test('cannot be chosen by a name that none moves', () =>
    expect(fix({ only: ['host'] })).rejects.toThrow('no step of the plan moves host'))

  test('take no major to save a lockfile update', async () => {
    const plug = {
      '1.0.0': peer({ host: '^1' }),
      '1.1.0': peer({ host: '^2', aid: '^1.1' }),
      '2.0.0': peer({ host: '^2' }),
    }
    const dependencies = { host: '^2.0.0', plug: '1.0.0', aid: '^1.0.0' }
    expect(summary(await plan({ ...PAIR, plug, aid: plain('1.0.0', '1.1.0') }, { dependencies }))).toEqual([
      'aid =1.1.0',
      'plug 1.1.0',
    ])
  })
})

test('many workspaces that each fail by themselves get the plan that one gets alone', async () => {
  const source = {
    host: { '1.0.0': peer({}), '2.0.0': {}, '3.0.0': {} },
    lint: { '1.0.0': peer({ host: '^1' }), '2.0.0': peer({ host: '^2' }), '3.0.0': peer({ host: '^3' }) },
    stuck: { '1.0.0': peer({ host: '^1' }), '2.0.0': peer({ host: '^2' }) },
  }
  const declared = Object.fromEntries(Object.keys(source).map((name) => [name, { spec: '^1.0.0', locked: '1.0.0' }]))
  const inner = Object.fromEntries(Object.keys(source).map((name) => [`${name}-inner`, { '1.0.0': peer({}) }]))
  const planFor = async (folders) => {
    const workspaces = { '.': {}, ...Object.fromEntries(folders.map((folder) => [folder, declared])) }
    const dir = writeFiles(filesOf({ manager: 'pnpm', registry: { ...source, ...inner }, workspaces }))
    return summary(await planUpgrade(dir, { upgrade: ['lint@3'], source }))
  }
  const [alone, folders] = [await planFor(['a']), [...'abcdefgh']]
  expect(alone).toContainEqual(expect.stringContaining('blocked'))
  expect(await planFor(folders)).toEqual(folders.flatMap((folder) => alone.map((line) => line.replace('a', folder))))
})
