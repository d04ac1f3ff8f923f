// Writes the dashboard's types from the OpenAPI document of the built server. With --check it only compares.
import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import openapiTypes, { astToString } from 'openapi-typescript';
import api from '../dist/apps/api/src/index.js';
import settings from '../dist/libs/config/src/index.js';

const TARGET = new URL('../apps/dashboard/src/api/schema.d.ts', import.meta.url);

const data = fs.mkdtempSync(join(tmpdir(), 'whocould-'));
const adminKey = randomUUID();
const server = await api.startServer(
  settings.readSettings({ data, adminKey, port: '0', logLevel: 'silent' }, {}),
);
const response = await fetch(`${server.url}/openapi.json`, {
  headers: { authorization: `Bearer ${adminKey}` },
});
const { components, ...document } = await response.json();
await server.close();
fs.rmSync(data, { recursive: true });

// The page only reads, so it needs the answers and not the routes or the events.
const schemas = Object.fromEntries(
  Object.entries(components.schemas).filter(([name]) =>
    /Answer$|^(Problem|Tenants|Runs|Retracted)$/.test(name),
  ),
);
const types = `// Generated from the OpenAPI document by \`npm run api-types\`.\n${astToString(await openapiTypes({ ...document, paths: {}, components: { schemas } }, { emptyObjectsUnknown: true }))}`;

if (!process.argv.includes('--check')) fs.writeFileSync(TARGET, types);
else if (fs.readFileSync(TARGET, 'utf8') !== types)
  throw new Error("The dashboard's types are out of date. Run `npm run api-types`.");
