'use strict'

// A registry on loopback that serves what the real one said of the guides' packages. Its tarballs hold only a manifest.

const { once } = require('node:events')
const http = require('node:http')
const path = require('node:path')
const { gzipSync } = require('node:zlib')
const { createTar } = require('nanotar')

const RECORDING = path.join(__dirname, 'recording.jsonl')

/** `recordOf(name)` gives `{ name, latest, repository, releases }`, and a release is `[version, date, manifest]`. */
async function serveRecording(recordOf) {
  const server = http.createServer(async (request, response) => {
    const [name, wanted] = decodeURIComponent(request.url.slice(1)).split('/-/')
    const record = await recordOf(name)
    if (!record) return response.writeHead(404).end()
    const { latest, repository, releases } = record
    const manifestOf = ([version, , manifest]) => ({ name, version, repository, ...manifest })
    if (wanted) {
      const data = JSON.stringify(manifestOf(releases.find(([version]) => `${version}.tgz` === wanted)))
      return response.end(gzipSync(createTar([{ name: 'package/package.json', data, attrs: { mtime: 0 } }])))
    }
    const dist = (version) => ({ tarball: `${url}${name}/-/${version}.tgz` })
    const versions = Object.fromEntries(releases.map((each) => [each[0], { ...manifestOf(each), dist: dist(each[0]) }]))
    const time = Object.fromEntries(releases.map(([version, date]) => [version, `${date}T00:00:00.000Z`]))
    response.end(JSON.stringify({ name, 'dist-tags': { latest }, versions, time }))
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const url = `http://127.0.0.1:${server.address().port}/`
  return { url, stop: () => server.close().closeAllConnections() }
}

module.exports = { RECORDING, serveRecording }
