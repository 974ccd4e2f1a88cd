// usage: npx jest --config examples/jest/jest.config.js
module.exports = {
  setupFilesAfterEnv: [require.resolve('peer-resolve/jest')],
}
