/** What a suite builds scenarios with, and the scenario that its words come to. */
import { awkwardMachine } from '../machine/awkward';
import { machineWith, profile } from '../machine/profiles';
import { recordedWorkload } from '../recordings/workload';
import { exerciseNamed } from '../referee/registry';
import type { Scenario } from '../scenario/scenario';
import { Script } from '../scenario/script';
import { checkCall, parseCalls } from '../scenario/syntax';
import type { Bridge, Growth, Setup } from './bridge';

export const TOOLS: Bridge['tools'] = {
  awkwardMachine,
  machineWith,
  profile,
  recordedWorkload,
  script: () => new Script(),
};

const smallerOf = (exercise: string, { smaller, middle, lastCalls }: Growth): Scenario =>
  middle ? scenarioOf(exercise, middle, { smaller, lastCalls }) : scenarioOf(exercise, smaller);

export function scenarioOf(exercise: string, { machine, calls }: Setup, growth?: Growth): Scenario {
  const { operations } = exerciseNamed(exercise);
  if (typeof calls !== 'string') for (const call of calls.calls) checkCall(call, operations);
  return {
    exercise,
    // Through JSON, so that the machine is what a replay token would hold, and belongs to this realm.
    machine: JSON.parse(JSON.stringify(machine)) as typeof machine,
    calls: typeof calls === 'string' ? parseCalls(calls, operations) : calls.calls,
    ...(growth && { growth: { smaller: smallerOf(exercise, growth), lastCalls: growth.lastCalls } }),
  };
}
