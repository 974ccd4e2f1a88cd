'use strict'

const fs = require('node:fs')
const path = require('node:path')
const { tempDir, writeFiles } = require('../support/files')
const { found, isolatedSource, serve, status } = require('./server')

/** `get` makes a new source each time, so that only the disk is shared. */
async function setUp(handlers) {
  const { url, requests } = await serve(handlers)
  const cacheDir = tempDir()
  const get = ({ name = 'a', needTimes, ...options } = {}) =>
    isolatedSource({ registry: url, cacheDir, ...options }).packument(name, { needTimes })
  return { get, requests, cacheDir }
}

test.each([
  [{}, {}, 1],
  [{ 'cache-control': 'public, max-age=300' }, {}, 1],
  [{ 'cache-control': 'max-age=0' }, {}, 2],
  [{ 'cache-control': 'no-cache' }, {}, 2],
  [{ 'cache-control': 'max-age=300' }, { maxAge: 0 }, 2],
  [{}, { config: { 'prefer-online': true } }, 2],
  [{ 'cache-control': 'max-age=0' }, { preferOffline: true }, 1],
  [{ 'cache-control': 'max-age=0' }, { offline: true }, 1],
])('with the headers %j and then the options %j, two reads take %i requests', async (headers, options, count) => {
  const { get, requests } = await setUp([found(headers)])
  expect(await get()).toEqual(await get(options))
  expect(requests).toHaveLength(count)
})

test.each([
  ['etag', '"one"', 'if-none-match'],
  ['last-modified', 'Wed, 01 May 2024 00:00:00 GMT', 'if-modified-since'],
])('a stale entry is revalidated by its %s, and is then fresh', async (header, value, condition) => {
  const first = found({ [header]: value, 'cache-control': 'max-age=0' })
  const { get, requests } = await setUp([first, status(304), status(304, { 'cache-control': 'max-age=300' })])
  const document = await get()
  for (let read = 0; read < 3; read++) expect(await get()).toEqual(document)
  expect(requests.map((request) => request[condition])).toEqual([undefined, value, value])
})

test('the full document is asked for only for times, and then serves both', async () => {
  const { get, requests } = await setUp([found({ etag: '"one"' })])
  for (const needTimes of [false, true, false, true]) await get({ needTimes })
  expect(requests.map((request) => [request.accept.split(';')[0], request['if-none-match']])).toEqual([
    ['application/vnd.npm.install-v1+json', undefined],
    ['application/json', undefined],
  ])
})

test('offline, what is not cached is an error and not a missing package', async () => {
  const { get, requests } = await setUp()
  await get()
  for (const options of [{ name: 'b' }, { needTimes: true }])
    await expect(get({ offline: true, ...options })).rejects.toMatchObject({ code: 'ERR_REGISTRY' })
  expect(requests).toHaveLength(1)
})

test('a 404 is remembered for offline use alone', async () => {
  const { get } = await setUp([status(404), found()])
  expect([await get(), await get({ offline: true })]).toEqual([null, null])
  expect(await get({ preferOffline: true })).toMatchObject({ name: 'a' })
})

test.each([
  ['emptied', () => ''],
  ['cut short', (text) => text.slice(0, -5)],
  ['changed in its document', (text) => text.replace('"1.0.0"', '"7.0.0"')],
  ['changed in its first line', (text) => text.replace('"full":false', '"full":true')],
])('an entry that was %s is fetched again', async (_, damage) => {
  const { get, requests, cacheDir } = await setUp([found({ etag: '"one"' })])
  const document = await get()
  const file = path.join(cacheDir, ...fs.readdirSync(cacheDir))
  fs.writeFileSync(file, damage(fs.readFileSync(file, 'utf8')))
  expect([await get(), await get()]).toEqual([document, document])
  expect(requests.map((request) => request['if-none-match'])).toEqual([undefined, undefined])
})

test('writers of one entry leave one whole file', async () => {
  const { get, cacheDir } = await setUp()
  await Promise.all(Array.from({ length: 8 }, () => get()))
  expect(fs.readdirSync(cacheDir)).toHaveLength(1)
  expect(await get({ offline: true })).toMatchObject({ name: 'a' })
})

test('registries do not share entries, and a cache that cannot be written is done without', async () => {
  const [first, second] = [await setUp(), await setUp([status(404)])]
  await first.get()
  expect(await second.get({ cacheDir: first.cacheDir })).toBeNull()
  const cacheDir = path.join(writeFiles({ file: '' }), 'file/cache')
  expect(await first.get({ cacheDir })).toMatchObject({ name: 'a' })
})

test.each(['..', '../a', '@a/..', '@a/../../b', '/a', 'a/b', 'a\\b', 'a?b', '%2e%2e', '@a', 'C:a', 'a\0', ''])(
  'the name %j reaches neither the registry nor the disk',
  async (name) => {
    const { get, requests, cacheDir } = await setUp()
    expect([await get({ name }), requests, fs.readdirSync(cacheDir)]).toEqual([null, [], []])
  },
)
