import { CommanderError } from 'commander';
import { EXIT_CODES, reportError } from './error-handling';
import { outputClosed } from './output/terminal';
import { createProgram } from './program';

// A closed pipe, as after `| head`, is not an error. Stop printing, but let the command finish its work.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') process.exit(reportError(error));
  outputClosed.abort();
});

createProgram()
  .parseAsync()
  .catch((error: unknown) => {
    if (!(error instanceof CommanderError)) process.exitCode = reportError(error);
    else if (error.exitCode !== 0) process.exitCode = EXIT_CODES.badInput;
  });
