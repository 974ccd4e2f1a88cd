'use strict'

// Real installs by real managers. The install, the lockfile and the manager's own verdict are held against each other.

const path = require('node:path')
const { checkProject } = require('../..')
const { writeFiles } = require('../support/files')
const { run } = require('../support/managers')
const { startVerdaccio } = require('../support/verdaccio')
const { briefs, corpusKey, distinct, warningsOf } = require('./helpers')
const { LAYOUTS, install } = require('./layouts')
const { byArborist, byNodeLookup, byPnpm, byYarn } = require('./oracles')
const { SCENARIOS, filesOf } = require('./scenarios')
const { PACKAGES, PRERELEASES } = require('./world')

const PLAIN = '@scope/old>host@2.0.0 old>host@2.0.0 helper>lang@2.0.0'
const PLUG = `${PLAIN} plug>host@2.0.0`
const HOISTED = `${PLUG} driver>engine@1.0.0 seeker>stray@1.0.0`
const YARN = `${PLAIN} driver>engine@1.0.0 leaf>gift@- plug>host@- lonely>unasked@-`
const rows = (...numbers) => numbers.map((row) => `row${row}>pre${row}@${PRERELEASES[row][0]}`).join(' ')
const DRIFT = 'dev-outside-peer:drift>css@8.4.0[drift]'
const TWO_MOTORS = `${DRIFT} duplicate:lib>motor@2.0.0[app]`
const TWO_HOSTS = `${TWO_MOTORS} duplicate:tester>host@1.0.2[b]`
const UNPROVIDED = 'ui>gift@-[w1,w2] lib>motor@1.0.0[app]'
const LINKED = { problems: 'addon>host@1.0.0 copied>host@1.0.0', warnings: 'duplicate:addon>host@2.0.0' }

/** By scenario and layouts. `lockfile` holds what the lockfile says where the disk really differs from it. */
const ANSWERS = {
  single: {
    npm: { problems: `${PLAIN} driver>engine@1.0.0`, warnings: 'duplicate:plug>host@1.0.2' },
    'npm-legacy yarn-classic': { problems: `${HOISTED} lonely>unasked@-` },
    pnpm: { problems: PLUG },
    'pnpm-hoisted': { problems: HOISTED, lockfile: { problems: PLUG } },
    'pnpm10 pnpm8': { problems: `${PLUG} driver>engine@1.0.0 mechanic>motor@1.0.0` },
    'yarn-pnp': { problems: YARN },
    'yarn-modules': { problems: `${HOISTED} lonely>unasked@-`, lockfile: { problems: YARN } },
    'yarn-store': {
      problems: `${PLUG} driver>engine@1.0.0 leaf>gift@- lonely>unasked@-`,
      lockfile: { problems: YARN },
    },
    'bun-hoisted bun-isolated': { problems: HOISTED },
  },
  oddities: {
    'npm bun-hoisted': { problems: 'by-alias>host@2.1.0 inner>host@2.1.0' },
    pnpm: {
      problems: 'by-alias>host@2.1.0 both>lang@2.0.0 inner>host@2.1.0',
      lockfile: { problems: 'by-alias>host@2.1.0 both>lang@2.0.0' },
    },
    'yarn-pnp': { problems: 'inner>host@- both>lang@2.0.0' },
  },
  prereleases: {
    'npm-legacy': { problems: rows(1, 2, 3, 4, 5, 6, 7) },
    pnpm: { problems: rows(3, 4, 6, 7) },
    'pnpm10 yarn-pnp': { problems: rows(7) },
  },
  workspaces: {
    'npm bun-hoisted': { warnings: TWO_HOSTS },
    'bun-isolated': { warnings: TWO_MOTORS },
    'pnpm pnpm8': { problems: 'lib>motor@1.0.0[app]', warnings: TWO_MOTORS },
    'yarn-classic': { problems: UNPROVIDED, warnings: TWO_HOSTS },
    'yarn-modules': {
      problems: UNPROVIDED,
      warnings: TWO_MOTORS,
      lockfile: { problems: `${UNPROVIDED} cfg>lang@-[w1]`, warnings: DRIFT },
    },
  },
  'workspaces, peers not installed': { pnpm: { problems: UNPROVIDED, warnings: TWO_MOTORS } },
  'root against own copy': {
    pnpm: { problems: 'lib>lang@1.0.0[app]', warnings: 'dev-outside-peer:lib>lang@1.0.0[lib]' },
  },
  protocols: {
    pnpm: { problems: 'lib>host@1.0.0[bad]', warnings: 'duplicate:lib>host@2.1.0[bad]' },
    'yarn-pnp': {},
    'bun-hoisted bun-isolated': { warnings: 'duplicate:lib>host@2.1.0[bad]' },
  },
  link: {
    'npm pnpm': { ...LINKED, lockfile: { warnings: '' }, exceedsVerdict: true },
    'bun-hoisted bun-isolated yarn-classic': LINKED,
    'yarn-pnp': { problems: LINKED.problems },
  },
  overrides: {
    'npm pnpm pnpm8 bun-hoisted': { problems: 'tester>host@2.0.0' },
    'yarn-pnp': { problems: 'old>host@2.0.0 tester>host@2.0.0 helper>lang@2.0.0' },
  },
  extensions: { 'pnpm pnpm8 yarn-modules': { problems: 'old>host@2.0.0 plain>host@2.0.0' } },
  'grouped settings': { pnpm: { problems: 'plug>host@2.0.0' } },
  'peer rules': { 'pnpm pnpm10 pnpm8': { problems: 'leaf>gift@- tester>host@2.0.0 react-color>react@-' } },
}

const words = (text = '') => text.split(' ').filter(Boolean).sort()

/** Our findings beside the manager's, in one form. Only npm, pnpm 12 and Yarn berry can be asked. */
async function verdicts({ tool }, { problems }, options) {
  if (tool === 'yarn') {
    const owed = distinct(
      problems.flatMap(({ providers, peer, kind }) => providers.map((name) => `${name} ${kind}\0${peer}`)),
    )
    return [[owed.map((line) => line.split('\0')[0]), await byYarn(options)]]
  }
  const ask = { npm: () => byArborist(options.cwd, 'lockfile'), pnpm: () => byPnpm(options) }[tool]
  return ask ? [[distinct(problems.map(corpusKey)), await ask()]] : []
}

let registry
beforeAll(async () => {
  registry = await startVerdaccio()
  await registry.publish(PACKAGES)
})
afterAll(() => registry.stop())

test("under Plug'n'Play, a package's own folder leads to the project", async () => {
  const layout = LAYOUTS['yarn-pnp']
  const root = { dependencies: { host: '2.0.0', plug: '1.0.0' } }
  const cwd = path.join(writeFiles(filesOf({ root }, layout)), 'app')
  await install(layout, { cwd, env: registry.env })
  const script = "path.dirname(require.resolve('plug/package.json'))"
  const { stdout } = await run([process.execPath, '--require', './.pnp.cjs', '--print', script], { cwd })
  expect(stdout).toMatch(/__virtual__.*\.zip/)
  expect(briefs(checkProject(stdout.trim(), { package: 'plug' }).problems)).toEqual(['plug>host@2.0.0'])
})

const cases = Object.entries(ANSWERS).flatMap(([scenario, answers]) =>
  Object.entries(answers).flatMap(([names, answer]) => words(names).map((name) => [scenario, name, answer])),
)

test.each(cases)('%s, installed by %s', async (scenario, name, answer) => {
  const layout = LAYOUTS[name]
  const cwd = path.join(writeFiles(filesOf(SCENARIOS[scenario](layout), layout)), 'app')
  // The managers are the very versions that the projects name, so they need not look for themselves.
  const env = { ...registry.env, pnpm_config_pm_on_fail: 'ignore', npm_config_manage_package_manager_versions: 'false' }
  await install(layout, { cwd, env })

  const reports = { auto: checkProject(cwd), lockfile: checkProject(cwd, { source: 'lockfile' }) }
  expect(reports.auto).toMatchObject({
    manager: layout.manager,
    source: name === 'yarn-pnp' ? 'lockfile' : 'installed',
  })
  for (const [source, report] of Object.entries(reports)) {
    const { problems, warnings } = { ...answer, ...answer[source] }
    expect([source, briefs(report.problems), warningsOf(report)]).toEqual([source, words(problems), words(warnings)])
  }
  if (scenario === 'single' && /npm$|legacy|classic|modules|store|hoisted/.test(name) && name !== 'pnpm') {
    expect(distinct(reports.auto.problems.map(corpusKey))).toEqual(byNodeLookup(cwd).problems)
  }
  // Neither npm nor pnpm holds a folder outside the project against its consumer.
  const compared = answer.exceedsVerdict ? [] : await verdicts(layout, reports.lockfile, { cwd, env })
  for (const [ours, theirs] of compared) expect(ours).toEqual(theirs)
})
