'use strict'

// What a project's package manager would do to ask for a name: which registry, with which credential, through which
// proxy. Each manager has a reader of its own; this is the one face of them all.
//
//   const settings = settingsOf({ root, manager: 'pnpm', major: 10 })
//   settings.targetOf('@acme/ui').registry   // { value: 'https://npm.acme.test/', source: '/app/.npmrc' }
const os = require('node:os')
const path = require('node:path')
const { codedError } = require('../../errors')
const { printable } = require('../../printable')
const { asText, layerOf } = require('./layers')
const { Secrets } = require('./secrets')
const { withoutYarnExport } = require('./yarn-run')

/** @import { Manager } from '../../../index' */
/** @import { Layer, Layers, Text } from './layers' */
/** @import { Env } from './variables' */

/** @typedef {{ header(): string, source: string }} Credential `header` may run the user's token helper */
/** @typedef {{ scope?: string, registry: Text }} Target a package's scope, with its `@`, and its registry as written */

/**
 * What a reader goes by.
 * @typedef {object} Machine
 * @property {string} root
 * @property {string} [member] a workspace, whose own .npmrc then counts under npm
 * @property {string} home
 * @property {Env} env
 * @property {number} [major]
 * @property {Layer} overrides
 * @property {InstanceType<typeof Secrets>} secrets is told of every setting that is read
 * @property {Set<string>} notes gains each setting that is passed over, and why
 */

/**
 * @typedef {object} Reading
 * @property {InstanceType<typeof Layers>} layers settings by npm's keys, such as `offline`
 * @property {(scope: string) => Text | undefined} scopeRegistry
 * @property {() => Text} defaultRegistry
 * @property {(target: Target, url: URL) => Credential | undefined} credentialFor
 * @property {(url: URL) => Text | undefined} proxyFor
 * @property {(url: URL) => import('./connection').Tls} tlsFor
 * @property {(url: URL) => void} [checkAllowed] throws if the settings forbid the request
 * @property {() => import('./release-age').ReleaseAge} releaseAge
 * @property {string} [before]
 * @property {boolean} [legacyPeerDeps]
 * @property {Env} [env] the environment, if the reader has left some of it out
 */

/** @typedef {(machine: Machine) => Reading} Reader */
/** @typedef {ReturnType<typeof settingsOf>} Settings */

/** @type {Record<Manager, () => { read: Reader }>} */
const READERS = {
  npm: () => require('./npm'),
  pnpm: () => require('./pnpm'),
  yarn: () => require('./yarn'),
  'yarn-classic': () => require('./yarn-classic'),
  bun: () => require('./bun'),
}

/**
 * @param {object} project
 * @param {string} project.root
 * @param {string} [project.member]
 * @param {Manager} [project.manager]
 * @param {number | null} [project.major]
 * @param {Env} [project.env]
 * @param {Record<string, unknown>} [project.overrides] npm settings that win over all others
 */
function settingsOf({ root, member, manager = 'npm', major, env: given = process.env, overrides: values = {} }) {
  const env = withoutYarnExport(given)
  const home = (process.platform === 'win32' ? env.USERPROFILE : env.HOME) || os.homedir()
  const overrides = layerOf(values, 'the options')
  const secrets = new Secrets()
  /** @type {Set<string>} */
  const notes = new Set()
  secrets.noticeAll([overrides])
  for (const [name, value] of Object.entries(env)) {
    if (/_proxy$/i.test(name)) secrets.notice(name, value)
  }
  const machine = { root: path.resolve(root), member, home, env, major: major ?? undefined, overrides, secrets, notes }
  const reading = READERS[manager]().read(machine)

  /** @type {Map<string | undefined, Target>} By scope, since a lockfile asks thousands of times. */
  const targets = new Map()

  /**
   * @param {string} [name] without one, any name that has no scope
   * @returns {Target}
   */
  function targetOf(name) {
    const scope = name?.startsWith('@') ? name.split('/')[0] : undefined
    const known = targets.get(scope)
    if (known) return known
    const scoped =
      scope === undefined ? undefined : (asText(overrides.get(`${scope}:registry`)) ?? reading.scopeRegistry(scope))
    const registry = scoped ?? asText(overrides.get('registry')) ?? reading.defaultRegistry()
    if (/^https?:/i.test(registry.value) && URL.canParse(registry.value)) {
      const target = { scope, registry }
      targets.set(scope, target)
      return target
    }
    const setting = scoped ? `the registry of ${scope}` : 'the registry'
    throw codedError('ERR_REGISTRY', printable(`${registry.source}: ${setting} is not an http or https URL`))
  }

  return {
    targetOf,
    /** @type {Reading['credentialFor']} Asked anew for each redirect. None follows one down to plain http. */
    credentialFor: (target, url) =>
      url.protocol === 'http:' && /^https:/i.test(target.registry.value)
        ? undefined
        : reading.credentialFor(target, url),
    proxyFor: reading.proxyFor,
    tlsFor: reading.tlsFor,
    checkAllowed: reading.checkAllowed,
    /** @param {string} key one of npm's */
    get: (key) => reading.layers.get(key),
    /** The settings that were passed over, and why. */
    notes: () => [...notes].map(printable),
    /** @param {string} text */
    redact: (text) => secrets.redact(text),
    /** The environment in which to start the manager, so that it asks the same registries. */
    environment: () => ({ ...(reading.env ?? env) }),
    before: reading.before,
    legacyPeerDeps: reading.legacyPeerDeps ?? false,
    releaseAge: reading.releaseAge(),
  }
}

module.exports = { settingsOf }
