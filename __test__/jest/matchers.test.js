'use strict'

// runners.test.js runs this file under jest 29 as well.

const { pathToFileURL } = require('node:url')
const { PeerError, Range, assertPeers, checkProject, checkProjectAsync, sort, solve } = require('peer-resolve')
const { writeFiles } = require('../support/files')
require('peer-resolve/jest')

const PLUGIN = { name: 'plugin', version: '1.0.0', peerDependencies: { host: '^1.0.0' } }

const projectWithHost = (version) =>
  writeFiles({
    'package.json': { dependencies: { host: version, plugin: '1.0.0' } },
    'node_modules/host/package.json': { name: 'host', version },
    'node_modules/plugin/package.json': PLUGIN,
  })
const [fine, broken] = [projectWithHost('1.0.0'), projectWithHost('2.0.0')]

describe('toHaveValidPeers', () => {
  test('takes a path or a URL, and the options of a check', () => {
    expect(fine).toHaveValidPeers()
    expect(pathToFileURL(fine)).toHaveValidPeers()
    expect(broken).not.toHaveValidPeers()
    expect(broken).toHaveValidPeers({ ignore: ['plugin>host'] })
  })

  test('fails with the report', () => {
    expect(() => expect(broken).toHaveValidPeers()).toThrow(new PeerError(checkProject(broken)).message)
    expect(() => expect(fine).not.toHaveValidPeers()).toThrow(/Expected peer problems.*in 2 packages/s)
  })
})

test('toHavePeersSatisfiedBy', () => {
  expect(PLUGIN).toHavePeersSatisfiedBy([{ name: 'host', version: '1.5.0' }])
  expect(PLUGIN).not.toHavePeersSatisfiedBy([])
  expect(PLUGIN).toHavePeersSatisfiedBy([], { ignore: ['host'] })
  expect(() => expect(PLUGIN).toHavePeersSatisfiedBy([])).toThrow('host is missing')
})

test('toSatisfyRange', () => {
  expect('1.2.3').toSatisfyRange('^1')
  expect('1.2.3-rc.1').not.toSatisfyRange('^1')
  expect('1.2.3-rc.1').toSatisfyRange('^1', { includePrerelease: true })
  expect(PLUGIN).toMatchObject({ version: expect.toSatisfyRange('1.x') })
  expect(() => expect('2.0.0').toSatisfyRange('^1')).toThrow('2.0.0 to satisfy ^1, which is >=1.0.0 <2.0.0-0')
  expect(() => expect('2.0.0').not.toSatisfyRange('*')).toThrow('2.0.0 not to satisfy *')
})

test.each([
  ['ERR_NO_PROJECT', () => expect(`${fine}/nowhere`).not.toHaveValidPeers()],
  ['ERR_INVALID_ARG', () => expect(undefined).not.toHaveValidPeers()],
  ['ERR_INVALID_ARG', () => expect(PLUGIN).not.toHavePeersSatisfiedBy('host')],
  ['ERR_INVALID_RANGE', () => expect('1.0.0').not.toSatisfyRange('^1.y')],
  ['ERR_INVALID_VERSION', () => expect('one').not.toSatisfyRange('^1')],
])('what cannot be judged does not pass under .not: %s', (code, assertion) => {
  expect(assertion).toThrow(expect.objectContaining({ code }))
})

describe("values belong to the test's own realm", () => {
  test('results pass toStrictEqual', async () => {
    const pending = checkProjectAsync(broken)
    expect(pending).toBeInstanceOf(Promise)
    expect((await pending).problems.map(({ dependent, path }) => ({ dependent, path }))).toStrictEqual([
      { dependent: { name: 'plugin', version: '1.0.0' }, path: ['plugin@1.0.0'] },
    ])
    expect(checkProject(fine).problems).toStrictEqual([])
    expect(sort(['2.0.0', '1.0.0'])).toStrictEqual(['1.0.0', '2.0.0'])
    expect((await solve({ a: '1' }, { a: { '1.0.0': {} } })).versions).toStrictEqual({ a: '1.0.0' })
  })

  test('errors pass instanceof', async () => {
    expect(() => assertPeers(broken)).toThrow(PeerError)
    expect(() => assertPeers(broken)).toThrow(Error)
    expect(() => new Range('^1.y')).toThrow(TypeError)
    await expect(checkProjectAsync(`${fine}/nowhere`)).rejects.toBeInstanceOf(Error)
    await expect(solve({ a: '^1.y.' }, 7)).rejects.toBeInstanceOf(TypeError)
  })
})
