import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

const MAIN = fileURLToPath(new URL('../../dist/apps/cli/src/main.js', import.meta.url));
const REPORT_PEAK = `data:text/javascript,process.on('exit', () => console.error('peak', process.resourceUsage().maxRSS))`;
export const KEY = 'a-key-for-the-benchmark';

/** Starts the built command. `ended` gives its seconds, its peak memory and the lines that it printed. */
export function start(data, ...args) {
  const began = performance.now();
  const env = { WHOCOULD_DATA: data, WHOCOULD_ADMIN_KEY: KEY, WHOCOULD_LOG_LEVEL: 'error' };
  const child = spawn(process.execPath, ['--import', REPORT_PEAK, MAIN, ...args], { env });
  let [errors, lines] = ['', 0];
  child.stderr.on('data', (text) => (errors += text));
  child.stdout.on('data', (bytes) => (lines += String(bytes).split('\n').length - 1));
  const ended = once(child, 'close').then(([code]) => {
    if (code !== 0) throw new Error(`${args[0]} failed: ${errors}`);
    const peak = Math.max(...[...errors.matchAll(/peak (\d+)/g)].map(([, kibibytes]) => kibibytes));
    return {
      seconds: (performance.now() - began) / 1000,
      mebibytes: Math.round(peak / 1024),
      lines,
    };
  });
  return { child, ended };
}
