// Lets `require` load the kit's TypeScript, so that it needs no build step.
const { join } = require('node:path');

// tsx would otherwise obey the tsconfig.json of the working folder, which may be a student's.
process.env.TSX_TSCONFIG_PATH = join(__dirname, 'tsconfig.json');
require('tsx/cjs');
