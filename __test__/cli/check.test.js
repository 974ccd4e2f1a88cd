'use strict'

const { spawn, spawnSync } = require('node:child_process')
const { once } = require('node:events')
const fs = require('node:fs')
const path = require('node:path')
const { text } = require('node:stream/consumers')
const { setTimeout: sleep } = require('node:timers/promises')
const { checkProject } = require('../..')
const { version } = require('../../package.json')
const { fixture, flatProject, npmProject, optionalPeers, peers } = require('../check/helpers')
const { tempDir, writeFiles } = require('../support/files')
const { BIN, cli } = require('./run')

const ESCAPE = '\u001b'
const broken = npmProject({
  '': { dependencies: { host: '2', p: '1', q: '1', wrap: '1', fine: '1' } },
  'node_modules/host': '2.0.0',
  'node_modules/fine': peers({ host: '^1 || ^2' }),
  'node_modules/p': peers({ host: '^1' }),
  'node_modules/q': optionalPeers({ host: '~1.2' }),
  'node_modules/wrap': { dependencies: { lonely: '1' } },
  'node_modules/lonely': peers({ gone: '>=3' }),
})

test('problems are grouped by peer, and exit 1', () => {
  expect(cli(broken)).toMatchObject({
    status: 1,
    stderr: '',
    stdout: `✕ gone is missing, and is needed by 1 package
    lonely 1.0.0   needs >=3   via wrap

✕ host 2.0.0 is outside the range of 2 packages
    p 1.0.0   needs ^1
    q 1.0.0   needs ~1.2   (optional)

3 problems in 6 packages (npm, installed). Run \`peer-resolve fix\` for the smallest change that clears them.
`,
  })
})

test('Yarn’s problems name the package that breaks the chain', () => {
  expect(cli(fixture('yarn').dir).stdout).toMatch(/leaf 1\.0\.0 +needs \^1 +via grand +not passed on by middle/)
})

test('a clean project exits 0, and a warning fails only under --strict', () => {
  const dir = flatProject({ host: '1.0.0' })
  expect(cli(dir)).toMatchObject({ status: 0, stdout: '✓ No peer problems in 1 package (npm, installed).\n' })
  expect(cli(dir, ['--ignore', 'idle'])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^! the rule ignore "idle"/),
  })
  expect(cli(dir, ['--ignore', 'idle', '--strict']).status).toBe(1)
})

test.each([
  [['--json'], {}],
  [['check', '--format', 'json', '--source=lockfile'], { source: 'lockfile' }],
  [['--json', '--manager', 'bun', 'check'], { manager: 'bun' }],
  [['--json', '--ignore', 'p>host', '--ignore', 'gone'], { ignore: ['p>host', 'gone'] }],
  [['--json', '--allow', 'p@1>host@2', '--allow', 'p@1>host@3'], { allowedVersions: { 'p@1>host': '2 || 3' } }],
  [['--json', '--tolerate-optional', '--direct', '--production', '-w', '.'], { tolerateOptional: true, direct: true }],
  [['--json', '--package', 'q'], { package: 'q' }],
  [['--json', '--single-copy', 'none'], { singleCopy: ['none'] }],
])('%j prints the report for %j', (args, options) => {
  const { stdout } = cli(path.dirname(broken), ['-C', 'app', ...args])
  expect(JSON.parse(stdout)).toEqual(checkProject(broken, options))
})

test('--help and --version need no project', () => {
  expect(cli(tempDir(), ['--version'])).toMatchObject({ status: 0, stdout: `${version}\n` })
  expect(cli(tempDir(), ['--help'])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/why <peer>[^]*--update-baseline/),
  })
  expect(cli(tempDir(), ['why', '-h']).stdout).toMatch(/text, json, mermaid/)
})

test.each([
  [['--nope'], /Unknown option '--nope'/],
  [['--source'], /argument missing/],
  [['--source', 'disk'], /unknown variant `disk`/],
  [['--format', 'mermaid'], /one of text, json, github/],
  [['chek'], /unknown command "chek"/],
  [['check', 'folder'], /goes after -C/],
  [['--allow', '@scope/name'], /--allow takes/],
  [['--update-baseline'], /needs --baseline/],
  [['why'], /takes the name of one package/],
  [['-C', 'absent'], /ERR_NO_PROJECT/],
])('%j exits 2', (args, message) => {
  expect(cli(broken, args)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(message) })
})

test('under --json an error is JSON too', () => {
  const { status, stdout } = cli(tempDir(), ['--json'])
  expect([status, JSON.parse(stdout)]).toMatchObject([2, { ok: false, error: { code: 'ERR_NO_PROJECT' } }])
})

test.each([
  [{ terminal: true }, true],
  [{ terminal: true, env: { NO_COLOR: '1', FORCE_COLOR: '1' } }, false],
  [{ terminal: true, env: { TERM: 'dumb' } }, false],
  [{ env: { CI: 'true', FORCE_COLOR: '1' } }, false],
])('with %j, colour is %j', (options, coloured) => {
  for (const args of [[], ['why', 'host']]) expect(cli(broken, args, options).stdout.includes(ESCAPE)).toBe(coloured)
})

describe('output far larger than a pipe holds', () => {
  const missing = Object.fromEntries(Array.from({ length: 5000 }, (_, at) => [`peer-${at}`, '*']))
  const dir = flatProject({ greedy: peers(missing) })
  const start = (...args) => spawn(process.execPath, [BIN, ...args], { cwd: dir })

  // A parent that shares the pipe makes it non-blocking when it opens its own stream.
  const SHARE = "child_process.spawn(process.execPath, process.argv.slice(1), { stdio: 'inherit' }); process.stdout"

  test.each([
    ['a pipe of its own', () => start('--json')],
    ['a shared pipe', () => spawn(process.execPath, ['--eval', SHARE, BIN, '--json'], { cwd: dir })],
  ])('reaches a slow reader whole through %s', async (_, begin) => {
    const child = begin()
    let output = ''
    for await (const chunk of child.stdout) {
      if (output === '') await sleep(200)
      output += chunk
    }
    expect(JSON.parse(output).problems).toHaveLength(5000)
  })

  test('ends with 2 when it cannot be written', () => {
    const readOnly = fs.openSync(path.join(dir, 'package.json'))
    const { status, stderr } = spawnSync(process.execPath, [BIN], { cwd: dir, stdio: ['ignore', readOnly, 'pipe'] })
    fs.closeSync(readOnly)
    expect([status, String(stderr)]).toEqual([2, expect.stringMatching(/^peer-resolve: E[A-Z]+: /)])
  })

  test.each(['at once', 'after the first chunk'])('keeps its verdict when the reader leaves %s', async (when) => {
    const child = start()
    const [stderr, exit] = [text(child.stderr), once(child, 'exit')]
    if (when !== 'at once') await once(child.stdout, 'readable')
    child.stdout.destroy()
    expect([await exit, await stderr]).toEqual([[1, null], ''])
  })
})

describe('control characters from a package', () => {
  const nasty = `${ESCAPE}[2J\u0007\r\n::error::forged\u009b\u202e`
  const dir = flatProject({
    host: `2.0.0${nasty}`,
    plug: { name: `plug${nasty}`, ...peers({ host: '^1', [`gone${nasty}`]: nasty }) },
    odd: peers({ host: `^^${nasty}` }),
  })
  const damaged = writeFiles({ 'package.json': { packageManager: nasty } })

  test.each([
    [dir, []],
    [dir, ['--json']],
    [dir, ['--format', 'github']],
    [dir, ['why', 'host']],
    [dir, ['why', 'host', '--json']],
    [dir, ['why', 'host', '--format', 'mermaid']],
    [dir, ['why', nasty]],
    [damaged, []],
  ])('stay text in output %#', (cwd, args) => {
    const { stdout, stderr } = cli(cwd, args)
    expect(stdout + stderr).toContain('forged')
    expect(stdout + stderr).not.toMatch(/[^\P{Cc}\n]|\u202e|^\s*::error::/mu)
  })
})
