'use strict'

// A repository of separate projects.

const { checkProject } = require('../..')
const { cli } = require('../cli/run')
const { writeFiles } = require('../support/files')
const { peers } = require('./helpers')

/** A locked project in which `plug` wants host 1. */
function project(folder, host, fields) {
  const manifest = { dependencies: { host, plug: '1' }, ...fields }
  const packages = {
    '': manifest,
    'node_modules/host': { version: host },
    'node_modules/plug': { version: '1.0.0', ...peers({ host: '^1' }) },
  }
  return { [`${folder}/package.json`]: manifest, [`${folder}/package-lock.json`]: { lockfileVersion: 3, packages } }
}

const APPS = { ...project('apps/api', '1.0.0'), ...project('apps/web', '2.0.0') }
const foldersIn = (dir) => JSON.parse(cli(dir, ['-r', '--json']).stdout).projects.map(({ folder }) => folder)

test('an empty root names the projects below it, and gives no all-clear', () => {
  const dir = writeFiles({ 'package.json': { private: true }, ...APPS })
  expect(checkProject(dir).warnings).toMatchObject([{ kind: 'projects-below', folders: ['apps/api', 'apps/web'] }])
  expect(cli(dir).stdout).toMatch(/^! .*apps\/api, apps\/web\. Run `peer-resolve --recursive`\n\n! Nothing was checked/)
  expect(cli(dir, ['--strict']).status).toBe(1)
  expect(checkProject(writeFiles({ 'package.json': {} })).warnings).toEqual([])
})

test.each([{}, { 'package.json': {} }])('each project is in the one report, under a root of %j', (root) => {
  const dir = writeFiles({ ...root, ...APPS })
  const { status, stdout } = cli(dir, ['--recursive'])
  expect([status, stdout]).toEqual([
    1,
    `── apps/api

✓ No peer problems in 2 packages (npm, lockfile).

── apps/web

✕ host 2.0.0 is outside the range of 1 package
    plug 1.0.0   needs ^1

1 problem in 2 packages (npm, lockfile). Run \`peer-resolve fix -C apps/web\` for the smallest change that clears it.

✕ 1 of 2 projects did not pass: apps/web.
`,
  ])
  expect(JSON.parse(cli(dir, ['-r', '--json']).stdout)).toMatchObject({
    ok: false,
    root: dir,
    packages: 4,
    problems: [{ workspaces: ['apps/web'], via: [{ workspace: 'apps/web', name: 'plug' }] }],
    projects: [
      { folder: 'apps/api', ok: true, manager: 'npm' },
      { folder: 'apps/web', ok: false },
    ],
  })
  expect(cli(dir, ['-r', '--format', 'github']).stdout).toMatch(/^::error file=apps\/web\/package\.json,line=4,/)
})

test('workspaces, installed packages, hidden folders and links are no projects', () => {
  const dir = writeFiles({
    ...project('.', '1.0.0', { workspaces: ['member'] }),
    ...project('member', '2.0.0'),
    ...project('.cache/a', '2.0.0'),
    ...project('docs', '1.0.0'),
    ...project('docs/demo', '1.0.0'),
    ...project('tools/node_modules/a', '2.0.0'),
    loop: { link: '.' },
  })
  expect(foldersIn(dir)).toEqual(['.', 'docs', 'docs/demo'])
})

test('a project that cannot be checked is named, and the others are still checked', () => {
  const dir = writeFiles({ ...APPS, 'apps/api/package.json': '{' })
  const { status, stdout } = cli(dir, ['-r'])
  expect([status, stdout]).toEqual([2, expect.stringMatching(/Not checked: .*package\.json, line 1[^]*host 2\.0\.0/)])
  expect(cli(dir, ['-r', '--warn-only']).status).toBe(0)
})

test('a rule is idle only if no project has a use for it', () => {
  const dir = writeFiles(APPS)
  expect(cli(dir, ['-r', '--strict', '--ignore', 'host']).stdout).toMatch(/✓ No peer problems in 2 projects\.\n$/)
  expect(cli(dir, ['-r', '--strict', '--ignore', 'host', '--ignore', 'other']).status).toBe(1)
})

test.each([
  [{}, [], /ERR_NO_PROJECT: .*no folder here or below/],
  [APPS, ['--update-baseline'], /--update-baseline is about one project/],
])('refusal %#', (files, args, message) => {
  expect(cli(writeFiles(files), ['-r', ...args])).toMatchObject({ status: 2, stderr: expect.stringMatching(message) })
})

test('the name of a folder stays text in the command that is suggested', () => {
  const { stdout } = cli(writeFiles({ ...project('a b', '2.0.0'), ...project('$(c)', '2.0.0') }), ['-r'])
  expect(stdout).toContain(process.platform === 'win32' ? 'fix -C "a b"`' : "fix -C 'a b'`")
  expect(stdout).toContain("fix -C '$(c)'`")
})
