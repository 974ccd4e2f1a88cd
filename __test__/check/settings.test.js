'use strict'

const path = require('node:path')
const { assertPeers, checkProject } = require('../..')
const { briefs, coded, failure, npmProject, optionalPeers, peers } = require('./helpers')

const old = peers({ host: '^1' })
const project = (settings) =>
  npmProject({
    '': {
      workspaces: ['packages/*'],
      dependencies: { host: '2', wrap: '1', soft: '1' },
      devDependencies: { '@dev/tool': '1' },
      'peer-resolve': settings,
    },
    'packages/web': { name: '@app/web', dependencies: { lonely: '1', nester: '1' } },
    'node_modules/host': '2.0.0',
    'node_modules/wrap': { dependencies: { plug: '1' } },
    'node_modules/plug': old,
    'node_modules/soft': optionalPeers({ host: '^1' }),
    'node_modules/@dev/tool': old,
    'node_modules/lonely': peers({ gone: '*' }),
    'node_modules/nester': { dependencies: { host: '1' } },
    'node_modules/nester/node_modules/host': '1.0.0',
  })
const names = (problems) =>
  problems
    .map(({ dependent }) => dependent.name)
    .sort()
    .join(' ')
const messages = ({ warnings }) => warnings.map(({ kind, message }) => `${kind}: ${message}`)

describe.each([
  ['as options', (settings) => checkProject(project(), settings)],
  ['in package.json', (settings) => checkProject(project(settings))],
])('settings %s', (_, check) => {
  test.each([
    [{}, '@dev/tool lonely plug soft', ''],
    [{ ignore: ['host'] }, 'lonely', '@dev/tool plug soft'],
    [{ ignore: ['plug>host', 'gone'] }, '@dev/tool soft', 'lonely plug'],
    [{ ignore: ['@dev/*>*'] }, 'lonely plug soft', '@dev/tool'],
    [{ ignore: [{ dependent: 'plug@>=1' }, { peer: 'g*' }] }, '@dev/tool soft', 'lonely plug'],
    [{ allowedVersions: { host: '2' } }, 'lonely', '@dev/tool plug soft'],
    [{ allowedVersions: { 'plug@1>host': '^2 || ^3' } }, '@dev/tool lonely soft', 'plug'],
    [{ tolerateOptional: true }, '@dev/tool lonely plug', 'soft'],
    [{ production: true }, 'lonely plug soft', ''],
    [{ direct: true }, '@dev/tool lonely soft', ''],
    [{ workspaces: ['packages/web'] }, 'lonely', ''],
    [{ workspaces: ['@app/*'] }, 'lonely', ''],
    [{ workspaces: ['.'] }, '@dev/tool plug soft', ''],
    [{ package: 'plug' }, 'plug', ''],
    [{ singleCopy: ['host'] }, '@dev/tool lonely nester plug soft', ''],
    [{ singleCopy: ['wrap'] }, '@dev/tool lonely plug soft', ''],
  ])('%j leave %j and ignore %j', (settings, left, ignored) => {
    const report = check(settings)
    expect([names(report.problems), names(report.ignored), report.warnings]).toEqual([left, ignored, []])
  })

  test.each([
    [{ ignore: ['plug@2>host'] }, 'ignore "plug@2>host" matches no problem'],
    [{ allowedVersions: { host: '3' } }, 'allowedVersions "host" matches no problem'],
    [{ allowedVersions: { gone: '*' } }, 'allowedVersions "gone" matches no problem'],
    [{ singleCopy: ['hots'] }, 'singleCopy "hots" matches no package'],
  ])('%j is pointed out', (settings, message) => {
    expect(messages(check(settings))).toEqual([`unused-rule: the rule ${message}`])
  })

  test.each([
    [{ ignore: 'host' }, /"ignore": invalid type/],
    [{ ignore: [{ peers: 'host' }] }, /"ignore": expected "peer"/],
    [{ ignore: ['host@soon'] }, /"host@soon" is not of the form/],
    [{ ignore: [{}] }, /is not of the form/],
    [{ allowedVersions: { host: 'soon' } }, /"soon" for host is not a range/],
    [{ workspaces: ['nowhere'] }, /no workspace has the folder or name "nowhere"/],
    [{ package: 'nobody' }, /no package named "nobody"/],
  ])('%j is refused', (settings, message) => {
    expect(failure(() => check(settings))).toMatchObject({
      code: expect.stringMatching(/^ERR_(PARSE|INVALID_ARG)$/),
      message: expect.stringMatching(message),
    })
  })
})

test('options add to the lists in package.json and replace its switches', () => {
  const report = checkProject(project({ ignore: ['gone'], production: true }), {
    ignore: ['plug>host'],
    production: false,
  })
  expect(report.ignored.map(({ ignoredBy }) => ignoredBy)).toEqual(['ignore "gone"', 'ignore "plug>host"'])
  expect(names(report.problems)).toBe('@dev/tool soft')
})

test('an allowed range adds to the stored one for the same peer', () => {
  const report = checkProject(project({ allowedVersions: { host: '2' } }), { allowedVersions: { host: '3' } })
  expect([names(report.problems), report.warnings]).toEqual(['lonely', []])
})

test.each([
  [{ production: true }, '@dev/tool'],
  [{ direct: true }, 'plug'],
  [{ workspaces: ['packages/web'] }, 'soft'],
])("a library's own check looks past the stored scope %j, but not past a given one", (scope, name) => {
  const folder = path.join(project(scope), 'node_modules', name)
  expect(names(checkProject(folder, { package: name }).problems)).toBe(name)
  expect(failure(() => checkProject(folder, { package: name, ...scope })).message).toContain('no package named')
})

test('a misspelt key is a warning in package.json and an error in a call', () => {
  const hint = 'unknown key "singlecopy"; did you mean "singleCopy"?'
  expect(messages(checkProject(project({ singlecopy: [] })))).toEqual([
    `unknown-setting: package.json, key "peer-resolve": ${hint}`,
  ])
  expect(failure(() => checkProject(project(), { singlecopy: [] })).message).toContain(hint)
})

test('settings of a later version are refused', () => {
  expect(checkProject(project({ version: 1 })).warnings).toEqual([])
  expect(failure(() => checkProject(project({ version: 2 })))).toMatchObject(coded('ERR_UNSUPPORTED', /version 2/))
})

test('a second copy is blamed on the package that brings it in', () => {
  const { problems } = checkProject(project(), { singleCopy: ['ho*'] })
  expect(briefs(problems.filter(({ rule }) => rule === 'singleCopy'))).toEqual(['nester>host@1.0.0[web]'])
})

test('a library guards itself from its own folder', () => {
  const guard = (name) => failure(() => assertPeers(path.join(project(), 'node_modules', name), { package: name }))
  expect(guard('wrap')).toBeUndefined()
  expect(names(guard('plug').report.problems)).toBe('plug')
})
