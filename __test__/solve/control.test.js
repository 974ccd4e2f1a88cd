'use strict'

const path = require('node:path')
const { solve, solveSync } = require('../..')
const { run } = require('../support/managers')
const { each, needs, pigeonhole } = require('./manifests')

const silent = { packument: () => new Promise(() => {}) }
const backtracking = [
  { a: '*' },
  { a: { '1.0.0': needs({ b: '1' }), '2.0.0': needs({ b: '2' }) }, b: { '1.0.0': {}, '2.0.0': needs({ c: '1' }) } },
]

describe.each([
  ['solve', solve],
  ['solveSync', async (...request) => solveSync(...request)],
])('%s', (_, solver) => {
  test('reports its moves in order, and counts them', async () => {
    const events = []
    const { stats } = await solver(...backtracking, { onProgress: (event) => events.push(event) })
    expect(events).toEqual([
      { kind: 'decision', name: 'a', version: '2.0.0', decisions: 1 },
      { kind: 'decision', name: 'b', version: '2.0.0', decisions: 2 },
      { kind: 'conflict', name: 'a', conflicts: 1 },
      { kind: 'decision', name: 'a', version: '1.0.0', decisions: 3 },
      { kind: 'decision', name: 'b', version: '1.0.0', decisions: 4 },
    ])
    expect(stats).toEqual({ decisions: 4, conflicts: 1, fetched: 3, cacheHits: 0 })
  })

  test('stops at maxSteps', async () => {
    await expect(solver(...backtracking, { maxSteps: 3 })).rejects.toMatchObject({ code: 'ERR_MAX_STEPS' })
    await expect(solver(...backtracking, { maxSteps: 4 })).resolves.toMatchObject({ ok: true })
    await expect(solver(...backtracking, { maxSteps: Infinity, timeout: Infinity })).resolves.toMatchObject({
      ok: true,
    })
  })

  test('stops at the timeout', async () => {
    await expect(solver(...pigeonhole(14), { timeout: 50 })).rejects.toMatchObject({ code: 'ERR_TIMEOUT' })
  })

  test('stops when aborted, before or during the search', async () => {
    const aborted = { code: 'ERR_ABORTED', name: 'AbortError', cause: 'enough' }
    const controller = new AbortController()
    const options = { signal: controller.signal, onProgress: jest.fn(() => controller.abort('enough')) }
    await expect(solver(...pigeonhole(14), options)).rejects.toMatchObject(aborted)
    await expect(solver(...backtracking, options)).rejects.toMatchObject(aborted)
    expect(options.onProgress).toHaveBeenCalledTimes(1)
  })

  test('ends with what onProgress throws', async () => {
    const error = new Error('mine')
    const onProgress = () => {
      throw error
    }
    await expect(solver(...pigeonhole(14), { onProgress })).rejects.toBe(error)
  })

  test.each([
    [null, {}, {}, 'ERR_INVALID_ARG', 'requirements must be a plain object'],
    [new Map([['a', '1']]), {}, {}, 'ERR_INVALID_ARG', 'requirements must be a plain object'],
    [{ a: undefined }, {}, {}, 'ERR_INVALID_ARG', 'requirements["a"] must be a string'],
    [{ a: 'not a range' }, {}, {}, 'ERR_INVALID_RANGE', 'the requirement for a, "not a range"'],
    [{ a: 'file:../a' }, {}, {}, 'ERR_UNSUPPORTED', 'is not from a registry'],
    [{}, undefined, {}, 'ERR_INVALID_ARG', 'source must be'],
    [{}, [Promise.resolve({})], {}, 'ERR_INVALID_ARG', 'source must be'],
    [{}, {}, null, 'ERR_INVALID_ARG', 'options must be an object'],
    [{}, {}, { prefered: {} }, 'ERR_INVALID_ARG', 'unknown option prefered'],
    [{}, {}, { strategy: 'newest' }, 'ERR_INVALID_ARG', 'expected one of `highest`'],
    [{}, {}, { preferred: { a: '^1' } }, 'ERR_INVALID_VERSION', 'the preferred version of a'],
    [{}, {}, { constraints: { a: 'next' } }, 'ERR_INVALID_RANGE', 'the constraint for a'],
    [{}, {}, { before: 'last week' }, 'ERR_INVALID_ARG', 'is not a date'],
    [{}, {}, { before: new Date(NaN) }, 'ERR_INVALID_ARG', 'invalid Date'],
    [{}, {}, { nodeVersion: 'lts' }, 'ERR_INVALID_VERSION', 'nodeVersion'],
    [{}, {}, { timeout: -1 }, 'ERR_INVALID_ARG', 'options.timeout must be at least 0'],
    [{}, {}, { signal: true }, 'ERR_INVALID_ARG', 'options.signal must be an AbortSignal'],
  ])('refuses %j, %j, %j', async (requirements, source, options, code, text) => {
    const error = await solver(requirements, source, options).catch((thrown) => thrown)
    expect(error).toBeInstanceOf(Error)
    expect(error).toMatchObject({ code, message: expect.stringContaining(text) })
  })
})

test('a source that never answers can be timed out or aborted', async () => {
  await expect(solve({ a: '1' }, silent, { timeout: 20 })).rejects.toMatchObject({ code: 'ERR_TIMEOUT' })
  const signal = AbortSignal.timeout(20)
  await expect(solve({ a: '1' }, silent, { signal })).rejects.toMatchObject({ code: 'ERR_ABORTED' })
})

test('timers run while solve is searching', async () => {
  const signal = AbortSignal.timeout(100)
  await expect(solve(...pigeonhole(14), { signal })).rejects.toMatchObject({ code: 'ERR_ABORTED' })
})

describe('in a process of its own', () => {
  const prelude = `const { solve } = require(${JSON.stringify(path.join(__dirname, '../..'))});`
  const node = (script) => run([process.execPath, '-e', script], { timeout: 60_000 })
  const inWorker = (script) =>
    `new (require('worker_threads').Worker)(${JSON.stringify(prelude + script)}, { eval: true })`
  const solvesOne = `solve({ a: '1' }, ${JSON.stringify({ a: each('1.0.0') })}, { timeout: 1e9 })
    .then(({ versions }) => console.log(versions.a))`

  test.each([
    ['the main thread', prelude + solvesOne],
    ['a worker', inWorker(solvesOne)],
  ])('%s lives until the answer, and no longer', async (_, script) => {
    expect(await node(script)).toMatchObject({ status: 0, stdout: '1.0.0\n', stderr: '' })
  })

  test.each([
    ['waits', `solve({ a: '1' }, { packument: () => new Promise(ready) })`],
    ['searches', `solve(...${JSON.stringify(pigeonhole(14))}, { onProgress: ready })`],
  ])('a worker can be terminated while it %s', async (_, script) => {
    const worker = inWorker(`const ready = () => require('worker_threads').parentPort.postMessage(0); ${script}`)
    const result = await node(`const worker = ${worker}; worker.once('message', () => worker.terminate())`)
    expect(result).toMatchObject({ status: 0, stderr: '' })
  })
})
