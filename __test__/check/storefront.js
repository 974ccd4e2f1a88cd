'use strict'

const fs = require('node:fs')
const path = require('node:path')
const { copyProject, hasCorpus } = require('../support/corpus')
const { writeFiles } = require('../support/files')
const { runManager } = require('../support/managers')

const CACHE = path.join(__dirname, '../../.cache/storefront')
const NO_SCRIPTS = '--ignore-scripts'

/** The corpus project to start from, the manager and its flags, and the files to add or remove. */
const STOREFRONTS = {
  npm: { from: 'npm', tool: 'npm', args: [NO_SCRIPTS, '--legacy-peer-deps'] },
  pnpm: { from: 'pnpm', tool: 'pnpm', args: [NO_SCRIPTS] },
  pnpm8: { from: 'pnpm8', tool: 'pnpm8', args: [NO_SCRIPTS] },
  berry: {
    from: 'yarn',
    tool: 'yarn',
    args: ['--mode=skip-build'],
    add: { '.yarnrc.yml': 'nodeLinker: node-modules\n' },
  },
  classic: { from: 'npm', tool: 'yarn-classic', args: [NO_SCRIPTS, '--ignore-engines'], remove: 'package-lock.json' },
  bun: { from: 'bun', tool: 'bun', args: [NO_SCRIPTS] },
  'bun-isolated': {
    from: 'bun',
    tool: 'bun',
    args: [NO_SCRIPTS],
    add: { 'bunfig.toml': '[install]\nlinker = "isolated"\n' },
  },
}

/** The real path of the corpus's storefront in one layout, installed from the registry unless it is cached. */
async function installedStorefront(layout) {
  const dir = path.join(CACHE, layout)
  if (!fs.existsSync(dir)) {
    if (!hasCorpus) throw new Error('the storefront project is in the corpus: set PEER_RESOLVE_CORPUS')
    const { from, tool, args, add = {}, remove } = STOREFRONTS[layout]
    // Under another name at first, so that a broken-off install is not taken for a whole one.
    const draft = `${dir}.partial`
    fs.rmSync(draft, { recursive: true, force: true })
    writeFiles(add, copyProject(`storefront-${from}`, draft))
    if (remove) fs.rmSync(path.join(draft, remove))
    console.log(`  installing storefront with ${tool}`)
    await runManager(tool, ['install', ...args], { cwd: draft })
    fs.renameSync(draft, dir)
  }
  return fs.realpathSync(dir)
}

module.exports = { STOREFRONTS, installedStorefront }
