'use strict'

// What differs when the check runs as a script of an install.

const fs = require('node:fs')
const path = require('node:path')

/** @import { Manager, Report } from '../../index' */

const INSTALL_SCRIPTS = ['install', 'postinstall', 'prepare', 'dependencies']

const isInstalling = () => INSTALL_SCRIPTS.includes(process.env.npm_lifecycle_event ?? '')

const isSkipped = () => !['', '0', 'false'].includes((process.env.PEER_RESOLVE_SKIP ?? '').toLowerCase())

/**
 * On a first install, Yarn classic and Bun run a workspace's script before they leave any file that names them, so
 * the project passes for npm's. This is the manager to check it under instead, if that has happened.
 * @param {Report} report
 * @returns {Manager | undefined}
 */
function overlookedManager({ manager, root = '.' }) {
  if (!isInstalling() || manager !== 'npm' || fs.existsSync(path.join(root, 'package-lock.json'))) return undefined
  const agent = process.env.npm_config_user_agent ?? ''
  return agent.startsWith('yarn/1.') ? 'yarn-classic' : agent.startsWith('bun/') ? 'bun' : undefined
}

module.exports = { isInstalling, isSkipped, overlookedManager }
