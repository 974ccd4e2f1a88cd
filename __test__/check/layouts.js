'use strict'

const { runManager } = require('../support/managers')

const pnpm = (tool, version, ...flags) => ({
  tool,
  manager: 'pnpm',
  packageManager: `pnpm@${version}`,
  args: ['--no-frozen-lockfile', ...flags],
})
const yarn = (nodeLinker) => ({ tool: 'yarn', manager: 'yarn', files: { 'yarn.lock': '' }, yarnrc: { nodeLinker } })
const bun = (linker) => ({ tool: 'bun', manager: 'bun', files: { 'bunfig.toml': `[install]\nlinker = "${linker}"\n` } })

/** Every way in which a real manager lays a project out. */
const LAYOUTS = {
  npm: { tool: 'npm', manager: 'npm', args: ['--force'] },
  'npm-legacy': { tool: 'npm', manager: 'npm', files: { '.npmrc': 'legacy-peer-deps=true\n' } },
  pnpm: pnpm('pnpm', '12.30.1'),
  'pnpm-hoisted': pnpm('pnpm', '12.30.1', '--config.node-linker=hoisted'),
  pnpm10: pnpm('pnpm10', '10.34.10'),
  pnpm8: pnpm('pnpm8', '8.15.9'),
  'yarn-pnp': yarn('pnp'),
  'yarn-modules': yarn('node-modules'),
  'yarn-store': yarn('pnpm'),
  'yarn-classic': { tool: 'yarn-classic', manager: 'yarn-classic' },
  'bun-hoisted': bun('hoisted'),
  'bun-isolated': bun('isolated'),
}

const install = ({ tool, args = [] }, options) => runManager(tool, ['install', ...args], options)

module.exports = { LAYOUTS, install }
