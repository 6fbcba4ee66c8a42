/** What makes a student's repository an npm project: the kit as one vendored package, a package.json and a lockfile. */
import { createHash } from 'node:crypto';
import { decodeText } from '../files/decode';
import { merged, under, type Files } from '../files/file-map';
import { asJson } from '../files/write';
import { FOR_STUDENTS, manifestOfCopy, shippedFiles } from './kit-copy';
import { lockfileFor, type Project } from './lockfile';
import { tarball } from './tarball';

const COMMANDS = ['watch', 'hint', 'replay', 'debug', 'submit', 'boot', 'quiz'];

export function studentProject(): { files: Files; project: Project } {
  const kit = manifestOfCopy();
  const code = shippedFiles(...FOR_STUDENTS);
  const id = [...code].reduce(
    (hash, [path, content]) => hash.update(path).update(content),
    createHash('sha256').update(asJson(kit)),
  );
  // Another kit has another name, so that neither npm nor a student's own lockfile can mistake the two.
  const vendored = `vendor/kmemlab-${id.digest('hex').slice(0, 12)}.tgz`;
  const packed = tarball(under('package', merged(code, [['package.json', asJson({ ...kit, vendored })]])));
  const { version, license, engines, dependencies } = kit;
  const project = {
    name: 'kmemlab-work',
    private: true,
    type: 'commonjs',
    version,
    engines,
    scripts: {
      pretest: 'node grader/bin/kit.cjs',
      test: 'jest',
      ...Object.fromEntries(COMMANDS.map((name) => [name, `node lab ${name}`])),
    },
    dependencies: { jest: dependencies.jest, kmemlab: `file:${vendored}` },
  };
  const integrity = `sha512-${createHash('sha512').update(packed).digest('base64')}`;
  const locked = { version, resolved: `file:${vendored}`, integrity, license, dependencies, engines };
  const files = merged([
    [vendored, packed],
    ['package.json', asJson(project)],
    ['package-lock.json', lockfileFor(project, { 'node_modules/kmemlab': locked })],
  ]);
  return { files, project };
}

/** A package.json that someone has edited, with our package in it and all else as it was. Undefined if it cannot be read. */
export function withOurPackage(edited: Buffer, ours: Project): string | undefined {
  try {
    const theirs = JSON.parse(decodeText(edited)) as Partial<Project>;
    const scripts = { ...(ours.scripts as object), ...(theirs.scripts as object) };
    return asJson({ ...theirs, scripts, dependencies: { ...theirs.dependencies, ...ours.dependencies } });
  } catch {
    return undefined;
  }
}
