'use strict'

const { printable } = require('../printable')

/** @typedef {Record<'red' | 'green' | 'yellow' | 'dim' | 'bold', (text: string) => string>} Colors */

/** @type {Colors} */
const PLAIN = { red: String, green: String, yellow: String, dim: String, bold: String }

/** One very long cell should not push a whole column off the screen. */
const MAX_COLUMN = 48

/**
 * @param {number} amount
 * @param {string} noun
 */
function count(amount, noun) {
  // `toLocaleString` would load ICU, which takes longer than a check.
  return `${String(amount).replace(/\B(?=(\d{3})+$)/g, ',')} ${noun}${amount === 1 ? '' : 's'}`
}

/** @param {{ name: string, version: string }} pkg */
const label = ({ name, version }) => `${name || 'this package'} ${version}`.trimEnd()

/**
 * Escapes every cell and pads all but the last of a row to its column's width.
 * @param {string[][]} rows
 */
function align(rows) {
  const cells = rows.map((row) => row.map(printable))
  /** @type {number[]} */
  const widths = []
  for (const row of cells) {
    row.forEach(
      ({ length }, column) => (widths[column] = Math.max(widths[column] ?? 0, length > MAX_COLUMN ? 0 : length)),
    )
  }
  return cells.map((row) => row.map((cell, column) => (column < row.length - 1 ? cell.padEnd(widths[column]) : cell)))
}

/**
 * The first few items, and how many more there are.
 * @param {string[]} items
 */
const few = (items, shown = 2) =>
  items.length > shown + 1 ? `${items.slice(0, shown).join(', ')} and ${items.length - shown} more` : items.join(', ')

/**
 * @template T
 * @param {T[]} items
 * @param {(item: T) => string} keyOf
 */
function groupBy(items, keyOf) {
  /** @type {Map<string, T[]>} */
  const groups = new Map()
  for (const item of items) {
    const group = groups.get(keyOf(item))
    if (group) group.push(item)
    else groups.set(keyOf(item), [item])
  }
  return [...groups.values()]
}

/** @param {string} folder */
const workspaceName = (folder) => (folder === '.' ? 'the root' : folder)

module.exports = { workspaceName, PLAIN, count, label, align, few, groupBy }
