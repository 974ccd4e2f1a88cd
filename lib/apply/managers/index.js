'use strict'

/** @import { Extension, Manager, Waiver } from '../../../index' */
/** @import { Manifests, Pin } from '../manifests' */
/** @import { Lockfiles } from '../lockfiles' */
/** @import { Transaction } from '../transaction' */

/**
 * One workspace's part in a change of the lockfile. Specs are the final ones.
 * @typedef {object} Scope
 * @property {string} workspace
 * @property {{ name: string, spec: string }[]} staying what it declares and does not move
 * @property {Map<string, Pin & { spec?: string }>} moved without a spec when the workspace does not declare it
 */

/**
 * A parsed lockfile. The methods that give a new text use the object up.
 * @typedef {object} Lockfile
 * @property {string} format its version
 * @property {boolean} [isHooked] whether the project's own code had a hand in it
 * @property {(name: string, patch: string) => string[]} [versionsPatchedBy]
 * @property {(workspace: string, name: string, spec?: string) => string | undefined} versionIn of a direct dependency
 * @property {(name: string) => string[]} versionsOf
 * @property {() => string[]} [gaps] the optional dependencies that are asked for and not locked
 * @property {(scopes: Scope[]) => string} unlock without the moved packages and what only they lead to
 * @property {(names: string[]) => string} [withoutHoisted] without the copies of these packages at the top of the tree
 * @property {(scopes: Scope[]) => string} [unpin] ready for the final ranges, where the manager alone would lose a pin
 *   or keep a needless second copy
 */

/**
 * @typedef {object} Session
 * @property {string} root
 * @property {import('../../generated').ProjectDescription} project
 * @property {import('../../registry/settings').Settings} settings
 * @property {string[]} editable the manifests and settings files
 * @property {string} lockfile the root's
 * @property {boolean} hadConflicts the plan leaves peers unmet that were so before
 * @property {Date | null} before
 * @property {boolean} offline
 * @property {boolean} runHooks
 * @property {(text: string) => string} redact
 * @property {(message: string) => void} notify
 * @property {string} version the manager's; empty unless the driver has `needsVersion`
 */

/**
 * How one manager is driven.
 * @typedef {object} Driver
 * @property {string} program
 * @property {boolean} [needsVersion]
 * @property {Record<string, string>} [withoutHooks] variables for every command, unless hooks may run
 * @property {string} [migrates] a settings file in which the manager's own changes are kept
 * @property {boolean} [hoists] whether a package can meet a copy that nobody gave it
 * @property {(text: string, folder: string) => Lockfile} parse given the folder that it lies in, from the root
 * @property {(context: Context) => void} [requireUsable] throws if the manager at hand cannot write this project
 * @property {(format: string, context: Context) => string | undefined} [formatChange] in words, what the manager makes
 *   of a format that it cannot keep. Throws if that is not to be done.
 * @property {(file: string, format: string, context: Context) => unknown} [restoreFormat]
 * @property {(context: Context) => boolean} [followsTags] whether it resolves a locked dist-tag anew in every run
 * @property {(context: Context, lockfiles: Lockfiles) => void | Promise<void>} [prepare] runs before anything is edited
 * @property {(context: Context) => Promise<unknown>} resolve brings the lockfile in line with the manifests on disk
 * @property {(context: Context) => Promise<unknown>} [resolveNested] the same, hoisting nothing new to the top
 * @property {(context: Context, names: string[]) => Promise<unknown>} [refresh] takes every copy of these undeclared
 *   packages to the newest release that its dependents allow
 * @property {(manifests: Manifests, waiver: Waiver, context: Context) => void} [waive]
 * @property {(manifests: Manifests, extension: Extension, context: Context) => void} [extend]
 * @property {boolean} [locksOverrides] whether the lockfile holds an override's spec in place of the declared one
 * @property {(manifests: Manifests, pins: Pin[], scopes: Scope[], lockfile?: Lockfile) => void} [hold] further pins
 * @property {(context: Context) => string} [installedIn] where to check an install, when the lockfile holds no peers
 */

/** @typedef {Session & Transaction} Context */

/** @type {Record<Manager, () => Driver>} */
const DRIVERS = {
  npm: () => require('./npm/driver'),
  pnpm: () => require('./pnpm/driver'),
  yarn: () => require('./yarn/driver'),
  'yarn-classic': () => require('./yarn-classic/driver'),
  bun: () => require('./bun/driver'),
}

/** @param {Manager} manager */
const driverOf = (manager) => DRIVERS[manager]()

module.exports = { driverOf }
