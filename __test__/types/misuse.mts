import { applyPlan, checkPeers, checkProject, planFix, satisfies, solve, solveSync, valid } from 'peer-resolve'
// @ts-expect-error -- not a public name
import type { PlanOutline as _ } from 'peer-resolve'
// @ts-expect-error -- not in the exports map
import {} from 'peer-resolve/lib/generated.js'

// @ts-expect-error -- a version is text
satisfies(1, '^1')
// @ts-expect-error -- no such option
satisfies('1.0.0', '^1', { prerelease: true })
// @ts-expect-error -- it may be null
valid('1').trim()

// @ts-expect-error -- a manifest, not its path
checkPeers('package.json', [])
// @ts-expect-error -- a range is text
checkPeers({ peerDependencies: { a: 1 } }, [])
// @ts-expect-error -- an installed package has a version
checkPeers({}, [{ name: 'a' }])
// @ts-expect-error -- no project, so no source
checkPeers({}, [], { source: 'lockfile' })
// @ts-expect-error -- no such manager
checkProject('.', { manager: 'deno' })
// @ts-expect-error -- `found` is null for a missing peer
checkProject().problems[0].found.trim()

// @ts-expect-error -- only once `ok` is tested
console.log(solveSync({}, {}).versions)
// @ts-expect-error -- only once `ok` is tested
console.log(solveSync({}, {}).explanation)
// @ts-expect-error -- a document, not its address
await solve({}, { packument: () => 'a.json' })

// @ts-expect-error -- the plan must be awaited
await applyPlan(planFix())
