'use strict'

// `npm run test:layouts`: a large project, really installed by each manager, against Node's own lookup.
// It needs the live registry, so CI leaves it out.

const assert = require('node:assert/strict')
const { checkProject } = require('../..')
const installTools = require('../support/install-tools')
const { corpusKey, distinct } = require('./helpers')
const { byNodeLookup } = require('./oracles')
const { STOREFRONTS, installedStorefront } = require('./storefront')

/** pnpm leaves this optional peer unbound; Node would come upon a stray copy in `.pnpm/node_modules`. */
const UNBOUND = /^postcss-load-config@\S+ yaml /

async function main() {
  installTools()
  for (const layout of Object.keys(STOREFRONTS)) {
    const dir = await installedStorefront(layout)
    const [report, node] = [checkProject(dir), byNodeLookup(dir)]
    const problems = distinct(report.problems.map(corpusKey))
    const expected = node.problems.filter((line) => !(report.manager === 'pnpm' && UNBOUND.test(line)))
    assert.deepEqual([report.source, report.packages, problems], ['installed', node.packages, expected])
    // Yarn's lockfile is judged by Yarn's stricter rule of who provides.
    if (report.manager !== 'yarn') {
      assert.deepEqual(distinct(checkProject(dir, { source: 'lockfile' }).problems.map(corpusKey)), problems)
    }
    console.log(`${layout}: ${problems.length} problems in ${report.packages} packages, as Node finds`)
  }
}

main()
