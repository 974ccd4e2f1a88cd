'use strict'

// Regenerates the package extensions that Yarn and pnpm have built in. Run it after updating @yarnpkg/extensions.
const fs = require('node:fs')
const path = require('node:path')
const { packageExtensions } = require('@yarnpkg/extensions')
const { version, license } = require('@yarnpkg/extensions/package.json')

const credit = `Generated from @yarnpkg/extensions ${version}, by the Yarn contributors, under ${license}`
const lines = packageExtensions.map((extension) => JSON.stringify(extension)).join(',\n')
const file = path.join(__dirname, '../src/project/rules/yarn-extensions.json')
fs.writeFileSync(file, `{"credit":${JSON.stringify(credit)},"extensions":[\n${lines}\n]}\n`)
