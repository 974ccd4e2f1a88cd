'use strict'

const fs = require('node:fs')
const path = require('node:path')
const { tempDir } = require('./files')

/** Real projects with reference answers. They are other people's work and live outside this repository. */
const CORPUS = path.resolve(process.env.PEER_RESOLVE_CORPUS ?? path.join(__dirname, '../../../shared/corpus'))
const hasCorpus = fs.existsSync(path.join(CORPUS, 'expected.json'))
if (process.env.PEER_RESOLVE_CORPUS && !hasCorpus) throw new Error(`PEER_RESOLVE_CORPUS: no corpus in ${CORPUS}`)

/** Real projects just before their maintainers upgraded a framework, with what was asked in `cases.json`. */
const HISTORY = path.join(CORPUS, '../history')

/** Real npm projects that are part of this repository, so that tests on them always run. */
const OWN_PROJECTS = ['.', '__test__/tools', 'examples/dashboard'].map((dir) => path.join(__dirname, '../..', dir))

/** A writable copy of one corpus project, or of the project at a whole path. */
function copyProject(name, dir = tempDir()) {
  const copy = (from, to) => {
    fs.mkdirSync(to, { recursive: true })
    for (const entry of fs.readdirSync(from, { withFileTypes: true })) {
      const [source, target] = [path.join(from, entry.name), path.join(to, entry.name)]
      if (entry.isDirectory()) copy(source, target)
      else fs.writeFileSync(target, fs.readFileSync(source))
    }
  }
  copy(path.resolve(CORPUS, name), dir)
  return dir
}

module.exports = { CORPUS, HISTORY, OWN_PROJECTS, hasCorpus, copyProject }
