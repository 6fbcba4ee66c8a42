#!/usr/bin/env node
// The `kmemlab` command is grader/cli/kmemlab.ts, built. A clone has the build's tools, and builds it first if need be.
const ensure = require('node:path').join(__dirname, '..', '..', 'tools', 'build', 'ensure.cjs');
if (require('node:fs').existsSync(ensure)) require(ensure)();
require('../../dist/kmemlab.cjs');
