'use strict'

const { once } = require('node:events')
const http = require('node:http')
const https = require('node:https')
const path = require('node:path')
const { registrySource } = require('../..')
const { tempDir } = require('../support/files')

const open = []
const environment = { ...process.env }
// The settings of this machine must not steer a test anywhere.
beforeEach(() => {
  for (const name of Object.keys(process.env)) if (/^npm_config_|_proxy$/i.test(name)) delete process.env[name]
})
afterEach(() => {
  for (const name of Object.keys(process.env)) delete process.env[name]
  Object.assign(process.env, environment)
  for (const server of open.splice(0)) server.close().closeAllConnections()
})

const documentOf = (name) => JSON.stringify({ name, versions: { '1.0.0': {} } })
const nameIn = (request) => decodeURIComponent(request.url.split('/').at(-1))

/** Handlers, to be given to `serve`. */
const found = (headers) => (request, response) => response.writeHead(200, headers).end(documentOf(nameIn(request)))
const status = (code, headers) => (request, response) => response.writeHead(code, headers).end()
const body = (content, headers) => (request, response) => response.writeHead(200, headers).end(content)

/** A loopback server that uses each handler once, and the last from then on. */
async function serve(handlers = [found()], tls = undefined) {
  const requests = []
  const listener = (request, response) => {
    requests.push({ url: request.url, time: performance.now(), ...request.headers })
    handlers[Math.min(requests.length, handlers.length) - 1](request, response)
  }
  const server = tls ? https.createServer(tls, listener) : http.createServer(listener)
  open.push(server)
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const place = `//127.0.0.1:${server.address().port}/`
  return { url: (tls ? 'https:' : 'http:') + place, place, requests, server }
}

/** A registry source that sees no configuration but what the test gives it. */
function isolatedSource({ config, ...options }) {
  const empty = tempDir()
  const files = { userconfig: path.join(empty, 'user'), globalconfig: path.join(empty, 'global') }
  return registrySource({ cwd: empty, cacheDir: tempDir(), retryDelay: 1, ...options, config: { ...files, ...config } })
}

module.exports = { body, documentOf, found, isolatedSource, serve, status }
