import * as api from 'peer-resolve'
import type { CheckOptions, Derivation, Hint, InstalledPackage, PackageJson, Packages, Plan } from 'peer-resolve'
import type { PeerDependency, Problem, RangeOptions, Report, Solution, Source, Warning } from 'peer-resolve'
import type { CodedError, VersionRange } from 'peer-resolve'
import imported from '../../package.json'

/** Compiles only for a value of exactly that type, which rules out `any`. */
declare function is<Wanted>(): <Found>(
  value: Found,
  ...exact: 0 extends 1 & Found ? [never] : [Found, Wanted] extends [Wanted, Found] ? [] : [never]
) => void

const rangeOptions: RangeOptions = { includePrerelease: true }
is<boolean>()(api.satisfies('1.0.0', new api.Range('^1'), rangeOptions))
is<string | null>()(api.maxSatisfying(process.argv, '^1', true))
is<VersionRange>()(api.intersect('^1', '^2'))

interface OwnManifest {
  name: string
  scripts: Record<string, string>
}
declare const own: OwnManifest
const literal: PackageJson = { name: 'a', scripts: { test: 'jest' }, peerDependencies: { b: '^1' } }
const fromJson: PackageJson = imported
const installed: readonly InstalledPackage[] = [{ name: 'b', version: '1.0.0' }]
for (const pkg of [literal, fromJson]) is<PeerDependency[]>()(api.peerDependenciesOf(pkg))
is<boolean>()(api.satisfiesPeers(own, installed))
is<Report>()(api.checkPeers(imported, installed))
is<Report>()(api.checkPeers({ name: 'a', license: 'MIT' }, [], { tolerateOptional: true }))

const options: CheckOptions = { source: 'lockfile', manager: 'yarn-classic', ignore: ['a>b', { peer: 'c' }] }
is<Promise<Report>>()(api.checkProjectAsync(new URL('file:///app'), options))

export function narrowsProblems(problem: Problem, warning: Warning) {
  if (problem.kind === 'missing') is<null>()(problem.found)
  else is<string>()(problem.found)
  if (warning.kind === 'duplicate') is<string>()(warning.declared)
}

export function narrowsErrors(error: unknown) {
  if (error instanceof api.PeerError) is<Report>()(error.report)
  return (error as CodedError).code === 'ERR_NO_PROJECT'
}

const packages: Packages = { a: { '1.0.0': literal, '2.0.0': own, '3.0.0': { engines: { node: '20' }, main: 'a.js' } } }
const sources: Source[] = [packages, api.registrySource(), { packument: async () => Buffer.from('{}') }]
is<Promise<Solution>>()(api.solve({ a: '^1' }, sources, { before: new Date() }))

const solution = api.solveSync({ a: '^1' }, packages)
if (solution.ok) {
  is<Record<string, string>>()(solution.versions)
} else {
  is<string>()(solution.explanation)
  if (solution.tree.kind === 'derived') is<Derivation[]>()(solution.tree.causes)
  solution.hints satisfies Hint[]
}

export async function fixes() {
  const plan = await api.planFix('.', { upgrade: ['a@2'], before: '2025-01-01', source: packages })
  is<Plan>()(plan)
  plan.hints satisfies Hint[]
  is<Report>()(await api.applyPlan(plan, { overrideBlockers: true }))
}
