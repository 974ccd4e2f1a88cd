'use strict'

const { hasCorpus } = require('./corpus')

/** Jest counts skipped tests and does not say why. */
module.exports = function tellOfSkips() {
  if (hasCorpus) return
  const message = 'The tests on real projects were skipped, since there is no corpus: see CONTRIBUTING.md'
  console.log(process.env.GITHUB_ACTIONS ? `::warning title=Corpus tests skipped::${message}` : `\n${message}`)
}
