'use strict'

// The options of `registrySource`: which are valid, whose settings they stand for, and their defaults.
const fs = require('node:fs')
const path = require('node:path')
const { unwrap } = require('../errors')
const native = require('../native')
const { checkOptions } = require('../sources/options')
const { defaultCacheDir } = require('./cache')
const { settingsOf } = require('./settings')
const { NPM_REGISTRY } = require('./settings/defaults')
const { ancestorsOf } = require('./settings/files')
const { isSecretKey } = require('./settings/secrets')

/** @import { Manager, RegistryOptions } from '../../index' */
/** @import { Settings } from './settings' */

/** @type {Parameters<typeof checkOptions>[1]} */
const OPTIONS = {
  cwd: 'string',
  manager: 'string',
  registry: 'string',
  config: 'object',
  cacheDir: 'string',
  offline: 'boolean',
  preferOffline: 'boolean',
  maxAge: 0,
  concurrency: 1,
  timeout: 1,
  retries: 0,
  retryDelay: 0,
  maxBytes: 1,
}

const DEFAULT_TIMEOUT = 60_000
/** npm's defaults for the settings that bear on this product. */
const NPM_DEFAULTS = new Map(
  Object.entries({
    registry: NPM_REGISTRY.value,
    'strict-ssl': true,
    'fetch-retries': 2,
    offline: false,
    'prefer-offline': false,
    'prefer-online': false,
    'engine-strict': false,
    tag: 'latest',
  }),
)

/** @param {string} folder */
function isWorkspaceRoot(folder) {
  if (fs.existsSync(path.join(folder, 'pnpm-workspace.yaml'))) return true
  try {
    return Boolean(JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8')).workspaces)
  } catch {
    return false
  }
}

/**
 * The folders whose .npmrc count when no manager is named. There need not be a project.
 * @param {string} cwd
 */
function npmFolders(cwd) {
  /** @param {string} folder */
  const holdsProject = (folder) =>
    ['.npmrc', 'package.json', 'node_modules'].some((name) => fs.existsSync(path.join(folder, name)))
  const member = ancestorsOf(cwd).find(holdsProject) ?? cwd
  return { member, root: ancestorsOf(member).find(isWorkspaceRoot) ?? member }
}

/**
 * @param {string} cwd
 * @param {Manager} manager
 * @returns {{ root: string, major?: number | null }}
 */
function projectAt(cwd, manager) {
  try {
    return unwrap(native.describeProject(cwd, JSON.stringify({ manager })))
  } catch (error) {
    if (/** @type {{ code?: string }} */ (error).code === 'ERR_NO_PROJECT') return { root: cwd }
    throw error
  }
}

/** @param {RegistryOptions} options */
function settingsFor(options) {
  checkOptions(options, OPTIONS)
  const { cwd = '.', manager, registry, config } = options
  const folders = manager === undefined ? npmFolders(path.resolve(cwd)) : projectAt(path.resolve(cwd), manager)
  return settingsOf({ ...folders, manager, overrides: { ...config, ...(registry !== undefined && { registry }) } })
}

/**
 * A setting with the type that npm gives it. Credentials are withheld.
 * @param {Settings} settings
 * @param {string} key
 */
function npmSetting(settings, key) {
  if (isSecretKey(key)) return undefined
  const value = settings.get(key)?.value ?? NPM_DEFAULTS.get(key)
  if (typeof value !== 'string') return value
  if (/^(fetch-|maxsockets|min-release-age$)/.test(key) && !Number.isNaN(Number(value))) return Number(value)
  return /^(true|false|null)$/.test(value) ? (JSON.parse(value) ?? undefined) : native.withoutSecrets(value)
}

/**
 * @param {Settings} settings
 * @param {RegistryOptions} options
 */
function withDefaults(settings, options) {
  /** @param {string} key */
  const setting = (key) => npmSetting(settings, key)
  const {
    offline = setting('offline') === true,
    preferOffline = setting('prefer-offline') === true,
    maxAge = setting('prefer-online') === true ? 0 : undefined,
    concurrency = 16,
    timeout = Number(setting('fetch-timeout') ?? DEFAULT_TIMEOUT) || Infinity,
    retries = Number(setting('fetch-retries')) || 0,
    retryDelay = 500,
    maxBytes = 256 * 2 ** 20,
  } = options
  const cacheDir = path.resolve(options.cacheDir ?? defaultCacheDir())
  return { cacheDir, offline, preferOffline, maxAge, limits: { concurrency, timeout, retries, retryDelay, maxBytes } }
}

module.exports = { npmSetting, settingsFor, withDefaults }
