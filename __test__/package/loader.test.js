'use strict'

const fs = require('node:fs')
const path = require('node:path')
const { platformPackages, stage } = require('../../scripts/release/stage')
const { ROOT } = require('../support/consumer')
const { readJson, writeFiles } = require('../support/files')
const { run } = require('../support/managers')

const BINARIES = platformPackages().map(({ main }) => main)
const BINARY = BINARIES.find((name) => fs.existsSync(path.join(ROOT, name)))
const PLATFORM = BINARY.split('.')[1]
const PACKAGE = `@peer-resolve/addon-${PLATFORM}`

/** A project with all the packages of a release in it, of which only this platform's binary is real. */
function projectWithRelease() {
  const binaries = writeFiles(Object.fromEntries(BINARIES.map((name) => [name, 'a stand-in'])))
  fs.copyFileSync(path.join(ROOT, BINARY), path.join(binaries, BINARY))
  const project = writeFiles({ 'package.json': {} })
  stage(binaries, path.join(project, 'node_modules'))
  return project
}

const remove = (project, name) => fs.rmSync(path.join(project, 'node_modules', name), { recursive: true })

async function load(cwd, prelude = '') {
  const script = `${prelude}
    try { console.log(require('peer-resolve').valid('v1.0.0')) } catch (error) { console.log(error.code, error.message) }`
  return (await run([process.execPath, '-e', script], { cwd })).stdout.trim()
}

test("loads this platform's package without process.report", async () => {
  const prelude = "Object.defineProperty(process, 'report', { get: () => process.exit(1) })"
  expect(await load(projectWithRelease(), prelude)).toBe('1.0.0')
})

test('prefers a binary beside it', async () => {
  const project = projectWithRelease()
  const modules = path.join(project, 'node_modules')
  fs.renameSync(path.join(modules, PACKAGE, BINARY), path.join(modules, 'peer-resolve', BINARY))
  expect(await load(project)).toBe('1.0.0')
})

test('names the package that is missing, and the cure', async () => {
  const project = projectWithRelease()
  remove(project, PACKAGE)
  expect(await load(project)).toMatch(
    new RegExp(`^ERR_NO_BINARY .* for ${PLATFORM}: the package ${PACKAGE} is not installed; .*optional dependencies`),
  )
})

test('refuses a platform package of another version', async () => {
  const project = projectWithRelease()
  const dir = path.join(project, 'node_modules', PACKAGE)
  writeFiles({ 'package.json': { ...readJson(dir, 'package.json'), version: '0.0.1' } }, dir)
  expect(await load(project)).toMatch(/^ERR_NO_BINARY .* is 0\.0\.1, but peer-resolve is /)
})

test('says why a damaged binary does not load', async () => {
  const project = writeFiles({ [`node_modules/${PACKAGE}/${BINARY}`]: 'damaged' }, projectWithRelease())
  expect(await load(project)).toMatch(/^ERR_NO_BINARY .* does not load \(.+\); delete node_modules/)
})

describe('on other machines', () => {
  const pretend = (platform, arch, maps) => `
    Object.defineProperties(process, { platform: { value: '${platform}' }, arch: { value: '${arch}' } })
    const fs = require('node:fs'), { existsSync, readFileSync } = fs, maps = ${JSON.stringify(maps)}
    fs.existsSync = (file) => (file.startsWith('/lib/ld-musl-') ? Boolean(maps) : existsSync(file))
    fs.readFileSync = (file, ...rest) => (file === '/proc/self/maps' ? maps : readFileSync(file, ...rest))`
  let project
  beforeAll(() => {
    project = projectWithRelease()
    for (const { name } of platformPackages()) remove(project, name)
  })

  test.each([
    ['linux-arm64-gnu', 'linux', 'arm64'],
    ['linux-x64-musl', 'linux', 'x64', '/lib/ld-musl-x86_64.so.1'],
    ['linux-x64-musl', 'linux', 'x64', '/usr/lib/x86_64-linux-musl/libc.so\n'],
    ['linux-x64-gnu', 'linux', 'x64', '/usr/lib/libc.so.6\n/usr/lib/ld-linux-x86-64.so.2'],
    ['darwin-arm64', 'darwin', 'arm64'],
    ['win32-x64-msvc', 'win32', 'x64'],
  ])('asks for %s', async (wanted, ...machine) => {
    expect(await load(project, pretend(...machine))).toContain(
      `the package @peer-resolve/addon-${wanted} is not installed`,
    )
  })

  test('tells a platform without a package to build', async () => {
    expect(await load(project, pretend('freebsd', 'x64'))).toMatch(/^ERR_NO_BINARY .* for freebsd-x64: .*npm run build/)
  })
})

test('without a binary the command fails, unless it is to warn or be skipped', async () => {
  const cwd = projectWithRelease()
  remove(cwd, PACKAGE)
  const command = (args, env) =>
    run([process.execPath, 'node_modules/peer-resolve/lib/cli/bin.js', ...args], {
      cwd,
      env: { ...process.env, ...env },
    })
  expect(await command([])).toMatchObject({ status: 2, stderr: expect.stringMatching(/^peer-resolve: ERR_NO_BINARY/) })
  expect(await command(['--warn-only'])).toMatchObject({ status: 0, stderr: expect.stringContaining('ERR_NO_BINARY') })
  expect(await command([], { PEER_RESOLVE_SKIP: '1' })).toMatchObject({ status: 0, stdout: '' })
})

test('loads nothing of the command, the registry client or other packages', async () => {
  const script = "require('peer-resolve'); console.log(JSON.stringify(Object.keys(require.cache)))"
  const { stdout } = await run([process.execPath, '-e', script], { cwd: ROOT })
  const loaded = JSON.parse(stdout).map((file) => path.relative(ROOT, file))
  expect(loaded).toContain(BINARY)
  expect(loaded.filter((file) => /node_modules|^lib.(cli|fix|registry|render|sources)/.test(file))).toEqual([])
})

test.each(['peer-resolve', 'peer-resolve/jest'])('every export of %s is a named import too', async (name) => {
  const script = `import * as all from '${name}'; console.log(Object.keys(all.default).filter((key) => !(key in all)))`
  const result = await run([process.execPath, '--input-type=module', '-e', script], { cwd: projectWithRelease() })
  expect(result).toMatchObject({ status: 0, stdout: '[]\n' })
})
