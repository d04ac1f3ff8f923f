#!/usr/bin/env node
import { CommanderError } from 'commander';
import { EXIT, report } from './failures';
import { outputClosed } from './output/terminal';
import { createProgram } from './program';

// A reader such as `head` that has seen enough is no failure, and no reason to leave work undone.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') process.exit(report(error));
  outputClosed.abort();
});

createProgram()
  .parseAsync()
  .catch((error: unknown) => {
    if (!(error instanceof CommanderError)) process.exitCode = report(error);
    else if (error.exitCode !== 0) process.exitCode = EXIT.badInput;
  });
