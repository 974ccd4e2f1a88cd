'use strict'

const fs = require('node:fs')
const path = require('node:path')
const yaml = require('yaml')
const { platformPackages, stage } = require('../../scripts/release/stage')
const { ROOT } = require('../support/consumer')
const { readJson, tempDir, writeFiles } = require('../support/files')
const { run, runManager, tool } = require('../support/managers')

const manifest = readJson(ROOT, 'package.json')
const platforms = platformPackages()
const REPOSITORY = 'https://git.invalid/owner/name'

const binaries = writeFiles(Object.fromEntries(platforms.map(({ main }) => [main, 'a stand-in'])))
const staged = stage(binaries, tempDir(), REPOSITORY)
const main = staged.at(-1)

async function pack(cwd) {
  const dir = tempDir()
  const [{ filename, files }] = JSON.parse(
    (await runManager('npm', ['pack', '--json', '--no-update-notifier', '--pack-destination', dir], { cwd })).stdout,
  )
  return { tarball: path.join(dir, filename), files: files.map((file) => file.path) }
}

const outcomeOf = ({ status, stdout, stderr }) => (status === 0 ? 'passed' : stdout + stderr)

describe('the main package', () => {
  let packed
  beforeAll(async () => (packed = await pack(main.dir)))

  test('has no script and no binary, and depends on each platform at its own version', () => {
    const published = readJson(main.dir, 'package.json')
    expect(published.name).toBe('peer-resolve')
    expect(published).not.toHaveProperty('scripts')
    expect(published.optionalDependencies).toEqual(
      Object.fromEntries(platforms.map(({ name }) => [name, manifest.version])),
    )
    expect(packed.files).toEqual(expect.arrayContaining(['LICENSE', 'THIRD-PARTY-LICENSES', 'lib/generated.d.ts']))
    expect(packed.files.filter((file) => /\.node$|addon\.d\.ts$|^(src|__test__)/.test(file))).toEqual([])
  })

  test('passes publint', async () => {
    const publint = [process.execPath, tool('publint/src/cli.js'), 'run', packed.tarball, '--strict']
    expect(outcomeOf(await run(publint))).toBe('passed')
  })

  test('passes attw', async () => {
    const attw = [process.execPath, tool('@arethetypeswrong/cli/dist/index.js'), '--no-definitely-typed']
    expect(outcomeOf(await run([...attw, packed.tarball]))).toBe('passed')
  })
})

test('a platform package holds its binary and the licences', async () => {
  const { files } = await pack(staged[0].dir)
  expect(files.sort()).toEqual(['LICENSE', 'THIRD-PARTY-LICENSES', 'package.json', platforms[0].main])
})

test('every package names the repository, which provenance needs', () => {
  const urls = staged.map(({ dir }) => readJson(dir, 'package.json').repository.url)
  expect(urls).toEqual(Array(9).fill(`git+${REPOSITORY}.git`))
})

test('nothing is staged while a binary is lacking', () => {
  const out = tempDir()
  expect(() => stage(tempDir(), out)).toThrow('lacks peer-resolve.darwin-arm64.node, ')
  expect(fs.readdirSync(out)).toEqual([])
})

test('the targets, the packages under npm/ and the release workflow agree', () => {
  const expected = manifest.napi.targets.map((target) => {
    const [processor, , system, abi] = target.split('-')
    const [os, cpu] = [system.replace('windows', 'win32'), { x86_64: 'x64', aarch64: 'arm64' }[processor]]
    const platform = [os, cpu, abi].filter(Boolean).join('-')
    const libc = os === 'linux' && { libc: [abi.replace('gnu', 'glibc')] }
    const [name, main] = [`@peer-resolve/addon-${platform}`, `peer-resolve.${platform}.node`]
    return { name, version: manifest.version, main, os: [os], cpu: [cpu], ...libc }
  })
  expect(platforms).toMatchObject(expected.sort((a, b) => (a.name < b.name ? -1 : 1)))
  const { jobs } = yaml.parse(fs.readFileSync(path.join(ROOT, '.github/workflows/release.yml'), 'utf8'))
  expect(jobs.build.strategy.matrix.include.map(({ target }) => target)).toEqual(manifest.napi.targets)
})

test('THIRD-PARTY-LICENSES is current', async () => {
  expect(outcomeOf(await run([process.execPath, path.join(ROOT, 'scripts/licenses.js'), '--check']))).toBe('passed')
})
