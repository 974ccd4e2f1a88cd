'use strict'

const { ROOT } = require('../support/consumer')
const { runManager } = require('../support/managers')
const { SETUPS } = require('./release')

test('a release installs and runs under every manager and runtime', async () => {
  const { stdout } = await runManager('npm', ['run', '--no-update-notifier', 'release:rehearse'], { cwd: ROOT })
  const runtimes = [`Node ${process.versions.node}`, 'Node 22.', 'Node 24.', 'Bun '].map((name) => `works on ${name}`)
  for (const step of [...Object.keys(SETUPS), ...runtimes, 'npm pack']) expect(stdout).toContain(`✓ ${step}`)
}, 900_000)
