// usage: node missing-peers.cjs [PROJECT]
// Prints each missing peer, with the range that suits everyone who needs it.
const { checkProject, intersect } = require('peer-resolve')

const wanted = new Map()
for (const { kind, peer, range } of checkProject(process.argv[2] ?? '.').problems) {
  if (kind === 'missing') wanted.set(peer, intersect(wanted.get(peer) ?? range, range))
}
for (const [peer, range] of wanted) console.log(`${peer}@${range}`)
