'use strict'

// What others say about a project's peers. Each lists problems as `dependent@version peer found`.

const fs = require('node:fs')
const path = require('node:path')
const semver = require('semver')
const { readJson } = require('../support/files')
const { MANAGERS, run, runManager } = require('../support/managers')
const { distinct } = require('./helpers')

/** Follows Node's own search paths from every package's real folder, as far as the project's root. */
function byNodeLookup(root) {
  const { _nodeModulePaths: searchPaths } = require('node:module')
  const find = (from, name) => {
    const folders = searchPaths(from).filter((folder) => folder.startsWith(root + path.sep))
    const found = folders.find((folder) => fs.existsSync(path.join(folder, name, 'package.json')))
    return found && fs.realpathSync(path.join(found, name))
  }
  const [folders, problems] = [new Set([root]), []]
  for (const folder of folders) {
    const pkg = readJson(folder, 'package.json')
    const own = { ...pkg.dependencies, ...pkg.optionalDependencies, ...(folder === root && pkg.devDependencies) }
    for (const [name, range] of Object.entries({ ...pkg.peerDependencies, ...own })) {
      const provider = find(folder, name)
      if (provider) folders.add(provider)
      if (name in own) continue
      const version = provider && readJson(provider, 'package.json').version
      const isMet = provider
        ? range === '*' || semver.satisfies(version, range, true)
        : pkg.peerDependenciesMeta?.[name]?.optional
      if (!isMet) problems.push(`${pkg.name}@${pkg.version} ${name} ${version ?? '-'}`)
    }
  }
  return { problems: distinct(problems), packages: folders.size - 1 }
}

/** The peer edges that npm's own tree marks with an error, among the packages that something leads to. */
async function byArborist(dir, source) {
  const arborist = new (require('@npmcli/arborist'))({ path: dir })
  const tree = await (source === 'installed' ? arborist.loadActual() : arborist.loadVirtual())
  const [nodes, problems] = [new Set([tree]), []]
  for (const node of nodes) {
    for (const edge of node.edgesOut.values()) {
      if (edge.to) nodes.add(edge.to.target)
      if (edge.peer && edge.error)
        problems.push(`${node.packageName}@${node.version} ${edge.name} ${edge.to?.version ?? '-'}`)
    }
  }
  return distinct(problems)
}

async function byPnpm(options) {
  const { stdout } = await run([...MANAGERS.pnpm, 'peers', 'check', '--json'], options)
  const projects = Object.values(JSON.parse(stdout.slice(0, stdout.lastIndexOf('\n}') + 2)))
  const issues = projects.flatMap(({ bad, missing }) => [...Object.entries(bad), ...Object.entries(missing)])
  return distinct(
    issues.flatMap(([peer, list]) =>
      list.map(
        ({ parents, foundVersion = '-' }) => `${parents.at(-1).name}@${parents.at(-1).version} ${peer} ${foundVersion}`,
      ),
    ),
  )
}

/** Yarn names the package that should provide, so this lists `provider kind` for each unmet requirement. */
async function byYarn(options) {
  const { stdout } = await runManager('yarn', ['explain', 'peer-requirements'], options)
  const unmet = [...stdout.matchAll(/✘ (@?[^@]+)@.*? (provides|doesn't provide) /g)]
  return unmet.map(([, provider, verb]) => `${provider} ${verb === 'provides' ? 'mismatch' : 'missing'}`).sort()
}

module.exports = { byNodeLookup, byArborist, byPnpm, byYarn }
