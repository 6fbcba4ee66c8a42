// The commands of a student's repository: npm run watch, hint, replay, debug, submit and boot.
require('./load.cjs');
require('../cli/student.ts');
