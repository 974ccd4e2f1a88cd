'use strict'

// Follows a guide as its reader would. A `json` block is saved as package.json, and in a `console` block each `$` line
// is run and must print what follows it, where a line of `…` stands for any lines.

const fs = require('node:fs')
const path = require('node:path')
const { run } = require('../support/managers')

const GUIDES = path.join(__dirname, '../../docs/guides')

const guides = () =>
  fs.readdirSync(GUIDES).map((name) => ({ name, text: fs.readFileSync(path.join(GUIDES, name), 'utf8') }))

/** Each step is `{ manifest }` or `{ command, shown }`. */
const stepsOf = (text) =>
  [...text.matchAll(/^```(json|console)\n(.*?)^```/gms)].flatMap(([, kind, block]) =>
    kind === 'json'
      ? { manifest: block }
      : block
          .split(/^\$ /m)
          .slice(1)
          .map((step) => ({ command: step.split('\n')[0], shown: step.replace(/.*\n/, '').trimEnd() })),
  )

function shows(shown, printed) {
  const parts = `${shown}\n`.split(/^…\n/m).map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'))
  return new RegExp(`^${parts.join('(.*\\n)*?')}$`).test(`${printed}\n`)
}

/** Gives each command with what it `printed`, and whether that `isAsShown`. An npm command fails only if the guide says so. */
async function follow(text, { cwd, env }) {
  const results = []
  let status = 0
  for (const { manifest, command, shown } of stepsOf(text)) {
    if (manifest) {
      fs.writeFileSync(path.join(cwd, 'package.json'), manifest)
      continue
    }
    const result = await run(['sh', '-c', `(exit ${status}); ${command} 2>&1`], { cwd, env })
    const printed = result.stdout.trimEnd()
    status = result.status
    const hidesFailure = shown === '…' && status !== 0
    results.push({ command, shown, printed, isAsShown: shows(shown, printed) && !hidesFailure })
  }
  return results
}

module.exports = { GUIDES, follow, guides, shows, stepsOf }
