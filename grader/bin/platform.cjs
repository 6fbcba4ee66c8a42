// What the entry point of a bundle runs: node platform.cjs PLATFORM FOLDER
require('./load.cjs');
require('../cli/platform.ts');
