'use strict'

/** The four ways in which node-semver reads a range. */
const MODES = [{}, { loose: true }, { includePrerelease: true }, { loose: true, includePrerelease: true }]

const MAX = Number.MAX_SAFE_INTEGER
/** Around the limits of the packed fast path, of JavaScript's integers, and of its plain notation. */
const HUGE_NUMBERS = [
  2 ** 21 - 2,
  2 ** 21 - 1,
  2 ** 21,
  MAX - 1,
  MAX,
  MAX + 1,
  `0${MAX}`,
  '9007199254740993',
  '9'.repeat(20),
  '9'.repeat(21),
]
const IDENTIFIERS = ['0', '0', '1', '2', '10', 'a', 'b', 'rc', 'beta', 'dev', 'x', '-', '1a', 'A']
const NOISE = [
  ...'   ..--++**||<>==~^vvxX0011a,!\t\n\0\u00a0\u0085\ufeff\u0131\u{1f600}',
  ' - ',
  '||',
  '+b',
  '-0',
  ' = ',
]

/** Seeded makers of versions and ranges. Numbers are small, so that bounds often meet. */
function generator(seed) {
  let state = seed
  /** Marsaglia's xorshift. */
  function below(limit) {
    state ^= state << 13
    state ^= state >>> 17
    state ^= state << 5
    return (state >>> 0) % limit
  }
  const oneIn = (odds) => below(odds) === 0
  const pick = (choices) => choices[below(choices.length)]
  const several = (most, make) => Array.from({ length: 1 + below(most) }, make)

  /** Well-formed text, built from the given makers of numbers and identifiers. */
  function grammar({ number, identifier, prefix, gap, hyphen }) {
    const label = () => (oneIn(3) ? hyphen() + several(2, identifier).join('.') : '')
    const build = () => (oneIn(12) ? `+${several(2, identifier).join('.')}` : '')
    const version = () => `${prefix()}${number()}.${number()}.${number()}${label()}${build()}`
    const wildcards = () => Array.from({ length: below(2) }, () => `.${pick('xX*')}`).join('')
    const partial = () => {
      if (oneIn(16)) return pick('xX*') + wildcards()
      return oneIn(3) ? prefix() + several(2, number).join('.') + wildcards() : version()
    }
    const word = () => pick(['', '=', '^', '^', '~', '~>', '>', '>=', '>=', '<', '<', '<=']) + gap() + partial()
    const alternative = () => (oneIn(7) ? `${partial()} - ${partial()}` : several(oneIn(4) ? 3 : 2, word).join(' '))
    return { version, range: () => several(3, alternative).join(pick([' || ', '||'])) }
  }

  const tidy = grammar({
    number: () => pick([0, 0, 0, 1, 1, 2, 3]),
    identifier: () => pick(['0', '0', '1', 'a', 'b']),
    prefix: () => '',
    gap: () => '',
    hyphen: () => '-',
  })

  const nearLimit = (character) => character.repeat(243 + below(18))
  function oddNumber() {
    if (oneIn(4)) return pick([nearLimit('0'), nearLimit('1')])
    return pick(oneIn(3) ? HUGE_NUMBERS : ['00', '01', '012', 'x', '*'])
  }
  const rough = grammar({
    number: () => (oneIn(25) ? oddNumber() : pick([0, 0, 0, 1, 1, 2, 3, 12])),
    identifier: () => (oneIn(60) ? nearLimit('a') : oneIn(15) ? oddNumber() : pick(IDENTIFIERS)),
    prefix: () => (oneIn(8) ? pick(['v', 'v', '=', '=v', 'v=', 'vv', ' ', 'v ', '= ', '==']) : ''),
    gap: () => (oneIn(5) ? pick([' ', ' ', '  ', '\t', ' +b ']) : ''),
    hyphen: () => (oneIn(8) ? '' : '-'),
  })

  function damaged(text) {
    while (oneIn(3)) {
      const at = below(text.length + 1)
      text = text.slice(0, at) + (oneIn(4) ? '' : pick(NOISE)) + text.slice(at + below(2))
    }
    return text
  }
  const soup = () => several(8, () => (oneIn(3) ? rough.version() : pick(NOISE))).join('')

  return {
    pick,
    several,
    tidy,
    anyVersion: () => (oneIn(2) ? tidy.version() : damaged(rough.version())),
    anyRange: () => (oneIn(6) ? soup() : damaged(oneIn(4) ? tidy.range() : rough.range())),
  }
}

module.exports = { MODES, generator }
