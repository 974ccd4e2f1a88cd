'use strict'

const fs = require('node:fs')
const { setTimeout: sleep } = require('node:timers/promises')
const { generateRegistry } = require('../../bench/solve/registry')
const { cachedSource, solve, solveSync } = require('../..')
const { each, needs } = require('./manifests')

const packages = { a: each('1.0.0', needs({ b: '1' })), b: each('1.0.0 1.1.0') }
const versions = { a: '1.0.0', b: '1.1.0' }
const documentOf = (name, from = packages) => (from[name] ? { name, versions: from[name] } : null)
const spied = (packument = documentOf) => ({ packument: jest.fn((name) => packument(name)) })

test.each([
  ['an object', (name) => documentOf(name)],
  ['a Buffer', (name) => Buffer.from(JSON.stringify(documentOf(name)))],
  ['a promise', async (name) => documentOf(name)],
  ['a promise of bytes', async (name) => new TextEncoder().encode(JSON.stringify(documentOf(name)))],
])('packument may return %s', async (_, packument) => {
  expect(await solve({ a: '1' }, { packument })).toMatchObject({ versions })
})

test('a list is tried in order, and the first document is the only one', async () => {
  const last = spied()
  const solution = await solve({ a: '1' }, [{ packument: async () => null }, { b: each('1.0.0') }, last])
  expect(solution.versions).toEqual({ a: '1.0.0', b: '1.0.0' })
  expect(last.packument.mock.calls.map(([name]) => name)).toEqual(['a'])
})

test('solveSync takes sync sources only', () => {
  expect(solveSync({ a: '1' }, spied()).versions).toEqual(versions)
  expect(() => solveSync({ a: '1' }, { packument: async () => null })).toThrow('use solve')
})

test('a source is told when times are needed, and when its answer no longer is', async () => {
  const source = spied()
  await solve({ b: '1' }, source)
  await solve({ b: '1' }, source, { before: '2020-01-01' })
  const requests = source.packument.mock.calls.map(([, { needTimes, signal }]) => [needTimes, signal.aborted])
  expect(requests).toEqual([
    [false, true],
    [true, true],
  ])
})

describe('a failing source', () => {
  const cause = new Error('disk on fire')
  const fail = () => {
    throw cause
  }

  test.each([
    ['throws', { packument: fail }],
    ['rejects', { packument: async () => fail() }],
    ['throws ahead of one that has the package', [{ packument: fail }, packages]],
    ['throws behind a cache', cachedSource({ packument: fail })],
  ])('that %s rejects with the cause', async (_, source) => {
    const error = await solve({ a: '1' }, source).catch((thrown) => thrown)
    expect(error).toMatchObject({ code: 'ERR_SOURCE', message: 'the source failed for a: disk on fire' })
    expect(error.cause).toBe(cause)
  })

  test.each([
    [42, 'must be an object, a Buffer of JSON or null'],
    [Buffer.from('<html>'), 'is not valid JSON'],
    [Buffer.alloc(0), 'is not valid JSON'],
    [{ name: 'b', versions: {} }, 'describes another package, b'],
    [{ error: 'later' }, 'has neither a name nor versions'],
  ])('that answers %j is an error, not a missing package', async (answer, text) => {
    const failure = { code: 'ERR_SOURCE', message: expect.stringContaining(text) }
    await expect(solve({ a: '1' }, { packument: () => answer })).rejects.toMatchObject(failure)
  })

  test('does no harm for a document that was only guessed at', async () => {
    const from = { a: each('1.0.0', needs({ b: '1' })), b: { '1.0.0': {}, '2.0.0': needs({ broken: '1' }) } }
    const source = spied((name) => (name === 'broken' ? fail() : documentOf(name, from)))
    expect(await solve({ a: '1', b: '*' }, source)).toMatchObject({ ok: true })
    expect(source.packument).toHaveBeenCalledWith('broken', expect.anything())
  })
})

test('the dependencies of different packages load side by side', async () => {
  const from = { a: each('1.0.0', needs({ c: '1' })), b: each('1.0.0', needs({ d: '1' })) }
  const waiting = []
  // Neither c nor d is answered until both have been asked for.
  const packument = (name) =>
    documentOf(name, from) ??
    new Promise((resolve) => waiting.push(resolve) === 2 && waiting.forEach((go) => go({ versions: each('1.0.0') })))
  expect(await solve({ a: '1', b: '1' }, { packument }, { timeout: 30_000 })).toMatchObject({ ok: true })
})

test('the answer does not depend on the order of replies or of keys', async () => {
  const { requirements, packages: from } = generateRegistry(25)
  const reversed = (value) =>
    typeof value === 'object'
      ? Object.fromEntries(
          Object.entries(value)
            .map(([key, inner]) => [key, reversed(inner)])
            .toReversed(),
        )
      : value
  const expected = solveSync(requirements, from)
  expect(expected.stats.conflicts).toBeGreaterThan(25)
  for (const stride of [3, 7, 11]) {
    const packument = (name) => sleep((name.slice(1) * stride) % 13, reversed(documentOf(name, from)))
    expect(await solve(requirements, { packument })).toEqual(expected)
  }
})

test('100 solves at once do not starve a source that needs the thread pool', async () => {
  const packument = (name) => fs.promises.readFile(__filename).then(() => documentOf(name))
  const solutions = await Promise.all(Array.from({ length: 100 }, () => solve({ a: '1' }, { packument })))
  expect(solutions.map((solution) => solution.versions)).toEqual(Array(100).fill(versions))
})

describe('cachedSource', () => {
  test('asks once for each name, found or not, until it is cleared', async () => {
    const inner = spied()
    const source = cachedSource(inner)
    const statsOfRun = async () => (await solve({ a: '1', missing: '1' }, source)).stats
    await Promise.all([statsOfRun(), statsOfRun()])
    expect(await statsOfRun()).toMatchObject({ fetched: 0, cacheHits: 2 })
    expect(inner.packument.mock.calls.filter(([name]) => name !== 'b')).toHaveLength(2)
    source.clear()
    expect(await statsOfRun()).toMatchObject({ fetched: 2, cacheHits: 0 })
  })

  test('asks again for publish times, after maxAge and after an error', async () => {
    const inner = spied()
    inner.packument.mockRejectedValueOnce(new Error('once'))
    const source = cachedSource(inner)
    await expect(source.packument('b')).rejects.toThrow('once')
    for (const needTimes of [false, true, true, false]) await source.packument('b', { needTimes })
    expect(inner.packument).toHaveBeenCalledTimes(3)

    const forgetful = cachedSource(inner, { maxAge: 0 })
    await forgetful.packument('b')
    await forgetful.packument('b')
    expect(inner.packument).toHaveBeenCalledTimes(5)
  })

  test('a shared request survives the abort of one caller', async () => {
    const source = cachedSource({ packument: (name, { signal }) => sleep(20, documentOf(name), { signal }) })
    const controller = new AbortController()
    const [first, second] = [source.packument('a', { signal: controller.signal }), source.packument('a')]
    controller.abort()
    await expect(first).rejects.toMatchObject({ code: 'ERR_ABORTED' })
    expect((await second).versions).toEqual({ '1.0.0': { name: 'a', version: '1.0.0', dependencies: { b: '1' } } })
  })
})
