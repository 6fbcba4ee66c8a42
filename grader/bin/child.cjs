// Starts a child process or a thread whose code is TypeScript. The last argument is its file.
require('./load.cjs');
require(process.argv.at(-1));
