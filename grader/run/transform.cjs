// ts-jest, loaded only for a file that neither the build nor Jest's cache has compiled: it brings the whole compiler with it.
const { createHash } = require('node:crypto');
const { existsSync, readFileSync } = require('node:fs');
const { join } = require('node:path');

const tsconfig = {
  target: 'es2022',
  module: 'commonjs',
  moduleResolution: 'bundler',
  isolatedModules: true,
  esModuleInterop: true,
};
const versions = ['ts-jest', 'typescript'].map((name) => require(`${name}/package.json`).version);
const hashOf = (text) => createHash('sha256').update(text).digest('hex');
let tsJest;

/** The build keeps each of our suites under the hash of its text, so an edited one is compiled like any other file. */
const builtName = (source) => `${hashOf(source.replaceAll('\r\n', '\n')).slice(0, 16)}.js`;

module.exports = {
  builtName,
  getCacheKey: (source, path, { instrument }) =>
    hashOf(JSON.stringify([source, path, instrument, versions, tsconfig])),
  process(source, path, options) {
    const built = ['public', 'hidden']
      .map((kind) => join(__dirname, '..', '..', 'dist', 'suites', kind, builtName(source)))
      .find(existsSync);
    if (built) return { code: readFileSync(built, 'utf8') };
    tsJest ??= require('ts-jest').default.createTransformer({ tsconfig, diagnostics: false });
    return tsJest.process(source, path, options);
  },
};
