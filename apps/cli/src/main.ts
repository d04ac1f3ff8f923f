#!/usr/bin/env node
import { CommanderError } from 'commander';
import { EXIT, report } from './failures';
import { createProgram } from './program';

// A reader such as `head` that has seen enough is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  process.exit(error.code === 'EPIPE' ? 0 : report(error));
});

createProgram()
  .parseAsync()
  .catch((error: unknown) => {
    if (!(error instanceof CommanderError)) process.exitCode = report(error);
    else if (error.exitCode !== 0) process.exitCode = EXIT.badInput;
  });
