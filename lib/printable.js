'use strict'

// oxlint-disable-next-line no-control-regex -- finding control characters is the point
const OBEYED_BY_TERMINALS = /[\u0000-\u001f\u007f-\u009f\u2028-\u202e\u2066-\u2069]/g

/**
 * Escapes text from a package so that a terminal shows it instead of obeying it.
 * @param {string} text
 */
function printable(text) {
  return text.replace(OBEYED_BY_TERMINALS, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`)
}

module.exports = { printable }
