'use strict'

// A machine in a folder, with two registries on loopback, where a real manager and this product can each be watched.
const { once } = require('node:events')
const fs = require('node:fs')
const http = require('node:http')
const path = require('node:path')
const { settingsOf } = require('../../lib/registry/settings')
const { sourceWith } = require('../../lib/registry/source')
const { tempDir, writeFiles } = require('../support/files')
const { MANAGERS, run } = require('../support/managers')

const NAMES = ['plain', '@one/a', '@two/a']
const PROJECT = 'work/app'

const pnpm = (major) => ({
  manager: 'pnpm',
  major,
  args: ['install', '--lockfile-only'],
  env: { npm_config_update_notifier: 'false', pnpm_config_update_notifier: 'false' },
})
/** Each real manager: what we call it, and how to make it resolve and ask for nothing else. */
const TOOLS = {
  npm: { manager: 'npm', major: 11, args: ['install', '--package-lock-only', '--no-audit', '--no-update-notifier'] },
  pnpm: pnpm(12),
  pnpm10: pnpm(10),
  pnpm8: pnpm(8),
  yarn: {
    manager: 'yarn',
    major: 4,
    args: ['install', '--mode=update-lockfile'],
    env: { YARN_ENABLE_TELEMETRY: '0', YARN_UNSAFE_HTTP_WHITELIST: '127.0.0.1' },
  },
  'yarn-classic': {
    manager: 'yarn-classic',
    major: 1,
    args: ['install', '--non-interactive'],
    env: { YARN_DISABLE_SELF_UPDATE_CHECK: 'true' },
  },
  bun: { manager: 'bun', major: 1, args: ['install', '--lockfile-only'] },
}

function documentOf(name, origin) {
  const dist = { tarball: `${origin}/tarballs/a.tgz`, integrity: `sha512-${Buffer.alloc(64).toString('base64')}` }
  const time = { '1.0.0': '2020-01-01T00:00:00.000Z', modified: '2020-01-01T00:00:00.000Z' }
  return { name, 'dist-tags': { latest: '1.0.0' }, versions: { '1.0.0': { name, version: '1.0.0', dist } }, time }
}

/** Starts the registries A and B, and the proxy P, which serves documents itself and lets nothing through. */
async function startWorld() {
  const seen = new Set()
  const servers = await Promise.all(
    ['A', 'B', 'P'].map(async (label) => {
      const server = http.createServer(({ url, headers }, response) => {
        const address = decodeURIComponent(new URL(url, 'http://any').pathname)
        const name = NAMES.find((each) => address.endsWith(`/${each}`))
        if (!name) return response.writeHead(404).end()
        seen.add(`${label} ${address} ${headers.authorization ?? '-'}`)
        response.writeHead(200, { 'content-type': 'application/json' })
        response.end(JSON.stringify(documentOf(name, `http://${headers.host}`)))
      })
      server.on('connect', ({ url }, socket) => {
        socket.on('error', () => {})
        if (![A, B].includes(url)) return socket.end('HTTP/1.1 403 Forbidden\r\n\r\n')
        socket.write('HTTP/1.1 200 OK\r\n\r\n')
        server.emit('connection', socket)
      })
      await once(server.listen(0, '127.0.0.1'), 'listening')
      return server
    }),
  )
  const [A, B, P] = servers.map((server) => `127.0.0.1:${server.address().port}`)

  /** The requests that `act` causes, sorted. */
  async function watch(act) {
    seen.clear()
    const outcome = await act()
    return { requests: [...seen].sort(), outcome }
  }

  /**
   * Writes a machine. In its texts <A>, <B> and <P> stand for the servers' hosts, and <DIR> for its folder. The lowest
   * file that the manager reads names A, and whatever is not for loopback would end at P.
   */
  function machine(tool, { files = {}, env = {} }) {
    const dir = tempDir()
    const fill = (text) => text.replace(/<(A|B|P|DIR)>/g, (_, key) => ({ A, B, P, DIR: dir })[key])
    const filled = (texts) => Object.fromEntries(Object.entries(texts).map(([key, text]) => [fill(key), fill(text)]))
    const [lowest, line] = {
      yarn: ['home/.yarnrc.yml', 'npmRegistryServer: "http://<A>/default/"'],
      'yarn-classic': ['prefix/etc/yarnrc', 'registry "http://<A>/default/"'],
    }[tool] ?? ['home/.npmrc', 'registry=http://<A>/default/']
    const manifest = JSON.stringify({ dependencies: Object.fromEntries(NAMES.map((name) => [name, '1.0.0'])) })
    const all = { [`${PROJECT}/package.json`]: manifest, ...(tool === 'yarn' && { [`${PROJECT}/yarn.lock`]: '' }) }
    writeFiles(filled({ ...all, ...files, [lowest]: `${line}\n${files[lowest] ?? ''}` }), dir)
    for (const name of Object.keys(files)) if (name.endsWith('.sh')) fs.chmodSync(path.join(dir, name), 0o755)
    const base = { PATH: process.env.PATH, HOME: '<DIR>/home', PREFIX: '<DIR>/prefix', TMPDIR: dir }
    // For root, Yarn 1 keeps its cache outside HOME.
    if (tool === 'yarn-classic') base.YARN_CACHE_FOLDER = '<DIR>/yarn-cache'
    const fence = { HTTPS_PROXY: 'http://<P>', NO_PROXY: '127.0.0.1' }
    if (tool === 'yarn') fence.YARN_HTTPS_PROXY = fence.HTTPS_PROXY
    return { dir, root: path.join(dir, PROJECT), env: filled({ ...base, ...fence, ...TOOLS[tool].env, ...env }) }
  }

  const theirs = (tool, { root, env }) =>
    watch(() => run([...MANAGERS[tool], ...TOOLS[tool].args], { cwd: root, env, timeout: 60_000 }))

  const ours = (tool, { root, env }) =>
    watch(async () => {
      const { manager, major } = TOOLS[tool]
      try {
        const source = sourceWith(settingsOf({ root, manager, major, env }), { cacheDir: tempDir(), retries: 0 })
        for (const name of NAMES) await source.packument(name)
      } catch (error) {
        return error
      }
    })

  const stop = () => servers.forEach((server) => server.close().closeAllConnections())
  return { hosts: { A, B, P }, machine, watch, theirs, ours, stop }
}

module.exports = { NAMES, PROJECT, TOOLS, startWorld }
