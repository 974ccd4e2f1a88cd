'use strict'

// Lays out the packages of a release. The checkout is left as it is.

const fs = require('node:fs')
const path = require('node:path')

const ROOT = path.join(__dirname, '../..')

/** @typedef {{ name: string, version: string, main: string, files: string[] } & Record<string, unknown>} Manifest */

/**
 * @param {string} dir
 * @returns {Manifest}
 */
const readManifest = (dir) => JSON.parse(fs.readFileSync(path.join(dir, 'package.json'), 'utf8'))

/** The manifests under npm/. Each one's `main` is the name of its binary. */
const platformPackages = () =>
  fs
    .readdirSync(path.join(ROOT, 'npm'), { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => readManifest(path.join(ROOT, 'npm', name)))

/**
 * @param {string} out
 * @param {Manifest} manifest
 * @param {string[]} sources
 */
function writePackage(out, manifest, sources) {
  const dir = path.join(out, manifest.name)
  fs.mkdirSync(dir, { recursive: true })
  for (const source of sources) fs.cpSync(source, path.join(dir, path.basename(source)), { recursive: true })
  fs.writeFileSync(path.join(dir, 'package.json'), `${JSON.stringify(manifest, null, 2)}\n`)
  return { dir, name: manifest.name, version: manifest.version }
}

/**
 * Returns the packages in the order to publish them: the main one last, so that it never lacks a binary.
 * @param {string} binaries the folder that holds every platform's binary
 * @param {string} out
 * @param {string} [repository] its address, which npm compares with the provenance
 */
function stage(binaries, out, repository) {
  const source = readManifest(ROOT)
  const platforms = platformPackages()
  const absent = platforms.map(({ main }) => main).filter((file) => !fs.existsSync(path.join(binaries, file)))
  if (absent.length > 0) throw new Error(`${binaries} lacks ${absent.join(', ')}`)

  const shared = {
    version: source.version,
    ...(repository && { repository: { type: 'git', url: `git+${repository}.git` } }),
  }
  const inRoot = (/** @type {string[]} */ files) => files.map((file) => path.join(ROOT, file))
  const notices = inRoot(['LICENSE', 'THIRD-PARTY-LICENSES'])
  const staged = platforms.map((manifest) =>
    writePackage(out, { ...manifest, ...shared }, [path.join(binaries, manifest.main), ...notices]),
  )

  const files = source.files.filter((entry) => entry !== '*.node')
  const manifest = {
    ...source,
    ...shared,
    files,
    // `npm ci` refuses a lockfile without them, so they cannot be in the checkout before they are published.
    optionalDependencies: Object.fromEntries(staged.map(({ name, version }) => [name, version])),
    scripts: undefined,
    devDependencies: undefined,
    napi: undefined,
  }
  const sources = inRoot(['README.md', 'LICENSE', ...files.filter((entry) => !entry.startsWith('!'))])
  return [...staged, writePackage(out, manifest, sources)]
}

module.exports = { platformPackages, stage }
