// `npm start` grades the sample submission, and `npm start -- PATH` grades that.
const { join, resolve } = require('node:path');

const [first, ...rest] = process.argv.slice(2);
const hasPath = first !== undefined && !first.startsWith('-');
// npm has moved to the root of the package, but the path was typed where the user stands.
const path = hasPath
  ? resolve(process.env.INIT_CWD ?? '.', first)
  : join(__dirname, '..', '..', 'samples', 'submission');
process.argv.splice(2, Infinity, 'grade', path, ...(hasPath ? rest : process.argv.slice(2)));
require('../bin/kmemlab.cjs');
