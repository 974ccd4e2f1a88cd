'use strict'

// `npm run lint:platforms` type-checks the addon for Windows and macOS, which takes no linker.

const { cargoFor } = require('./cargo')

for (const target of ['x86_64-pc-windows-msvc', 'aarch64-apple-darwin']) {
  cargoFor(target, ['check'])
  console.log(`✓ ${target}`)
}
