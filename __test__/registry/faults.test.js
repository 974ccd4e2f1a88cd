'use strict'

const { once } = require('node:events')
const zlib = require('node:zlib')
const { solve } = require('../..')
const { freePort } = require('../support/verdaccio')
const { body, documentOf, found, isolatedSource, serve, status } = require('./server')

const solveAt = ({ url }, options) => solve({ a: '1' }, isolatedSource({ registry: url, ...options }))
const registryError = (text) => ({ code: 'ERR_REGISTRY', message: expect.stringContaining(text) })

const silent = () => {}
const stalled = (request, response) => response.writeHead(200).write('{')
const cutOff = (request, response) =>
  response.writeHead(200, { 'content-length': 1000 }).write('{"name":"a"', () => response.destroy())

describe.each([
  ['429', status(429), 'HTTP 429'],
  ['503', status(503), 'HTTP 503'],
  ['a reset', (request) => request.socket.destroy(), 'the request failed'],
  ['a body that is cut off', cutOff, 'the request failed'],
  ['silence', silent, 'timed out after 700 ms'],
  ['a body that stalls', stalled, 'timed out after 700 ms'],
])('%s', (_, fault, text) => {
  test('is retried', async () => {
    expect(await solveAt(await serve([fault, found()]), { timeout: 700 })).toMatchObject({ ok: true })
  })

  test('is an error when it lasts', async () => {
    const failing = solveAt(await serve([fault]), { timeout: 700, retries: 1 })
    await expect(failing).rejects.toMatchObject(registryError(`after 2 attempts: ${text}`))
  })
})

test.each([
  ['401', status(401), 'HTTP 401'],
  ['403', status(403), 'HTTP 403'],
  ['a 304 that nobody asked for', status(304), 'is not valid JSON'],
  ['a page', body('<html>'), 'is not valid JSON'],
  ['other JSON', body('{"error":"later"}'), 'has neither a name nor versions'],
  ['the wrong name', body(documentOf('b')), 'describes another package, b'],
  ['a long wait', status(429, { 'retry-after': '3600' }), 'try again in 3600 s'],
  ['a redirect to a file', status(302, { location: 'file:///a' }), 'other than http'],
  ['a large body', body(' '.repeat(2000)), 'larger than maxBytes'],
  ['a body that unpacks large', body(zlib.gzipSync(' '.repeat(99_999)), { 'content-encoding': 'gzip' }), 'maxBytes'],
])('%s is an error at once', async (_, fault, text) => {
  const server = await serve([fault])
  await expect(solveAt(server, { maxBytes: 1000 })).rejects.toMatchObject(registryError(text))
  expect(server.requests).toHaveLength(1)
})

test('a closed port and endless redirects are errors', async () => {
  const closed = { url: `http://127.0.0.1:${await freePort()}/` }
  await expect(solveAt(closed)).rejects.toMatchObject(registryError('ECONNREFUSED'))
  const circular = await serve([status(302, { location: '/a' })])
  await expect(solveAt(circular)).rejects.toMatchObject(registryError('more than 10 times'))
})

test('retries back off, and wait for Retry-After', async () => {
  const server = await serve([status(500), status(500), status(429, { 'retry-after': '1' }), found()])
  await solveAt(server, { retries: 3, retryDelay: 50 })
  const waits = server.requests.slice(1).map(({ time }, index) => time - server.requests[index].time)
  ;[45, 95, 995].forEach((least, index) => expect(waits[index]).toBeGreaterThan(least))
})

test('no more than `concurrency` requests are open at once', async () => {
  const held = []
  let most = 0
  // Answers only once three are waiting, and late enough for a fourth to show.
  const hold = (...exchange) => {
    most = Math.max(most, held.push(exchange))
    if (held.length === 3) setTimeout(() => held.splice(0).forEach((each) => found()(...each)), 30)
  }
  const { url } = await serve([hold])
  const requirements = Object.fromEntries(Array.from({ length: 12 }, (_, index) => [`p${index}`, '1']))
  expect(await solve(requirements, isolatedSource({ registry: url, concurrency: 3 }))).toMatchObject({ ok: true })
  expect(most).toBe(3)
})

test('aborting a solve closes its requests', async () => {
  const { url, server } = await serve([silent])
  const controller = new AbortController()
  const solving = solve({ a: '1' }, isolatedSource({ registry: url, timeout: Infinity }), { signal: controller.signal })
  const [, response] = await once(server, 'request')
  controller.abort()
  await Promise.all([expect(solving).rejects.toMatchObject({ code: 'ERR_ABORTED' }), once(response, 'close')])
})

test.each([
  ['br', zlib.brotliCompressSync],
  ['gzip', zlib.gzipSync],
])('a body in %s is unpacked', async (encoding, pack) => {
  const server = await serve([body(pack(documentOf('a')), { 'content-encoding': encoding })])
  expect(await solveAt(server)).toMatchObject({ ok: true })
})

test('a registry may be on a port that browsers ban', async () => {
  const { server } = await serve()
  await once(server.close(), 'close')
  for (const port of [10080, 6566, 6665, 6666, 6669]) {
    if (await once(server.listen(port, '127.0.0.1'), 'listening').catch(() => null)) break
  }
  expect(await solveAt({ url: `http://127.0.0.1:${server.address().port}/` })).toMatchObject({ ok: true })
})

test.each(['http', 'https'])('a proxy that wants a login for %s says so, at once', async (scheme) => {
  const [registry, proxy] = [await serve(), await serve([status(407)])]
  proxy.server.on('connect', (request, socket) => socket.end('HTTP/1.1 407 Login\r\n\r\n'))
  const through = (address) => solveAt({ url: `${scheme}:${registry.place}` }, { config: { proxy: address } })
  await expect(through(proxy.url)).rejects.toMatchObject(
    registryError('/a: HTTP 407: the proxy from the options wants a login'),
  )
  await expect(through(`http://u:p@${proxy.place.slice(2)}`)).rejects.toMatchObject(registryError('refused its login'))
})

test('a SOCKS proxy is named as the cause, and is not gone around', async () => {
  const [registry, proxy] = [await serve(), await serve()]
  process.env.HTTPS_PROXY = `socks5:${proxy.place}`
  // Windows answers to the small name, which is asked for first.
  const name = process.platform === 'win32' ? 'https_proxy' : 'HTTPS_PROXY'
  const cause = `the proxy from the environment variable ${name} is a SOCKS proxy`
  await expect(solveAt(registry)).rejects.toMatchObject(registryError(cause))
  expect(registry.requests).toEqual([])
})

describe('abbreviated documents', () => {
  const peers = { peerDependencies: { host: '1' } }
  const meta = { peerDependenciesMeta: { host: { optional: true } } }
  const serving = (short) => (request, response) => {
    const isShort = request.headers.accept.includes('install-v1')
    const name = request.url.slice(1)
    const versions = { '1.0.0': isShort ? short(name) : { ...peers, ...meta } }
    const type = isShort ? 'application/vnd.npm.install-v1+json' : 'application/json'
    body(JSON.stringify({ name, versions }), { 'content-type': type })(request, response)
  }

  test('that drop peerDependenciesMeta give way to full ones', async () => {
    const { url } = await serve([serving(() => peers)])
    expect((await isolatedSource({ registry: url }).packument('a')).versions['1.0.0']).toMatchObject(meta)
  })

  test('are enough once the registry is seen to keep it', async () => {
    const { url, requests } = await serve([serving((name) => (name === 'a' ? { ...peers, ...meta } : peers))])
    const source = isolatedSource({ registry: url })
    for (const name of ['a', 'b']) await source.packument(name)
    expect(requests.map((request) => request.url)).toEqual(['/a', '/b'])
  })
})
