'use strict'

// Which release each real manager takes under a minimum release age, against the one that a plan takes.
const crypto = require('node:crypto')
const fs = require('node:fs')
const path = require('node:path')
const { applyPlan } = require('../..')
const { blocker, cli, planOf, readText } = require('../apply/support')
const { loaded, optionalPeers } = require('../apply/projects')
const { serve } = require('../registry/server')
const { writeFiles } = require('../support/files')
const { MANAGERS, runManager } = require('../support/managers')
const { environmentFor, tarballOf } = require('../support/verdaccio')

const NAME = '@acme/plug'
const HOURS_OLD = { '1.0.0': 9000, '2.0.0': 48, '3.0.0': 2 }

function answer(request, response) {
  const tarball = (version) => tarballOf({ name: NAME, version })
  const [, asked] = /plug-(.*)\.tgz$/.exec(request.url) ?? []
  if (asked) return response.end(tarball(asked))
  const byVersion = (valueOf) => Object.fromEntries(Object.keys(HOURS_OLD).map((each) => [each, valueOf(each)]))
  const dist = (version) => ({
    tarball: `http://${request.headers.host}/${NAME}/-/plug-${version}.tgz`,
    integrity: `sha512-${crypto.createHash('sha512').update(tarball(version)).digest('base64')}`,
  })
  const time = byVersion((version) => new Date(Date.now() - HOURS_OLD[version] * 3_600_000).toISOString())
  const versions = byVersion((version) => ({
    name: NAME,
    version,
    ...optionalPeers({ host: '^1' }),
    dist: dist(version),
  }))
  response.setHeader('content-type', 'application/json')
  response.end(JSON.stringify({ name: NAME, 'dist-tags': { latest: '3.0.0' }, versions, time }))
}

const BUN_AGE = '[install]\nminimumReleaseAge = 86400\n'
const BUN_EXEMPT = `minimumReleaseAgeExcludes = ["${NAME}"]\n`

// A file's name starts with ~ when it is the user's.
test.each([
  ['npm', '3.0.0', {}],
  ['npm', '1.0.0', { '.npmrc': 'min-release-age=3\n' }],
  ['npm', '2.0.0', { '~/.npmrc': 'min-release-age=1\n' }],
  ['npm', '3.0.0', { '.npmrc': 'min-release-age=1\nmin-release-age-exclude[]=@acme/*\n' }],
  ['pnpm', '2.0.0', {}],
  ['pnpm', '1.0.0', { 'pnpm-workspace.yaml': 'minimumReleaseAge: 4320\n' }],
  ['pnpm', '3.0.0', { 'pnpm-workspace.yaml': "minimumReleaseAgeExclude: ['@acme/*']\n" }],
  ['pnpm', '1.0.0', { '~/.config/pnpm/config.yaml': 'minimumReleaseAge: 4320\n' }],
  ['yarn', '2.0.0', {}],
  ['yarn', '1.0.0', { '.yarnrc.yml': 'npmMinimalAgeGate: 3d\n' }],
  ['yarn', '3.0.0', { '.yarnrc.yml': "npmPreapprovedPackages: ['@{acme,other}/{plug,more}']\n" }],
  ['yarn', '2.0.0', { '.yarnrc.yml': "npmPreapprovedPackages: ['{@acme,@other}/plug']\n" }],
  ['yarn', '3.0.0', { '~/.yarnrc.yml': "npmPreapprovedPackages: ['@acme/*']\n" }],
  ['bun', '3.0.0', {}],
  ['bun', '2.0.0', { 'bunfig.toml': 'install.minimumReleaseAge = 86_400\n' }],
  ['bun', '3.0.0', { 'bunfig.toml': BUN_AGE + BUN_EXEMPT }],
  ['bun', '3.0.0', { 'bunfig.toml': BUN_AGE, '~/.bunfig.toml': `[install]\n${BUN_EXEMPT}` }],
])('%s and a plan both take %s with %j', async (tool, expected, files) => {
  const { url } = await serve([answer])
  const env = { ...environmentFor(url, 'none'), YARN_NODE_LINKER: 'node-modules' }
  delete env.pnpm_config_minimum_release_age
  delete env.YARN_NPM_MINIMAL_AGE_GATE

  async function install(range) {
    const cwd = writeFiles({ 'package.json': { name: 'app', dependencies: { [NAME]: range } } })
    for (const [name, text] of Object.entries(files)) {
      const file = path.resolve(cwd, name.replace('~', env.HOME))
      fs.mkdirSync(path.dirname(file), { recursive: true })
      if (!fs.existsSync(file) || !fs.readFileSync(file, 'utf8').includes(text)) fs.appendFileSync(file, text)
    }
    await runManager(tool, ['install'], { cwd, env })
    return cwd
  }

  const { stdout } = await cli(await install('1.0.0'), ['upgrade', NAME, '--json'], env)
  const planned = JSON.parse(stdout).edits[0]?.version ?? '1.0.0'
  expect([planned, loaded(await install('>=1'), NAME)]).toEqual([expected, expected])
})

test('under pnpm, a waiver is written although a locked version is younger than the date', async () => {
  const env = environmentFor((await serve([answer])).url, 'none')
  const cwd = writeFiles({ 'package.json': { name: 'app', dependencies: { [NAME]: '^2.0.0' } } })
  await runManager('pnpm', ['install', '--lockfile-only'], { cwd, env })
  const waiver = { overrides: { [`${NAME}>host`]: '2.0.0' } }
  const before = new Date(Date.now() - 100 * 3_600_000).toISOString()
  const plan = planOf(cwd, { manager: 'pnpm', before, blockers: [blocker(NAME, 'host', waiver)] })
  await applyPlan(plan, { command: MANAGERS.pnpm, env, overrideBlockers: true })
  expect(readText(cwd, 'pnpm-lock.yaml')).toMatch(/plug>host[^]*plug@2\.0\.0/)
})

// As `yarn config get npmMinimalAgeGate` answers in these releases.
test.each([
  ['4.14.1', null],
  ['4.15.0', expect.anything()],
])('the default wait of Yarn %s, where no lockfile tells', async (version, wait) => {
  const root = writeFiles({ 'package.json': { packageManager: `yarn@${version}+sha512.abc` } })
  const { stdout } = await cli(root, ['config'])
  expect(/release age +1 day/.exec(stdout)).toEqual(wait)
})
