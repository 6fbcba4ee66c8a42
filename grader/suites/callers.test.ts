import { exercise } from 'kmemlab/testing';

const callers = exercise('callers');

for (const part of ['atomic', 'reclaim', 'devices', 'table', 'user', 'setup'])
  callers.check(`${part}-everywhere`, (random) => callers.explore(random));
