'use strict'

const fs = require('node:fs')
const path = require('node:path')
const { checkProject } = require('../..')
const { briefs, flatProject, peers } = require('../check/helpers')
const { writeFiles } = require('../support/files')
const { cli } = require('./run')

const old = peers({ host: '^1' })
const KNOWN = { host: '2.0.0', zz: old, aa: peers({ host: '^1', gone: '*' }) }
const RECORD = `{
  "version": 1,
  "problems": [
    {"peer":"gone","dependent":"aa","kind":"missing"},
    {"peer":"host","dependent":"aa","kind":"mismatch"},
    {"peer":"host","dependent":"zz","kind":"mismatch"}
  ]
}
`
const FLAG = ['--baseline', 'ci/peers.json']
const recorded = (packages, root, record = RECORD) => flatProject(packages, root, { 'ci/peers.json': record })
const recordIn = (dir) => fs.readFileSync(path.join(dir, 'ci/peers.json'), 'utf8')

test('an update writes one sorted line a problem, and the same again', () => {
  const dir = flatProject(KNOWN)
  for (let round = 0; round < 2; round++) {
    expect(cli(dir, [...FLAG, '--update-baseline'])).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^Recorded 3 problems/),
    })
    expect(recordIn(dir)).toBe(RECORD)
  }
  expect(cli(dir, FLAG)).toMatchObject({ status: 0, stdout: expect.stringContaining('3 ignored') })
})

test('only a new problem fails, and a bump is none', () => {
  const dir = recorded({ ...KNOWN, host: '3.0.0', zz: { ...old, version: '1.1.0' }, fresh: old })
  const { status, stdout } = cli(dir, [...FLAG, '--json'])
  expect([status, briefs(JSON.parse(stdout).problems)]).toEqual([1, ['fresh>host@3.0.0']])
})

test('a mended problem is pointed out, and an update drops it', () => {
  const dir = recorded({ host: '2.0.0', zz: old })
  expect(cli(dir, FLAG)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("2 of the baseline's problems can go"),
  })
  cli(dir, [...FLAG, '--update-baseline'])
  expect(JSON.parse(recordIn(dir)).problems).toEqual([{ peer: 'host', dependent: 'zz', kind: 'mismatch' }])
})

test('a path in package.json starts at the root', () => {
  const dir = recorded(
    KNOWN,
    { 'peer-resolve': { baseline: 'ci/peers.json' } },
    `\ufeff${RECORD.replaceAll('\n', '\r\n')}`,
  )
  expect(checkProject(path.join(dir, 'ci'))).toMatchObject({
    ok: true,
    ignored: Array(3).fill({ ignoredBy: 'baseline' }),
  })
})

test.each([
  ['', /ERR_PARSE.*empty/],
  [RECORD.replace('  ]', '=======\n  ]'), /ERR_PARSE.*line 7: merge conflict/],
  ['{"name": "another file"}', /ERR_PARSE.*not a baseline/],
  [RECORD.replace('1', '2'), /ERR_UNSUPPORTED.*version 2/],
])('bad baseline %# is named and never overwritten', (record, message) => {
  const dir = recorded(KNOWN, {}, record)
  for (const more of [[], ['--update-baseline']]) {
    expect(cli(dir, [...FLAG, ...more])).toMatchObject({ status: 2, stderr: expect.stringMatching(message) })
  }
  expect(recordIn(dir)).toBe(record)
})

test('a baseline that is absent, or cannot be written, exits 2', () => {
  const dir = writeFiles({ ci: 'a file in the way' }, flatProject(KNOWN))
  expect(cli(dir, FLAG)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('create it with --update-baseline'),
  })
  expect(cli(dir, [...FLAG, '--update-baseline'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('ERR_IO: cannot write'),
  })
})
