#!/usr/bin/env node
// The command `resieve`.
import { VERSION } from '../common/version.js';
import { type Invocation, parseArguments, refuse, UsageError } from './arguments.js';
import { helpText } from './help.js';
import { ClosedPipe, Output } from './output/output.js';
import { Faults, inFlags } from './patterns.js';
import { ending, say, warn } from './terminal.js';

/** Each is loaded only when it is run. */
const COMMANDS: Readonly<Record<string, (invocation: Invocation) => Promise<void>>> = {
  join: async (invocation) => (await import('./commands/join.js')).joinCommand(invocation),
  replace: async (invocation) => (await import('./commands/replace.js')).replaceCommand(invocation),
  compile: async (invocation) => (await import('./commands/compile.js')).compileCommand(invocation),
  explain: async (invocation) => (await import('./commands/explain.js')).explainCommand(invocation),
  serve: async () => (await import('./commands/serve.js')).serveCommand(),
};

const MAX_HELP_WIDTH = 100;

/** By then the compiler's threads are idle. */
const LAST_WAIT_MS = 200;

function run(args: string[]): Promise<void> {
  const invocation = parseArguments(args, Object.keys(COMMANDS));
  const { command, flags, overruled } = invocation;
  if (flags.help || command === 'help')
    return new Output().write(helpText(Math.min(process.stdout.columns || 80, MAX_HELP_WIDTH)));
  if (flags.version) return new Output().write(`${VERSION}\n`);
  if (command === undefined || !Object.hasOwn(COMMANDS, command))
    throw new UsageError(
      `${command ? `unknown command "${command}"` : 'no command'}: use join, replace, compile or explain`,
    );
  if (command !== 'explain') refuse(flags, ['why'], 'goes with explain');
  for (const name of overruled) warn(`--${name} is given more than once, and only the last counts`);
  return COMMANDS[command](invocation);
}

function report(error: unknown): void {
  const lines =
    error instanceof Faults ? error.lines : [inFlags(error instanceof Error ? error.message : String(error))];
  for (const line of lines) say(`resieve: ${line}`);
  if (error instanceof UsageError) say('Run "resieve --help" for the options and some examples.');
}

// The results and the status do not depend on whether the messages can be written.
process.stderr.on('error', () => {});
try {
  await run(process.argv.slice(2));
} catch (error) {
  if (!(error instanceof ClosedPipe)) {
    report(error);
    process.exitCode = 2;
  }
}
const status = process.exitCode ?? 0;
process.on('exit', () => {
  process.exitCode = status;
});
ending.abort();
// The process should now end by itself. On Node 24, `process.exit` can wait for ever for a thread of V8's compiler
// that is itself waiting for the garbage collector, so it is the last resort.
process.stderr.write('', () => setTimeout(() => process.exit(), LAST_WAIT_MS).unref());
