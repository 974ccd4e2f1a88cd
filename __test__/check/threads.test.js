'use strict'

// The first thread to check a project joins a pool for good, so the order of callers matters.

const path = require('node:path')
const { checkProject } = require('../..')
const { run } = require('../support/managers')
const { wideProject } = require('./generate')

const PRELUDE = `
  const { once } = require('node:events')
  const { Worker } = require('node:worker_threads')
  const [root, dir] = process.argv.slice(1)
  const { checkProject, checkProjectAsync } = require(root)
  async function inWorker() {
    const source = \`const { parentPort, workerData: [root, dir] } = require('node:worker_threads')
      parentPort.postMessage(require(root).checkProject(dir))\`
    const worker = new Worker(source, { eval: true, workerData: [root, dir] })
    const [[report]] = await Promise.all([once(worker, 'message'), once(worker, 'exit')])
    return report
  }`

const ORDERS = {
  'a worker that has gone checked first': '[await inWorker(), checkProject(dir), await inWorker()]',
  'workers start at once': 'await Promise.all([inWorker(), inWorker(), checkProjectAsync(dir)])',
  'checks run in the background':
    'await Promise.all([checkProjectAsync(dir), checkProject(dir), checkProjectAsync(dir)])',
}

test.each(Object.keys(ORDERS))('every thread gives the same report when %s', async (order) => {
  const dir = wideProject('pnpm', 1000)
  const program = `${PRELUDE}; (async () => console.log(JSON.stringify(${ORDERS[order]})))()`
  const { stdout, stderr } = await run([process.execPath, '--eval', program, path.join(__dirname, '../..'), dir])
  const report = checkProject(dir)
  expect(report.packages).toBeGreaterThanOrEqual(1000)
  expect(stderr || JSON.parse(stdout)).toEqual([report, report, report])
})
