'use strict'

// examples/postinstall is installed for real in ../package/postinstall.test.js.

const path = require('node:path')
const { ROOT, RUNNERS, copyOfExamples } = require('../support/consumer')
const { writeFiles } = require('../support/files')
const { run, runManager } = require('../support/managers')

const examples = copyOfExamples()
const node = (...args) => run([process.execPath, ...args], { cwd: examples })

test('`npm run example` shows a report and succeeds', async () => {
  const { stdout } = await runManager('npm', ['run', '--no-update-notifier', 'example'], { cwd: ROOT })
  expect(stdout).toMatch(/✕ react 19\.\d+\.\d+ is outside the range of 2 packages\n +react-redux 8\.1\.3 /)
})

test('the ES module stops a build only when there are problems', async () => {
  expect(await node('build-script/build.mjs', 'dashboard')).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining('chart.js is missing'),
  })
  expect(await node('build-script/build.mjs', writeFiles({ 'package.json': {} }))).toMatchObject({
    status: 0,
    stdout: 'The peers fit, so the build can go on.\n',
  })
})

test('the CommonJS script lists the missing peers', async () => {
  const { stdout } = await node('build-script/missing-peers.cjs', 'dashboard')
  expect(stdout).toBe('@types/react@*\nchart.js@^4.1.1\n')
})

test.each([
  ['jest30', 'jest', '3 passed'],
  ['jest29', 'jest', '3 passed'],
  ['vitest', 'vitest', '1 passed'],
])('%s passes examples/%s', async (runner, folder, summary) => {
  const { status, stdout, stderr } = await run(RUNNERS[runner], { cwd: path.join(examples, folder) })
  expect({ status, output: stdout + stderr }).toEqual({ status: 0, output: expect.stringContaining(summary) })
})
