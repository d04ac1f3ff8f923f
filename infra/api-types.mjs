// Writes the client's types from the OpenAPI document of the built server. With --check it only compares.
import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import openapiTypes, { astToString } from 'openapi-typescript';
import api from '../dist/apps/api/src/index.js';
import settings from '../dist/libs/config/src/index.js';

const TARGET = new URL('../libs/client/src/schema.ts', import.meta.url);

async function fetchDocument() {
  const data = fs.mkdtempSync(join(tmpdir(), 'whocould-'));
  const adminKey = randomUUID();
  const server = await api.startServer(
    settings.readSettings({ data, adminKey, port: '0', logLevel: 'silent' }, {}),
  );
  const response = await fetch(`${server.url}/openapi.json`, {
    headers: { authorization: `Bearer ${adminKey}` },
  });
  const document = await response.json();
  await server.close();
  fs.rmSync(data, { recursive: true });
  return document;
}

function objectOf(entries, required = entries.map(([name]) => name)) {
  return { type: 'object', properties: Object.fromEntries(entries), required };
}

function parametersOf({ parameters }) {
  const query = parameters.filter((parameter) => parameter.in === 'query');
  return objectOf(
    query.map(({ name, schema, description }) => [name, { ...schema, description }]),
    query.filter(({ required }) => required).map(({ name }) => name),
  );
}

const answerOf = ({ responses }) => responses[200]?.content?.['application/json']?.schema;

/** Says which of the client's tables a route belongs in, and under which name. */
function placeOf(path, method, operation) {
  const route = method === 'get' ? /^\/v1\/tenants\/\{tenant\}\/(.+)/.exec(path)?.[1] : undefined;
  const answer = answerOf(operation)?.$ref;
  if (route && answer?.endsWith('Answer')) return ['Questions', route];
  if (route?.startsWith('packs/')) return ['Packs', route.slice('packs/'.length)];
  if (route?.startsWith('reports/') && answer?.endsWith('/Report'))
    return ['Reports', route.slice('reports/'.length)];
  return ['Operations', operation.operationId];
}

/** The routes as four small tables, which are far shorter than the types of whole OpenAPI paths. */
function routeTables(paths) {
  const tables = { Questions: [], Packs: [], Reports: [], Operations: [] };
  for (const [path, methods] of Object.entries(paths)) {
    for (const [method, operation] of Object.entries(methods)) {
      const [table, name] = placeOf(path, method, operation);
      const parameters = parametersOf(operation);
      if (table === 'Operations' && Object.keys(parameters.properties).length === 0) continue;
      const fields = [['parameters', parameters]];
      if (table === 'Questions') fields.push(['answer', answerOf(operation)]);
      tables[table].push([name, { ...objectOf(fields), description: operation.summary }]);
    }
  }
  return Object.fromEntries(Object.entries(tables).map(([name, rows]) => [name, objectOf(rows)]));
}

/** Only the envelope is typed, so that a new type of event needs no change in the client. */
function envelopeOf({ oneOf: [{ properties, required }] }) {
  const open = { ...properties, type: { type: 'string' }, data: { type: 'object' } };
  return objectOf(Object.entries(open), required);
}

const { components, paths, ...document } = await fetchDocument();
const schemas = {
  ...components.schemas,
  Event: envelopeOf(components.schemas.Event),
  ...routeTables(paths),
};
const syntax = await openapiTypes(
  { ...document, paths: {}, components: { schemas } },
  { emptyObjectsUnknown: true },
);
const types = `// Generated from the OpenAPI document by \`npm run api-types\`.\n${astToString(syntax)}`;

if (!process.argv.includes('--check')) fs.writeFileSync(TARGET, types);
else if (fs.readFileSync(TARGET, 'utf8') !== types)
  throw new Error("The client's types are out of date. Run `npm run api-types`.");
