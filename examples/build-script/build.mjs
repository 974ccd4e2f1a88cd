// usage: node build.mjs [PROJECT]
// Stops a build before it starts when the production dependencies do not fit together.
import { assertPeers, PeerError } from 'peer-resolve'

try {
  assertPeers(process.argv[2] ?? '.', { production: true })
} catch (error) {
  if (!(error instanceof PeerError)) throw error
  console.error(error.message)
  process.exit(1)
}

console.log('The peers fit, so the build can go on.')
