'use strict'

const { PRERELEASES } = require('./world')

const at1 = (names) => Object.fromEntries(names.split(' ').map((name) => [name, '1.0.0']))
const member = (name, fields) => ({ [`packages/${name}/package.json`]: { name, version: '1.0.0', ...fields } })
const isOld = ({ tool }) => tool === 'pnpm8'
const hasProtocols = ({ manager }) => ['pnpm', 'yarn', 'bun'].includes(manager)
const local = (layout) => (hasProtocols(layout) ? 'workspace:*' : '*')

/** pnpm's settings, in the place where that version reads them. */
const pnpmSettings = (layout, settings) =>
  layout.manager !== 'pnpm' ? {} : isOld(layout) ? { root: { pnpm: settings } } : { pnpmWorkspace: settings }

/** Each gives the project for a layout. */
const SCENARIOS = {
  single: () => ({
    root: {
      dependencies: {
        ...at1('old @scope/old wide wrap helper meta-only tool styler lonely driver mechanic grand ping keeper seeker'),
        host: '2.0.0',
        lang: '2.0.0',
        css: '8.5.0',
        engine: 'npm:motor@1.0.0',
      },
    },
  }),

  oddities: () => ({
    root: { dependencies: { ...at1('both bundler by-alias by-tag'), host: '2.1.0', lang: '2.0.0' } },
  }),

  prereleases: () => ({
    root: {
      dependencies: Object.fromEntries(
        PRERELEASES.flatMap(([version], row) => [
          [`pre${row}`, version],
          [`row${row}`, '1.0.0'],
        ]),
      ),
    },
  }),

  workspaces: (layout) => ({
    root: { dependencies: { lang: '1.0.0' } },
    members: {
      ...member('a', { dependencies: { host: '1.0.2', tester: '1.0.0' } }),
      ...member('b', { dependencies: { host: '1.0.1', tester: '1.0.0' } }),
      ...member('cfg', { peerDependencies: { lang: '^1' } }),
      ...member('ui', { peerDependencies: { gift: '>=1' } }),
      ...member('w1', { dependencies: { ui: local(layout), cfg: local(layout) } }),
      ...member('w2', { dependencies: { ui: local(layout) } }),
      ...member('lib', { peerDependencies: { motor: '^2' }, devDependencies: { motor: '2.0.0' } }),
      ...member('app', { dependencies: { lib: local(layout), motor: '1.0.0' } }),
      ...member('bare', { dependencies: { lib: local(layout) } }),
      ...member('drift', { peerDependencies: { css: '^8.5' }, devDependencies: { css: '8.4.0' } }),
    },
  }),

  'workspaces, peers not installed': (layout) => ({
    ...SCENARIOS.workspaces(layout),
    pnpmWorkspace: { autoInstallPeers: false },
  }),

  'root against own copy': () => ({
    root: { dependencies: { host: '1.0.0', lang: '2.0.0' } },
    members: {
      ...member('lib', {
        peerDependencies: { host: '^2', lang: '^2' },
        devDependencies: { host: '2.0.0', lang: '1.0.0' },
      }),
      ...member('app', { dependencies: { lib: 'workspace:*' } }),
    },
  }),

  protocols: (layout) => {
    const catalog = { host: '^2' }
    return {
      root: layout.manager === 'bun' ? { catalog } : {},
      pnpmWorkspace: { catalog },
      yarnrc: { catalog },
      members: {
        ...member('b', { version: '2.0.0' }),
        ...member('caret', { peerDependencies: { b: 'workspace:^' } }),
        ...member('tilde', { peerDependencies: { b: 'workspace:~' } }),
        ...member('lib', { peerDependencies: { host: 'catalog:' } }),
        ...member('good', {
          dependencies: {
            lib: 'workspace:*',
            host: 'catalog:',
            caret: 'workspace:*',
            tilde: 'workspace:*',
            b: 'workspace:*',
          },
        }),
        ...member('bad', { dependencies: { lib: 'workspace:*', host: '1.0.0' } }),
      },
    }
  },

  link: ({ manager }) => ({
    root: {
      dependencies: {
        host: '1.0.0',
        addon: `${{ pnpm: 'link', yarn: 'portal', 'yarn-classic': 'link' }[manager] ?? 'file'}:../addon`,
        copied: 'file:./vendor/copied',
      },
    },
    files: {
      '../addon/package.json': {
        name: 'addon',
        version: '1.0.0',
        peerDependencies: { host: '^2' },
        devDependencies: { host: '2.0.0' },
      },
      '../addon/node_modules/host/package.json': { name: 'host', version: '2.0.0' },
      'vendor/copied/package.json': { name: 'copied', version: '1.0.0', peerDependencies: { host: '^2' } },
    },
  }),

  overrides: (layout) => ({
    root: {
      dependencies: { ...at1('old tester helper'), host: '2.0.0', lang: '2.0.0' },
      ...{
        npm: { overrides: { old: { host: '$host' }, lang: '2.0.0' } },
        bun: { overrides: { old: { host: '2.0.0' }, lang: '2.0.0' } },
        pnpm: isOld(layout) && { pnpm: { overrides: { 'old>host': '2.0.0', lang: '2.0.0' } } },
        yarn: { resolutions: { 'old/host': '2.0.0', lang: '2.0.0' } },
        'yarn-classic': { resolutions: { lang: '2.0.0' } },
      }[layout.manager],
    },
    pnpmWorkspace: { overrides: { 'old>host': '2.0.0', lang: '2.0.0' } },
  }),

  extensions: (layout) => {
    const packageExtensions = {
      'plain@*': { peerDependencies: { host: '^1' } },
      'old@*': { peerDependencies: { host: '^2' } },
      'wrap@*': { dependencies: { host: '1.0.0' } },
      'lonely@*': { peerDependenciesMeta: { unasked: { optional: true } } },
    }
    const { root, pnpmWorkspace } = pnpmSettings(layout, { packageExtensions })
    const dependencies = { ...at1('plain old wrap lonely'), host: '2.0.0' }
    return { root: { ...root, dependencies }, pnpmWorkspace, yarnrc: { packageExtensions } }
  },

  'grouped settings': () => ({
    root: { dependencies: { ...at1('old tester plug'), host: 'catalog:' } },
    pnpmWorkspace: {
      overrides: { unused: 'ignore', rules: { 'old>host:peer': '^2', 'test*>ho*:peer': '^2', 'plug>host:prod': '^2' } },
      catalog: { entries: { host: '2.0.0' } },
    },
  }),

  'peer rules': (layout) => {
    const peerDependencyRules = {
      allowAny: ['la*'],
      allowedVersions: { 'old@1>host': '2' },
      ignoreMissing: ['unasked'],
    }
    const { root, pnpmWorkspace } = pnpmSettings(layout, {
      peerDependencyRules,
      ...(!isOld(layout) && { autoInstallPeers: false }),
    })
    const dependencies = {
      ...at1('old tester helper lonely leaf'),
      'react-color': '2.19.0',
      host: '2.0.0',
      lang: '2.0.0',
    }
    return { root: { ...root, dependencies }, pnpmWorkspace, files: { '.npmrc': 'auto-install-peers=false\n' } }
  },
}

/** The files of a scenario's project, which lies in `app`. */
function filesOf({ root, members, files, pnpmWorkspace, yarnrc }, layout) {
  const { manager, packageManager } = layout
  const patterns = members && ['packages/*']
  const workspaces = manager === 'pnpm' ? undefined : patterns
  const all = {
    'package.json': { name: 'root', version: '1.0.0', private: true, packageManager, workspaces, ...root },
    ...(manager === 'pnpm' && { 'pnpm-workspace.yaml': { packages: patterns ?? ['.'], ...pnpmWorkspace } }),
    ...(manager === 'yarn' && { '.yarnrc.yml': { ...layout.yarnrc, ...yarnrc } }),
    ...layout.files,
    ...members,
    ...files,
  }
  return Object.fromEntries(Object.entries(all).map(([file, content]) => [`app/${file}`, content]))
}

module.exports = { SCENARIOS, filesOf }
