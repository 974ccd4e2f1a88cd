import matchers from 'peer-resolve/jest'
import { expect, test } from 'vitest'

expect.extend(matchers)

test("the dashboard's charts lack a peer", () => {
  const dashboard = new URL('../dashboard', import.meta.url)
  expect(dashboard).toHaveValidPeers({ package: 'react-dom' })
  expect(dashboard).not.toHaveValidPeers({ package: 'react-chartjs-2' })
})
