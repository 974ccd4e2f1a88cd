'use strict'

// What differs when the check runs as a script of an install.

const INSTALL_SCRIPTS = ['install', 'postinstall', 'prepare', 'dependencies']

const isInstalling = () => INSTALL_SCRIPTS.includes(process.env.npm_lifecycle_event ?? '')

const isSkipped = () => !['', '0', 'false'].includes((process.env.PEER_RESOLVE_SKIP ?? '').toLowerCase())

module.exports = { isInstalling, isSkipped }
