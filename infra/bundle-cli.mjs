// Joins the compiled command and the libraries that it always loads into one file, which starts faster.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, relative, resolve } from 'node:path';
import { build } from 'esbuild';

const FOLDER = resolve('dist/apps/cli/src');

/** Packages that are native, or that load only on demand. They stay in node_modules. */
const EXTERNAL = [
  '@photostructure/sqlite',
  '@eventstore/db-client',
  '@nestjs/microservices',
  '@nestjs/platform-express',
  '@nestjs/websockets',
  'chardet',
  'iconv-lite',
  'jose',
  'pg',
  'standardwebhooks',
  'yaml',
];

/** A bundled file still finds its data files and its threads beside its own place in dist. */
const keepPaths = {
  name: 'keep-paths',
  setup(bundler) {
    bundler.onResolve({ filter: /\/(run-server|demo\/tour)$/ }, ({ path, resolveDir }) => ({
      path: `./${relative(FOLDER, join(resolveDir, path))}`,
      external: true,
    }));
    bundler.onLoad({ filter: /\.js$/ }, ({ path }) => {
      if (!path.startsWith(resolve('dist'))) return undefined;
      const folder = `(__dirname + ${JSON.stringify(`/${relative(FOLDER, dirname(path))}`)})`;
      const contents = readFileSync(path, 'utf8')
        .replaceAll('__dirname', folder)
        .replaceAll("require.resolve('./", `require.resolve(${folder} + '/`);
      return { contents };
    });
  },
};

/** class-validator loads this for a decorator that the project does not use. It would be a tenth of the bundle. */
const loadOnUse = {
  name: 'load-on-use',
  setup(bundler) {
    bundler.onResolve({ filter: /^libphonenumber-js/ }, ({ path, namespace }) =>
      namespace === 'lazy' ? { path, external: true } : { path, namespace: 'lazy' },
    );
    bundler.onLoad({ filter: /./, namespace: 'lazy' }, ({ path }) => ({
      contents: `module.exports = new Proxy({}, { get: (_, name) => require(${JSON.stringify(path)})[name] });`,
    }));
  },
};

const { metafile, outputFiles } = await build({
  entryPoints: [join(FOLDER, 'cli.js')],
  outfile: join(FOLDER, 'cli.bundle.js'),
  bundle: true,
  platform: 'node',
  external: EXTERNAL,
  plugins: [keepPaths, loadOnUse],
  minifyWhitespace: true,
  lineLimit: 200,
  metafile: true,
  write: false,
  banner: { js: '(function (exports, require, __filename, __dirname) {' },
  footer: { js: '})' },
  logLevel: 'warning',
});

// esbuild leaves regular expressions as they are. A file that is all ASCII loads twice as fast.
const [{ path, text }] = outputFiles;
const escape = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
if (/(?<!\\)(\\\\)*\\[\x80-\uffff]/.test(text))
  throw new Error('The bundle has a backslash before a character that is not ASCII.');
writeFileSync(path, text.replace(/[\x80-\uffff]/g, escape));

const packages = new Set(
  Object.keys(metafile.inputs).flatMap(
    (path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? [],
  ),
);
const notices = [...packages].sort().map((folder) => {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
  return `${name} ${version} (${license})\n\n${file ? readFileSync(join(folder, file), 'utf8') : ''}`;
});
writeFileSync(join(FOLDER, 'cli.bundle.licences.txt'), notices.join('\n\n'));

// The bytecode holds only the functions that have run, so it is saved after a real question.
rmSync(join(FOLDER, 'cli.bundle.cache'), { force: true });
const data = mkdtempSync(join(tmpdir(), 'whocould-build-'));
const run = (env, ...args) =>
  execFileSync(process.execPath, [join(FOLDER, 'main.js'), ...args, '--data', data], {
    env,
    stdio: 'pipe',
  });
try {
  run({}, 'import', 'docs/examples/events.ndjson');
  const question = ['--user', 'cleo', '--space', 'finance', '--action', 'app.open'];
  run({ WHOCOULD_SAVE_BYTECODE: '1' }, 'why', ...question);
} finally {
  rmSync(data, { recursive: true });
}
