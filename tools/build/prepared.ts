/** The modules named `#prepared/...`: all that would otherwise be found, read or compiled at every start. */
import { Ajv } from 'ajv';
import standaloneCode from 'ajv/dist/standalone';
import { buildSync } from 'esbuild';
import Handlebars from 'handlebars';
import courseSchema from '../../grader/course/course.schema.json';
import { digest } from '../../grader/files/digest';
import type { Files } from '../../grader/files/file-map';
import { fingerprintOfFiles, isProductCode, kitFiles, readKitFile } from '../../grader/files/kit';
import { KIT_ROOT } from '../../grader/files/roots';
import { validator } from '../../grader/files/validate';
import mistakesSchema from '../../grader/verify/mistakes.schema.json';
import type { Manifest } from '../../harness/catalog/catalog';
import manifestSchema from '../../harness/catalog/manifest.schema.json';
import { UsageError } from '../../harness/usage-error';
import { mapStyle, pageStyle } from './styles';
import { textOf } from './text';

const ajv = new Ajv({ allErrors: true, verbose: true, code: { source: true } });

const exporting = (values: object): string =>
  Object.entries(values)
    .map(([name, value]) => `exports.${name} = ${JSON.stringify(value)};\n`)
    .join('');

/** The files under a folder that match, each after what the pattern captures of its path. */
const matching = (folder: string, pattern: RegExp): [name: string, path: string][] =>
  kitFiles(folder).flatMap(
    (path) =>
      pattern
        .exec(path)
        ?.slice(1, 2)
        .map((name): [string, string] => [name, path]) ?? [],
  );

function jsonIn(path: string): unknown {
  try {
    return JSON.parse(readKitFile(path).replace(/^\uFEFF/, ''));
  } catch (error) {
    throw new UsageError(`${path} cannot be read: ${(error as Error).message}`);
  }
}

function manifests(): Manifest[] {
  const validate = validator<Omit<Manifest, 'id'>>(ajv.compile(manifestSchema));
  const all = matching('exercises', /^exercises\/([^/]+)\/manifest\.json$/).map(([id, path]) => {
    const manifest = { ...validate(jsonIn(path), path), id };
    const ids = manifest.parts.flatMap((part) => part.checks.map((check) => check.id));
    const repeated = ids.find((each, i) => ids.indexOf(each) !== i);
    if (repeated) throw new UsageError(`${path} declares the check "${repeated}" twice.`);
    return manifest;
  });
  return all.sort((a, b) => a.position - b.position);
}

/** Each is loaded when it is first asked for. */
function referees(): string {
  const loaders = matching('harness/referees', /referees\/([a-z][a-z0-9]*)\/index\.ts$/).map(
    ([id, path]) => `  ${id}: () => (loaded.${id} ??= require('../../${path}').exercise),\n`,
  );
  return `const loaded = {};\nexports.referees = {\n${loaders.join('')}};\n`;
}

function guest(): string {
  const [map, script] = buildSync({
    absWorkingDir: KIT_ROOT,
    entryPoints: ['harness/sandbox/guest.ts'],
    outfile: 'guest.js',
    bundle: true,
    format: 'iife',
    globalName: 'guest',
    target: 'es2022',
    // Step counts must not depend on where the kit is built, so no path may reach the script.
    minifyWhitespace: true,
    tsconfigRaw: '{}',
    banner: { js: '"use strict";' },
    sourcemap: 'external',
    sourcesContent: false,
    write: false,
  }).outputFiles;
  return exporting({ guestScript: script.text, guestSourceMap: map.text });
}

const inlineScript = (entry: string): string =>
  buildSync({
    absWorkingDir: KIT_ROOT,
    entryPoints: [entry],
    bundle: true,
    minify: true,
    target: 'es2022',
    write: false,
  }).outputFiles[0].text;

function templates(): string {
  const compiled = matching('templates', /^templates\/(.*)\.hbs$/).map(([name, path]) => {
    const options = { noEscape: !name.startsWith('pages/'), preventIndent: true };
    return `${JSON.stringify(name)}: ${String(Handlebars.precompile(textOf(path), options))},\n`;
  });
  return `exports.templates = {\n${compiled.join('')}};\n${exporting({ pageStyle: pageStyle(), pageScript: inlineScript('grader/report/script/main.ts') })}`;
}

function fingerprints(): string {
  const codeIn = (...paths: string[]): string => fingerprintOfFiles(kitFiles(...paths).filter(isProductCode));
  const versionOf = (name: string): unknown =>
    Reflect.get(jsonIn(`node_modules/${name}/package.json`) as object, 'version');
  return exporting({
    checking: digest(
      codeIn('harness', 'grader/run', 'tools/build'),
      ['esbuild', 'quickjs-wasi'].map(versionOf),
    ),
    reporting: codeIn('grader/class', 'grader/report', 'grader/score', 'templates/pages'),
  });
}

export function preparedModules(): Files {
  const byName = <T>(files: [string, string][], read: (path: string) => T): Record<string, T> =>
    Object.fromEntries(files.map(([name, path]) => [name, read(path)]));
  ajv.addSchema(courseSchema, 'course').addSchema(mistakesSchema, 'mistakes');
  const modules = {
    manifests: exporting({ manifests: manifests() }),
    starters: exporting({ starters: byName(matching('exercises', /^exercises\/([^/]+)\/\1\.ts$/), textOf) }),
    profiles: exporting({ profiles: byName(matching('harness/machine/profiles', /([^/]+)\.json$/), jsonIn) }),
    referees: referees(),
    guest: guest(),
    validators: standaloneCode(ajv, { course: 'course', mistakes: 'mistakes' }),
    templates: templates(),
    map: exporting({
      mapScript: inlineScript('workbench/map/page-script.ts'),
      mapStyle: mapStyle(),
    }),
    fingerprints: fingerprints(),
  };
  return new Map(Object.entries(modules).map(([name, code]) => [`${name}.cjs`, code]));
}
