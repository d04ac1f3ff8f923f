import { Controller, Get, HttpCode, Post } from '@nestjs/common';
import { ApiBody, ApiTags } from '@nestjs/swagger';
import { Questions } from '@whocould/queries';
import { Described, OfTenant, schemaNamed, withoutParameters } from '../docs/describe';
import { readJsonBody } from '../http/body';
import { addRoute } from '../http/generated-routes';
import { onlyTenantOf, type TenantRequest } from '../http/tenant-request';
import { Authzen } from './authzen';

const BASE = 'v1/tenants/:tenant';
const DISCOVERY = '.well-known/authzen-configuration';

type Answerer = (authzen: Authzen, tenant: string, body: unknown) => Promise<object>;

/** Each with its name in the discovery document. */
const ENDPOINTS: [path: string, name: string, answer: Answerer][] = [
  ['evaluation', 'access_evaluation', (authzen, tenant, body) => authzen.evaluate(tenant, body)],
  [
    'evaluations',
    'access_evaluations',
    (authzen, tenant, body) => authzen.evaluateAll(tenant, body),
  ],
  ...(['subject', 'resource', 'action'] as const).map((sought): [string, string, Answerer] => [
    `search/${sought}`,
    `search_${sought}`,
    (authzen, tenant, body) => authzen.search(tenant, sought, body),
  ]),
];

@ApiTags('AuthZEN')
@Controller()
export class AuthzenController {
  readonly authzen: Authzen;

  constructor(questions: Questions) {
    this.authzen = new Authzen(questions);
  }
}

for (const [path, name, answer] of ENDPOINTS) {
  const description = [
    Described(withoutParameters(`AuthZEN ${path}`), 'AuthzenAnswer'),
    ApiBody({ schema: schemaNamed('AuthzenRequest') }),
  ];
  addRoute(
    AuthzenController,
    name,
    [Post(`${BASE}/access/v1/${path}`), HttpCode(200), OfTenant('read'), ...description],
    async ({ authzen }, request) =>
      answer(authzen, onlyTenantOf(request), await readJsonBody(request)),
  );
}

// The standard puts the well-known part first. Some clients append it.
[`${DISCOVERY}/${BASE}`, `${BASE}/${DISCOVERY}`].forEach((path, index) => {
  const description = Described(withoutParameters('AuthZEN discovery'), 'AuthzenConfiguration');
  addRoute(
    AuthzenController,
    `discover ${index + 1}`,
    [Get(path), OfTenant('read'), description],
    (_, request) => Promise.resolve(configurationFor(request)),
  );
});

function configurationFor(request: TenantRequest): object {
  const base = `${request.protocol}://${request.host}/v1/tenants/${encodeURIComponent(onlyTenantOf(request))}`;
  return {
    policy_decision_point: base,
    ...Object.fromEntries(
      ENDPOINTS.map(([path, name]) => [`${name}_endpoint`, `${base}/access/v1/${path}`]),
    ),
  };
}
