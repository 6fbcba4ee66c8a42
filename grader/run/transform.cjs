// ts-jest, loaded only when a file is not in Jest's cache: it brings the whole compiler with it.
const { createHash } = require('node:crypto');

const tsconfig = {
  target: 'es2022',
  module: 'commonjs',
  moduleResolution: 'bundler',
  isolatedModules: true,
  esModuleInterop: true,
};
const versions = ['ts-jest', 'typescript'].map((name) => require(`${name}/package.json`).version);
let tsJest;

module.exports = {
  getCacheKey: (source, path, { instrument }) =>
    createHash('sha256')
      .update(JSON.stringify([source, path, instrument, versions, tsconfig]))
      .digest('hex'),
  process(source, path, options) {
    tsJest ??= require('ts-jest').default.createTransformer({ tsconfig, diagnostics: false });
    return tsJest.process(source, path, options);
  },
};
