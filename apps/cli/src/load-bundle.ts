import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Script } from 'node:vm';

const BUNDLE = join(__dirname, 'cli.bundle.js');
const COMPILED = join(__dirname, 'cli.bundle.cache');

type ModuleFunction = (
  exports: object,
  require: NodeJS.Require,
  filename: string,
  dirname: string,
) => void;

/**
 * Runs the bundled command from the bytecode that the build saved, which spares a third of a question's time.
 * V8 ignores the bytecode of another version of Node, and then compiles as usual.
 */
export function runBundle(): void {
  // Only the build sets this.
  const isSaving = process.env.WHOCOULD_SAVE_BYTECODE === '1';
  const script = new Script(readFileSync(BUNDLE, 'latin1'), {
    filename: BUNDLE,
    cachedData: isSaving ? undefined : readCompiled(),
  });
  if (isSaving) process.on('exit', () => writeFileSync(COMPILED, script.createCachedData()));
  (script.runInThisContext() as ModuleFunction)({}, createRequire(BUNDLE), BUNDLE, __dirname);
}

function readCompiled(): Buffer | undefined {
  try {
    return readFileSync(COMPILED);
  } catch {
    return undefined;
  }
}
