'use strict'

const path = require('node:path')
const { RUNNERS, copyOfExamples } = require('../support/consumer')
const { writeFiles } = require('../support/files')
const { run } = require('../support/managers')

test('the tests of the matchers pass under jest 29', async () => {
  const config = JSON.stringify({ rootDir: __dirname, transform: {} })
  const { status, stderr } = await run([...RUNNERS.jest29, '--config', config, 'matchers.test.js'])
  expect({ status, stderr }).toEqual({ status: 0, stderr: expect.stringMatching(/Tests: .*\d+ passed/) })
})

test('with globals, Vitest needs only the setup file, and a failure shows the report', async () => {
  const cwd = path.join(copyOfExamples(), 'dashboard')
  const files = {
    'vitest.config.mjs': "export default { test: { globals: true, setupFiles: ['peer-resolve/jest'] } }",
    'peers.test.mjs': "test('peers', () => expect('.').toHaveValidPeers())",
  }
  const { status, stderr } = await run(RUNNERS.vitest, { cwd: writeFiles(files, cwd) })
  expect(stderr).toContain('chart.js is missing, and is needed by 1 package')
  expect(status).toBe(1)
})
