#!/usr/bin/env node
require('./load.cjs');
require('../cli/kmemlab.ts');
