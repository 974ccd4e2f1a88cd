const path = require('node:path')

const dashboard = path.join(__dirname, '../dashboard')

test('the dashboard has no peer problems but those we know of', () => {
  expect(dashboard).not.toHaveValidPeers()
  expect(dashboard).toHaveValidPeers({
    ignore: ['@types/react', 'react-chartjs-2>chart.js'],
    allowedVersions: { react: '19', 'react-dom': '19' },
  })
})

test('our plugin takes React 18 and 19', () => {
  const plugin = { name: 'plugin', peerDependencies: { react: '^18.2.0 || ^19.0.0' } }
  expect(plugin).toHavePeersSatisfiedBy([{ name: 'react', version: '19.0.0' }])
  expect(plugin).not.toHavePeersSatisfiedBy([{ name: 'react', version: '17.0.2' }])
})

test('Node is recent enough', () => {
  expect(process.version).toSatisfyRange('>=20')
})
