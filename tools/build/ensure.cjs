// Makes a clone ready to run: installs its packages if any is missing, and builds `dist` if any source has changed.
const { spawnSync } = require('node:child_process');
const { createHash } = require('node:crypto');
const { existsSync, readdirSync, readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');

const ROOT = join(__dirname, '..', '..');
const SOURCES = ['exercises', 'harness', 'grader', 'workbench', 'templates', 'tools/build'];
const STAMP = join(ROOT, 'dist', '.sources');

function filesIn(folder) {
  return readdirSync(join(ROOT, folder), { withFileTypes: true }).flatMap((item) => {
    const path = `${folder}/${item.name}`;
    return item.isDirectory() ? filesIn(path) : path;
  });
}

/** By content, because a checkout or a copy changes every time. Recordings are read where they lie, and not built. */
function fingerprint() {
  const hash = createHash('sha256');
  for (const path of ['package.json', 'package-lock.json', ...SOURCES.flatMap(filesIn).sort()])
    if (!/\/(recordings\/.*|fixtures)\//.test(path)) hash.update(path).update(readFileSync(join(ROOT, path)));
  return hash.digest('hex');
}

/** Nothing goes to standard output, which belongs to the command that was asked for. */
function run(command, args, options) {
  const { status } = spawnSync(command, args, { cwd: ROOT, stdio: ['ignore', 2, 2], ...options });
  if (status !== 0) process.exit(status === 2 ? 2 : 3);
}

function ensure() {
  const sources = fingerprint();
  const { dependencies, devDependencies } = require(join(ROOT, 'package.json'));
  const isInstalled = (name) => existsSync(join(ROOT, 'node_modules', name, 'package.json'));
  const isBuilt = existsSync(STAMP) && readFileSync(STAMP, 'utf8') === sources;
  if (!Object.keys({ ...dependencies, ...devDependencies }).every(isInstalled)) {
    console.error('Installing what kmemlab needs...');
    // This can run inside `npm pack` or `npm install --global`, whose settings it would inherit.
    const own = '--include=dev --global=false --dry-run=false --ignore-scripts --no-audit --no-fund';
    // Windows starts npm only through a shell.
    run(`npm ci ${own}`, [], { shell: true });
  }
  if (isBuilt) return;
  console.error('Building kmemlab...');
  run(process.execPath, ['--require', 'tsx/cjs', join(__dirname, 'main.ts')]);
  writeFileSync(STAMP, sources);
}

module.exports = ensure;
if (require.main === module) ensure();
