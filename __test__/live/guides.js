'use strict'

// `npm run test:guides` follows the guides against the live registry, with the packed tarball installed as a user would.
// With `--record` it makes the recording that `npm test` uses instead, and writes the new output into the guides.
const assert = require('node:assert/strict')
const fs = require('node:fs')
const path = require('node:path')
const semver = require('semver')
const { registrySource } = require('../..')
const { GUIDES, follow, guides } = require('../docs/guides')
const { readerOf } = require('../docs/reader')
const { RECORDING, serveRecording } = require('../docs/recording')
const { ROOT } = require('../support/consumer')
const { writeFiles } = require('../support/files')
const { runManager } = require('../support/managers')
const { runCases } = require('./support')

const FIELDS = ['dependencies', 'peerDependencies', 'peerDependenciesMeta', 'deprecated']

/** Keeps the first and the last release of each minor, and the date and the fields that a plan rests on. */
async function fetchRecord(name) {
  const registry = String(registrySource().setting('registry')).replace(/\/?$/, '/')
  const response = await fetch(registry + name.replace('/', '%2f'))
  if (!response.ok) return undefined
  const { versions, time, 'dist-tags': tags } = await response.json()
  const stable = semver.sort(Object.keys(versions).filter((version) => !semver.prerelease(version)))
  const minorOf = (version) => version?.replace(/(?<!^0\.0)\.\d+$/, '')
  const kept = stable.filter((version, at) =>
    [stable[at - 1], stable[at + 1]].some((next) => minorOf(next) !== minorOf(version)),
  )
  const manifestOf = (version) => Object.fromEntries(FIELDS.map((field) => [field, versions[version][field]]))
  const releases = kept.map((version) => [version, time[version].slice(0, 10), manifestOf(version)])
  return { name, latest: tags.latest, repository: versions[tags.latest].repository, releases }
}

async function record() {
  const records = new Map()
  const registry = await serveRecording((name) => records.get(name) ?? records.set(name, fetchRecord(name)).get(name))
  for (const { name, text } of guides()) {
    const results = await follow(text, readerOf(registry.url))
    const updated = text.replace(/^\$ .*\n(?:(?!\$ |```).*\n)*/gm, (step) => {
      const { command, printed, isAsShown } = results.shift()
      return isAsShown ? step : `$ ${command}\n${printed}\n`
    })
    fs.writeFileSync(path.join(GUIDES, name), updated)
  }
  registry.stop()
  const lines = (await Promise.all(records.values())).filter(Boolean).map((each) => `${JSON.stringify(each)}\n`)
  fs.writeFileSync(RECORDING, lines.sort().join(''))
}

async function followLive(name) {
  const home = writeFiles({ 'package.json': {} })
  await runManager('npm', ['pack', '--ignore-scripts', '--pack-destination', home], { cwd: ROOT })
  const tarball = fs.readdirSync(home).find((file) => file.endsWith('.tgz'))
  await runManager('npm', ['install', `./${tarball}`], { cwd: home })
  const cwd = path.join(home, 'project')
  fs.mkdirSync(cwd)
  const results = await follow(guides().find((each) => each.name === name).text, { cwd, env: process.env })
  const others = results.filter(({ isAsShown }) => !isAsShown)
  assert.ok(others.length === 0, others.map(({ command, printed }) => `$ ${command}\n${printed}`).join('\n'))
  return `${results.length} commands print what is shown`
}

if (process.argv.includes('--record')) record()
else
  runCases(
    guides().map(({ name }) => name),
    followLive,
  )
