/** What both command lines share: how they end. */
import { type Command, CommanderError } from 'commander';
import { EXIT, say } from '../report/say';

const NO_ADDRESS_SPACE =
  'Nothing was scored: the sandbox could not reserve its address space, which is tens of GiB although little is used. If `ulimit -v` is set, lift it, and limit resident memory instead.';

function exitCodeFor(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.ok : EXIT.usage;
  const { name, message, stack } = error as Error;
  if (/Cannot allocate Wasm memory|WebAssembly.*could not allocate/.test(message)) {
    say(NO_ADDRESS_SPACE, process.stderr);
    return EXIT.fault;
  }
  const isExpected = name === 'UsageError' || name === 'GraderFault';
  say(
    isExpected ? message : `kmemlab itself failed, and nothing was scored. Please report this:\n${stack}`,
    process.stderr,
  );
  return name === 'UsageError' ? EXIT.usage : EXIT.fault;
}

/** `program` must have had `exitOverride()` called before its commands were added. */
export function runCli(program: Command): void {
  // A reader that goes away, as `head` does, is no failure.
  process.stdout.on('error', () => undefined);
  process.on('uncaughtException', (error) => process.exit(exitCodeFor(error)));
  program.parseAsync().catch((error: unknown) => (process.exitCode = exitCodeFor(error)));
}
