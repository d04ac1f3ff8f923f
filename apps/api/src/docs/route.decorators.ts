import { applyDecorators } from '@nestjs/common';
import { ApiOperation, ApiParam, ApiQuery, ApiResponse } from '@nestjs/swagger';
import type { AuthScope } from '@whocould/auth';
import {
  type PackableQuestion,
  packSpec,
  PARAMETERS,
  type QuestionName,
  QUESTIONS,
  type QuestionSpec,
  type ReportName,
  REPORT_SPECS,
} from '@whocould/queries';
import { FORMATS } from '@whocould/reports';
import { RequireAccess } from '../auth/require-access.decorator';

/** Without an `operationId`, the name of the controller's method is used. */
type RouteSpec = QuestionSpec & {
  readonly operationId?: string;
  readonly hasPlainErrors?: boolean;
};

export function schemaRef(name: string): { $ref: string } {
  return { $ref: `#/components/schemas/${name}` };
}

/** `policy/table` becomes `PolicyTableAnswer`. */
export function answerSchemaName(question: string): string {
  return `${question.replace(/(?:^|[/-])(\w)/g, (_, letter: string) => letter.toUpperCase())}Answer`;
}

export function RequireTenantScope(scope: AuthScope): MethodDecorator {
  return applyDecorators(RequireAccess(scope), ApiParam({ name: 'tenant', type: String }));
}

/** Documents a JSON route in OpenAPI, from the same spec that validates its parameters. */
export function ApiJsonRoute(spec: RouteSpec, answer: string): MethodDecorator {
  return describeRoute(spec, { 'application/json': { schema: schemaRef(answer) } });
}

export function ApiTextRoute(spec: RouteSpec, ...mediaTypes: string[]): MethodDecorator {
  return describeRoute(spec, textContent(mediaTypes));
}

type Content = Record<string, { schema: object }>;

function textContent(mediaTypes: string[]): Content {
  return Object.fromEntries(mediaTypes.map((type) => [type, { schema: { type: 'string' } }]));
}

function describeRoute(spec: RouteSpec, content: Content): MethodDecorator {
  const parameters = [...spec.required, ...spec.optional].map((name) => {
    const { value, description } = PARAMETERS[name];
    const type = value === 'number' ? 'integer' : value === 'switch' ? 'boolean' : 'string';
    return ApiQuery({
      name,
      description,
      required: spec.required.includes(name),
      schema: value === 'rule' ? { type: 'array', items: { type } } : { type },
    });
  });
  return applyDecorators(
    ApiOperation({ summary: spec.summary, operationId: spec.operationId }),
    ...parameters,
    ApiResponse({
      status: 200,
      description: 'Success',
      content,
    }),
    ApiResponse({
      status: 'default',
      description: 'A problem',
      content: spec.hasPlainErrors
        ? textContent(['text/plain'])
        : { 'application/problem+json': { schema: schemaRef('Problem') } },
    }),
  );
}

export function specWithoutParameters(summary: string): QuestionSpec {
  return { summary, required: [], optional: [] };
}

/** Guards and describes the route of a question. */
export function QuestionRoute(name: QuestionName): MethodDecorator {
  const operationId = name.replace('/', '_');
  return applyDecorators(
    RequireTenantScope('read'),
    ApiJsonRoute({ ...QUESTIONS[name], operationId }, answerSchemaName(name)),
  );
}

export function ReportRoute(
  name: ReportName,
  operationId = name.replaceAll('-', '_'),
): MethodDecorator {
  const mediaTypes = FORMATS.map(({ mediaType }) => mediaType);
  return applyDecorators(
    RequireTenantScope('read'),
    describeRoute(
      { ...REPORT_SPECS[name], operationId },
      { ...textContent(mediaTypes), 'application/json': { schema: schemaRef('Report') } },
    ),
  );
}

export function PackRoute(name: PackableQuestion): MethodDecorator {
  return applyDecorators(
    RequireTenantScope('read'),
    ApiJsonRoute({ ...packSpec(name), operationId: `pack_${name}` }, 'Pack'),
  );
}
