// Generated from the Rust types by `npm run types`.

/**
 * A column of the chart: a band of versions such as `18.x`.
 */
export type Band = { range: string,
/**
 * The project has a version in this band.
 */
found: boolean,
/**
 * How much of it every requester takes.
 */
overlap: Coverage, };

/**
 * A direct dependency of which no version fits.
 */
export type Blocker = { workspace: string, name: string,
/**
 * The version that it stays at; empty when there is none.
 */
version: string,
/**
 * The names of the peers that it cannot have.
 */
peers: Array<string>, explanation: string,
/**
 * Empty when no version matches what is asked at all, which nothing waives.
 */
conflicts: Array<Conflict>, newestTried: string | null,
/**
 * `null` when the manager has no such setting: Yarn cannot widen a peer range.
 */
override: Waiver | null, };

/**
 * A mismatch that is not about the range: npm's ban on a peer inside the dependent's own node_modules,
 * or the `singleCopy` setting.
 */
export type BrokenRule = "peerLocal" | "singleCopy";

/**
 * Why a package changes.
 */
export type Cause = "asked" | "companion" | "peer";

export type CellOutline = {
/**
 * `floor`, `without-optional`, or a peer and its major, as in `react-18`. Safe in a shell.
 */
name: string,
/**
 * The exact version of each peer that is present.
 */
peers: Record<string, string>,
/**
 * The library's users can have this combination. Its devDependencies may still stand in the way: see `plan.ok`.
 */
isSound: boolean, plan: PlanOutline, };

/**
 * Options of a check. The `peer-resolve` key of the root package.json takes the same.
 */
export type CheckOptions = { source?: CheckSource,
/**
 * Whose rules and lockfile to use, instead of detecting it.
 */
manager?: Manager,
/**
 * Problems to move to `ignored`.
 */
ignore?: Array<IgnoreRule>,
/**
 * Further versions to accept, keyed by `peer` or `dependent>peer`.
 */
allowedVersions?: Record<string, string>,
/**
 * Ignore an optional peer that is present in a wrong version.
 */
tolerateOptional?: boolean,
/**
 * Packages of which a second copy is a problem.
 */
singleCopy?: Array<string>,
/**
 * Leave out what only devDependencies bring in.
 */
production?: boolean,
/**
 * Only these workspaces, by folder or name, and those that they depend on.
 */
workspaces?: Array<string>,
/**
 * Only the peers of the workspaces and their direct dependencies.
 */
direct?: boolean,
/**
 * Only the peers of the package of this name.
 */
package?: string,
/**
 * Let warnings fail the check.
 */
strict?: boolean,
/**
 * A file of known problems to ignore. In package.json the path starts at the root.
 */
baseline?: string,
/**
 * Take a baseline that does not exist yet as empty.
 */
allowMissingBaseline?: boolean,
/**
 * For `upgrade`: packages that move together. Names take `*`.
 */
groups?: Array<Array<string>>, };

/**
 * Where the packages are read from. `auto` is `installed` when there is an install.
 */
export type CheckSource = "auto" | "installed" | "lockfile";

export type ClaimFault = "rejected" | "exclusive" | "no-release";

/**
 * A part of a published peer range that cannot hold.
 */
export type ClaimFinding = { kind: ClaimFault, peer: string,
/**
 * As published.
 */
range: string,
/**
 * The part of it that is at fault.
 */
part: string,
/**
 * The range without any of its faulty parts; `null` when nothing is left.
 */
trueRange: string | null, conflicts: Array<Conflict>, message: string, };

/**
 * A peer range that the plan cannot meet.
 */
export type Conflict = {
/**
 * The package at fault: the blocker, or one in its subtree.
 */
dependent: PackageId, peer: string, range: string,
/**
 * The version that it would get.
 */
found: string | null, };

/**
 * How much of a column's versions a range takes.
 */
export type Coverage = "all" | "some" | "none" | "unknown";

export type DependencyRelation = "dependency" | "peer" | "optional-peer";

/**
 * What one step of a derivation says. Every kind but `derived` is a fact from the request or from a source.
 */
export type DerivationClaim = { "kind": "requirement", name: string, range: string, replaced: string | null, } | { "kind": "dependency", dependent: string, versions: Array<string>, relation: DependencyRelation, name: string, range: string, replaced: string | null, } | { "kind": "not-found", name: string, } | { "kind": "no-match", name: string, range: string, } | { "kind": "unsupported", name: string, range: string, } | { "kind": "excluded", name: string, versions: Array<string>, reason: Exclusion, } | { "kind": "name-taken", name: string, packages: [string, string], } | { "kind": "derived", given: Array<DerivationTerm>, needed: Array<DerivationTerm>, };

/**
 * Some versions of a package.
 */
export type DerivationTerm = { name: string,
/**
 * Runs of published versions, such as `1.0.0 - 1.4.2 || 2.0.0`.
 */
range: string, };

/**
 * The entry of a workspace's package.json that leads to a package.
 */
export type DirectDependency = { workspace: string, name: string, };

/**
 * A change to a declared range, in package.json or in a catalog.
 */
export type Edit = { section: Section,
/**
 * The file that holds the range, from the root.
 */
file: string,
/**
 * The keys that lead to it.
 */
keys: Array<string>,
/**
 * The range today; `null` for a new entry.
 */
from: string | null,
/**
 * The range to write.
 */
to: string,
/**
 * The version today.
 */
locked: string | null,
/**
 * A folder, `.` for the root.
 */
workspace: string, name: string,
/**
 * The version to install.
 */
version: string,
/**
 * The package's own name, when `name` is an `npm:` alias.
 */
package?: string,
/**
 * The catalog that holds its range, `default` for the unnamed one.
 */
catalog?: string,
/**
 * The step crosses a major version, or a minor of 0.
 */
major: boolean, reason: string, cause: Cause,
/**
 * Names, from what was asked or what was broken to this change's direct cause.
 */
because: Array<string>, relation?: Relation, };

/**
 * Why a job could not be done.
 */
export type ErrorCode = "ERR_INVALID_ARG" | "ERR_INVALID_VERSION" | "ERR_INVALID_RANGE" | "ERR_NO_PROJECT" | "ERR_NO_PEER_DATA" | "ERR_IO" | "ERR_PARSE" | "ERR_UNSUPPORTED" | "ERR_LIMIT" | "ERR_PEERS" | "ERR_REGISTRY" | "ERR_SOURCE" | "ERR_MAX_STEPS" | "ERR_TIMEOUT" | "ERR_ABORTED" | "ERR_BLOCKED" | "ERR_STALE_PLAN" | "ERR_BUSY" | "ERR_APPLY" | "ERR_NO_BINARY" | "ERR_INTERNAL";

/**
 * The option that rules a version out.
 */
export type Exclusion = "constraint" | "before" | "engines";

/**
 * An entry for `packageExtensions`.
 */
export type Extension = {
/**
 * The package to extend.
 */
name: string, peer: string, range: string, kind: ExtensionKind, reason: string, };

/**
 * How a package comes to pass on a peer that something below it needs.
 */
export type ExtensionKind = "peer" | "optionalPeer" | "dependency";

/**
 * What a plan is for.
 */
export type Goal = "fix" | "upgrade";

/**
 * A peer range that keeps a package from its latest release.
 */
export type HeldBy = {
/**
 * A declared package. It is the outdated one itself when its latest release needs what cannot be had.
 */
name: string, version: string,
/**
 * Empty, as is the range, when no release of it matches what is asked.
 */
peer: string, range: string,
/**
 * The package below it that has the range, when that is not its own.
 */
through?: PackageId, };

/**
 * A declared package that holds others back.
 */
export type Holder = { name: string, version: string, holds: Array<string>,
/**
 * Its latest release is.
 */
isDeprecated: boolean,
/**
 * `null` when the registry gives no times.
 */
lastRelease: string | null,
/**
 * It has had no release for two years.
 */
isDormant: boolean, };

/**
 * `"peer"`, `"dependent>peer"`, or the same as an object. Names take `*`, and a dependent takes `@range`.
 */
export type IgnoreRule = string | { peer?: string, dependent?: string, };

/**
 * A package that may provide a peer. Of several with one name the first counts, as the nearest would.
 */
export type InstalledPackage = { name: string, version: string,
/**
 * Where it was fetched from. A peer spec that is a dist-tag, an address or a repository is met only with it.
 */
resolved?: string, };

/**
 * Versions are left out, so that a bump which leaves the same peer unmet is no new problem.
 */
export type KnownProblem = { dependent: string, peer: string, kind: 'missing' | 'mismatch', };

/**
 * A package manager. `yarn` is Yarn 2 and later.
 */
export type Manager = "npm" | "pnpm" | "yarn" | "yarn-classic" | "bun";

export type MatrixHint = { peer: string, message: string, };

export type MatrixOutline = {
/**
 * Every published range holds.
 */
ok: boolean, library: string,
/**
 * The library's folder.
 */
workspace: string, cells: Array<CellOutline>, findings: Array<ClaimFinding>, hints: Array<MatrixHint>, };

/**
 * A declared package that is behind its latest release.
 */
export type Outdated = { name: string,
/**
 * The folders of those that are behind.
 */
workspaces: Array<string>,
/**
 * The catalogs that hold its range there.
 */
catalogs: Array<string>,
/**
 * The lowest version in use.
 */
current: string,
/**
 * The newest that `planUpgrade` reaches with no blocker, and that is below no workspace's own version.
 */
reachable: string, latest: string,
/**
 * The other declared packages that must then move, sorted.
 */
with: Array<string>,
/**
 * What keeps it from `latest`.
 */
heldBy: Array<HeldBy>,
/**
 * Going to `reachable` leaves a patch behind.
 */
isPatched: boolean,
/**
 * The release at `reachable` is.
 */
isDeprecated: boolean, };

export type OutdatedReport = {
/**
 * By name.
 */
packages: Array<Outdated>,
/**
 * The packages that `with` ties together, each group sorted.
 */
groups: Array<Array<string>>,
/**
 * Those that hold back the most come first.
 */
holders: Array<Holder>, root: string,
/**
 * Every workspace's folder.
 */
workspaces: Array<string>, manager: Manager, };

/**
 * A change to an override or a resolution that would hold a package back.
 */
export type OverrideEdit = { name: string,
/**
 * A file in the root.
 */
file: string,
/**
 * The keys that lead to the value.
 */
keys: Array<string>, from: string, to: string, };

export type PackageId = { name: string,
/**
 * Empty when the package has none.
 */
version: string, };

/**
 * The parts of a version.
 */
export type ParsedVersion = { major: number, minor: number, patch: number,
/**
 * The identifiers after `-`. Numeric ones are numbers, unless they are too large for one.
 */
prerelease: Array<string | number>,
/**
 * The identifiers after `+`.
 */
build: Array<string>,
/**
 * The normalised text, without build metadata.
 */
version: string,
/**
 * The text as it was given.
 */
raw: string, };

export type Patch = { name: string,
/**
 * The versions that it is for; `null` for all of them.
 */
range: string | null,
/**
 * The patch itself, from the root.
 */
path: string,
/**
 * The setting that lists it; `null` for patch-package, which goes by the file's name.
 */
entry: Place | null, };

/**
 * A peer as a manifest declares it.
 */
export type PeerDependency = { name: string, range: string, optional: boolean, };

/**
 * Where a setting is written: a file in the root, and the keys that lead to it.
 */
export type Place = { file: string, keys: Array<string>, };

export type PlanHint = { kind: PlanHintKind,
/**
 * The package that it is about; empty when it is about none.
 */
name: string, message: string, };

export type PlanHintKind = "types" | "downgrade" | "leftover" | "peer-range" | "legacy-peer-deps" | "needs-lockfile" | "filtered" | "unknown" | "search-limit" | "companion" | "deprecated" | "engines" | "skipped" | "override";

/**
 * What the planner finds. `planFix` adds the fingerprint of the project's files.
 */
export type PlanOutline = {
/**
 * 2 when the plan has `removals`, `overrides`, `extensions` or `patches`, which a reader of format 1 would pass over.
 */
formatVersion: number, goal: Goal,
/**
 * No blockers.
 */
ok: boolean,
/**
 * No better plan exists. False when the search hit its limit.
 */
minimal: boolean, edits: Array<Edit>, updates: Array<Update>, removals: Array<Removal>, overrides: Array<OverrideEdit>, extensions: Array<Extension>,
/**
 * The patches that no longer apply. Such a plan is written only with `dropPatches`.
 */
patches: Array<Patch>,
/**
 * Safest first.
 */
steps: Array<Step>, blockers: Array<Blocker>,
/**
 * What `check` will still report once the plan is written, with its blockers waived where they can be.
 */
remaining: Array<Problem>,
/**
 * The problems that were there before.
 */
oldProblems: Array<KnownProblem>, hints: Array<PlanHint>,
/**
 * The project's root folder.
 */
root: string,
/**
 * Every workspace's folder.
 */
workspaces: Array<string>, manager: Manager,
/**
 * The file in the root that takes a blocker's override.
 */
overridesFile: string,
/**
 * The lockfile's name; `null` when there is none yet.
 */
lockfile: string | null,
/**
 * Versions published after this moment were left out, and the manager must leave them out too.
 */
before: string | null, stats: PlanStats, };

export type PlanStats = { solverRuns: number, documentsFetched: number, cacheHits: number, };

/**
 * The options of `planFix` and `planUpgrade` that shape the plan.
 */
export type PlannerOptions = {
/**
 * What to move, as `name@range` or `name@tag`. A bare name means `latest`. A name that the project lacks is added.
 * A name with `*` means the declared packages that it matches.
 */
upgrade?: Array<string>,
/**
 * Upgrade every declared package, or those that `upgrade` names, as far as the peers allow.
 */
all?: boolean,
/**
 * Packages that must stay as they are. Names take `*`.
 */
keep?: Array<string>,
/**
 * Take what must move to its newest major that works, not its lowest.
 */
latest?: boolean,
/**
 * Take no major step that was not asked for.
 */
safe?: boolean,
/**
 * Keep only the steps that move these packages.
 */
only?: Array<string>,
/**
 * Whether an upgrade brings its family along. Default: true.
 */
companions?: boolean, allowDowngrades?: boolean, allowPrereleases?: boolean,
/**
 * Leave out versions published after this ISO date.
 */
before?: string,
/**
 * How many runs of the solver may go into proving that the plan is the smallest.
 */
maxSteps?: number, };

/**
 * A peer that is not met.
 */
export type Problem = { dependent: PackageId, peer: string, range: string, optional: boolean, rule?: BrokenRule,
/**
 * From Yarn's lockfile: the packages that should provide the peer.
 */
providers?: Array<string>,
/**
 * In `ignored`: the setting that put it there.
 */
ignoredBy?: string, } & ({ "kind": "missing", found: null, } | { "kind": "mismatch", found: string, }) & {
/**
 * Folders, `.` for the root.
 */
workspaces: Array<string>,
/**
 * The shortest chain of `name@version`, from a direct dependency to the dependent.
 */
path: Array<string>,
/**
 * The direct dependency at fault in each workspace.
 */
via: Array<DirectDependency>, };

/**
 * Files are named from the root, with `/`, and need not exist.
 */
export type ProjectDescription = { root: string, manager: Manager,
/**
 * The manager's major version, if the project's files tell.
 */
major: number | null,
/**
 * The whole path of a `rush.json` at or above the root.
 */
rushFile: string | null,
/**
 * Folders, the root's first.
 */
workspaces: Array<string>,
/**
 * By folder.
 */
manifests: { [key in string]?: string },
/**
 * In the order in which they decide a name that several declare.
 */
sections: Array<Section>,
/**
 * The lockfile that holds each workspace's dependencies, by folder; `null` where there is none yet.
 */
lockedIn: { [key in string]?: string | null },
/**
 * The name that the manager gives a lockfile that it makes.
 */
newLockfile: string,
/**
 * pnpm's `lockfileDir`, where pnpm-workspace.yaml has it.
 */
lockfileDir: string | null,
/**
 * Every lockfile that some manager could write.
 */
lockfiles: Array<string>, settingsFiles: Array<string>,
/**
 * The project's own code that its manager runs while it resolves. These exist.
 */
hooks: Array<string>, catalogs: { [key in string]?: Place }, overridesFile: string, patches: Array<Patch>,
/**
 * Yarn's `resolutions` in the `patch:` protocol.
 */
patchResolutions: Array<Patch>, releaseAge: ReleaseAge, };

/**
 * Whose peer range calls for a change.
 */
export type Relation = "needed" | "accepts";

export type ReleaseAge = { minutes: number,
/**
 * Names with globs, each perhaps with `@range`.
 */
exempt: Array<string>,
/**
 * Where the age is set, in words.
 */
source: string | null, };

/**
 * A devDependency that a cell of a matrix does without.
 */
export type Removal = { workspace: string, name: string, };

export type Report = {
/**
 * No problems and no package with unknown peers, and under `strict` no warnings.
 */
ok: boolean, problems: Array<Problem>, warnings: Array<Warning>, ignored: Array<Problem>,
/**
 * How many copies of packages were checked, not counting workspaces.
 */
packages: number, manager?: Manager, source?: 'installed' | 'lockfile',
/**
 * The project's root folder.
 */
root?: string,
/**
 * The baseline file in use.
 */
baseline?: string, };

/**
 * A package that has the peer.
 */
export type Requester = { range: string, optional: boolean,
/**
 * The version that it loads.
 */
found: string | null,
/**
 * `null` when that cannot be told.
 */
satisfied: boolean | null,
/**
 * One entry for each of `bands`.
 */
coverage: Array<Coverage>,
/**
 * No version suits everyone, but without this package one would.
 */
outlier: boolean, name: string,
/**
 * Empty when the package has none.
 */
version: string,
/**
 * Folders, `.` for the root.
 */
workspaces: Array<string>,
/**
 * The shortest chain of `name@version`, from a direct dependency to the dependent.
 */
path: Array<string>,
/**
 * The direct dependency at fault in each workspace.
 */
via: Array<DirectDependency>, };

export type SearchOptions = {
/**
 * `lowest-direct` takes the lowest version of each requirement and the highest of the rest. Default: `highest`.
 */
strategy?: Strategy,
/**
 * Follow peer dependencies only.
 */
peersOnly?: boolean,
/**
 * The version to try first for a package, such as the locked one.
 */
preferred?: Record<string, string>,
/**
 * A range that a package must be in if it is chosen. It never brings the package in.
 */
constraints?: Record<string, string>,
/**
 * A spec that replaces every other for a package.
 */
overrides?: Record<string, string>,
/**
 * Let prereleases match ranges like any other version.
 */
includePrerelease?: boolean,
/**
 * Leave out versions published after this ISO date.
 */
before?: string,
/**
 * Leave out versions whose `engines` refuse this version of Node.
 */
nodeVersion?: string,
/**
 * Fail with `ERR_MAX_STEPS` rather than make more decisions than this.
 */
maxSteps?: number, };

/**
 * A part of package.json that declares dependencies.
 */
export type Section = "dependencies" | "optionalDependencies" | "devDependencies" | "peerDependencies";

/**
 * One move of the search.
 */
export type SolveEvent = { "kind": "decision", name: string, version: string, decisions: number, } | { "kind": "conflict", name: string, conflicts: number, };

export type SolveFailure = {
/**
 * The facts that clash, in a few lines.
 */
explanation: string,
/**
 * Every step from those facts to the failure, one a line.
 */
fullExplanation: string, hints: Array<SolveHint>, };

export type SolveHint = { name: string, message: string, } & ({ "kind": "prerelease", version: string, } | { "kind": "before", version: string, published: string, } | { "kind": "not-found" } | { "kind": "engines", version: string, range: string, });

export type SolveStats = {
/**
 * Versions tried.
 */
decisions: number,
/**
 * Times that a choice had to be undone, and the last conflict of a failure.
 */
conflicts: number,
/**
 * Documents read that a source had to supply.
 */
fetched: number,
/**
 * Documents read that a cache supplied.
 */
cacheHits: number, };

export type SolvedVersions = {
/**
 * The version of each package, by the name that it is installed under.
 */
versions: Record<string, string>,
/**
 * The published name of each package that is installed under another.
 */
aliases: Record<string, string>, };

/**
 * A part of a plan that can be applied without the others.
 */
export type Step = {
/**
 * The packages that it moves or extends, sorted.
 */
names: Array<string>,
/**
 * How many of them take a major step.
 */
majors: number,
/**
 * How many of today's problems it clears.
 */
clears: number, };

/**
 * Which end of its range a package is taken from.
 */
export type Strategy = "highest" | "lowest" | "lowest-direct";

/**
 * A change to the lockfile alone. When `version` equals `from`, the package stays and its subtree is resolved anew.
 */
export type Update = {
/**
 * The version today; `null` when there is none.
 */
from: string | null,
/**
 * Where it is declared. Absent for a peer that the manager installs by itself.
 */
section?: Section,
/**
 * A folder, `.` for the root.
 */
workspace: string, name: string,
/**
 * The version to install.
 */
version: string,
/**
 * The package's own name, when `name` is an `npm:` alias.
 */
package?: string,
/**
 * The catalog that holds its range, `default` for the unnamed one.
 */
catalog?: string,
/**
 * The step crosses a major version, or a minor of 0.
 */
major: boolean, reason: string, cause: Cause,
/**
 * Names, from what was asked or what was broken to this change's direct cause.
 */
because: Array<string>, relation?: Relation, };

/**
 * The narrowest overrides that waive a blocker, to be merged into the project's own.
 */
export type Waiver = {
/**
 * `{ dependent: { peer: spec } }` for npm and Bun, and `{ "dependent>peer": spec }` for pnpm.
 */
overrides: Record<string, string | Record<string, string>>, };

/**
 * Worth reading, but apart from `unknown-peers` it fails the check only under `strict`.
 */
export type Warning = { message: string,
/**
 * Folders, `.` for the root.
 */
workspaces: Array<string>, } & ({ "kind": "duplicate", dependent: PackageId, peer: string, found: string, declared: string, } | { "kind": "dev-outside-peer", dependent: PackageId, peer: string, range: string, found: string, } | { "kind": "unreadable-range", dependent: PackageId, peer: string, range: string, } | { "kind": "unknown-version", dependent: PackageId, peer: string, range: string, } | { "kind": "undecided-peer", dependent: PackageId, peer: string, range: string, } | { "kind": "unknown-peers", dependent: PackageId, } | { "kind": "projects-below", folders: Array<string>, } | { "kind": "stale-lockfile" } | { "kind": "stale-install" } | { "kind": "unrun-hook" } | { "kind": "ambiguous-manager" } | { "kind": "unused-rule" } | { "kind": "unknown-setting" });

/**
 * Who asks for a peer, and with which range.
 */
export type WhyReport = { peer: string,
/**
 * The versions in the project, lowest first.
 */
versions: Array<string>, requesters: Array<Requester>,
/**
 * The range that suits every requester; `null` when there is none.
 */
overlap: string | null, bands: Array<Band>,
/**
 * Packages whose peers could not be had, and which may ask for it too.
 */
unknown: Array<PackageId>, manager: Manager, source: 'installed' | 'lockfile', };
