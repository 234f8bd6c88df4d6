#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { type Invocation, parseArguments, UsageError } from './arguments.js';
import { explainCommand } from './explain-command.js';
import { HELP } from './help.js';
import { Faults } from './inputs.js';
import { joinCommand } from './join-command.js';
import { ClosedPipe, Output } from './output.js';
import { serveCommand } from './serve-command.js';
import { say } from './terminal.js';

const COMMANDS = new Map<string | undefined, (invocation: Invocation) => Promise<void>>([
  ['join', joinCommand],
  ['explain', explainCommand],
  ['serve', serveCommand],
]);

function print(text: string): Promise<void> {
  const output = new Output(undefined);
  output.write(text);
  return output.finish();
}

function run(args: string[]): Promise<void> {
  const invocation = parseArguments(args);
  const { command, flags } = invocation;
  if (flags.help || command === 'help') return print(HELP);
  if (flags.version) {
    return print(
      `${JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')).version}\n`,
    );
  }
  const action = COMMANDS.get(command);
  if (!action)
    throw new UsageError(`${command ? `unknown command "${command}"` : 'no command'}: use join or explain`);
  return action(invocation);
}

function report(error: unknown): void {
  const lines =
    error instanceof Faults ? error.lines : [error instanceof Error ? error.message : String(error)];
  for (const line of lines) say(`resieve: ${line}`);
  if (error instanceof UsageError) say('Run "resieve --help" for the options and some examples.');
}

try {
  await run(process.argv.slice(2));
} catch (error) {
  const quiet = error instanceof ClosedPipe;
  if (!quiet) report(error);
  // A read of standard input may still be waiting, and would keep the process alive.
  process.stderr.write('', () => process.exit(quiet ? 0 : 2));
}
