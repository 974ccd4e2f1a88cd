'use strict'

// Finds and merges npm's configuration: the environment, and the project's, the user's and the global .npmrc.
const fs = require('node:fs')
const path = require('node:path')
const { codedError } = require('../errors')

/**
 * @typedef {{ get(key: string): unknown }} Config
 * @typedef {Config & { sources: Record<string, { path: string, data?: Record<string, unknown> }> }} ConfigChain
 */

/** @type {(settings: object) => { config: ConfigChain, warnings: string[] }} */
// @ts-expect-error -- the library has no types
const npmConf = require('@pnpm/npm-conf')

/** @param {string} dir */
function ancestorsOf(dir) {
  const dirs = [dir]
  while (dir !== path.dirname(dir)) dirs.push((dir = path.dirname(dir)))
  return dirs
}

/** @param {string} dir */
function isWorkspaceRoot(dir) {
  if (fs.existsSync(path.join(dir, 'pnpm-workspace.yaml'))) return true
  try {
    return Boolean(JSON.parse(fs.readFileSync(path.join(dir, 'package.json'), 'utf8')).workspaces)
  } catch {
    return false
  }
}

/**
 * npm leaves `${NAME}` as it is when the variable is not set. The library drops the whole file instead, which would
 * send private names to the public registry. So each such variable stands for itself while the files are read.
 * @param {object} settings
 * @returns {ReturnType<typeof npmConf>}
 */
function readLayers(settings) {
  let read
  try {
    read = npmConf({ ...settings })
  } catch (error) {
    const { code = 'a malformed value' } = /** @type {NodeJS.ErrnoException} */ (error)
    throw codedError('ERR_PARSE', `cannot read npm's configuration (${code}): check cafile and npm_config_ variables`)
  }
  const [placeholder, name] =
    /Failed to replace env in config: (\$\{(.+?)\})/.exec(read.warnings.join('\n'))?.slice(1) ?? []
  if (name === undefined || name in process.env) return read
  process.env[name] = name.endsWith('?') ? (process.env[name.slice(0, -1)] ?? '') : placeholder
  try {
    return readLayers(settings)
  } finally {
    delete process.env[name]
  }
}

/**
 * @param {string} cwd
 * @param {Record<string, unknown>} settings these win over every file, like flags on npm's command line
 * @returns {Config}
 */
function loadConfig(cwd, settings) {
  const dirs = ancestorsOf(path.resolve(cwd))
  const holdsProject = (/** @type {string} */ dir) =>
    ['.npmrc', 'package.json', 'node_modules'].some((name) => fs.existsSync(path.join(dir, name)))
  const project = dirs.find(holdsProject) ?? dirs[0]

  // `prefix` is the only way to name the project, and it would move the global file too: find that one first.
  const globalconfig = readLayers(settings).config.sources.global.path
  const workspace = ancestorsOf(project).find(isWorkspaceRoot)
  const { config, warnings } = readLayers({ ...settings, globalconfig, prefix: project, 'workspace-prefix': workspace })
  if (warnings.length > 0) {
    // The rest of the warning may quote a credential.
    const file = /"(.*?)"/.exec(warnings[0])?.[1]
    throw codedError('ERR_PARSE', `cannot read the npm configuration in ${file}: check its permissions and its quotes`)
  }
  return config
}

module.exports = { loadConfig }
