import { applyDecorators } from '@nestjs/common';
import { ApiOperation, ApiParam, ApiQuery, ApiResponse } from '@nestjs/swagger';
import type { Scope } from '@whocould/auth';
import {
  type Packable,
  packSpec,
  PARAMETERS,
  type QuestionName,
  QUESTIONS,
  type QuestionSpec,
  type ReportName,
  REPORTS,
} from '@whocould/queries';
import { FORMATS } from '@whocould/reports';
import { Needs } from '../auth/key.guard';

/** Without an `operationId`, the name of the controller's method is used. */
type RouteSpec = QuestionSpec & { readonly operationId?: string };

export function schemaNamed(name: string): { $ref: string } {
  return { $ref: `#/components/schemas/${name}` };
}

/** `policy/table` becomes `PolicyTableAnswer`. */
export function answerName(question: string): string {
  return `${question.replace(/(?:^|\/)(\w)/g, (_, letter: string) => letter.toUpperCase())}Answer`;
}

export function OfTenant(scope: Scope): MethodDecorator {
  return applyDecorators(Needs(scope), ApiParam({ name: 'tenant', type: String }));
}

/** Describes a route by the same list of parameters that it is parsed by. */
export function Described(spec: RouteSpec, answer: string): MethodDecorator {
  return described(spec, ['application/json'], schemaNamed(answer));
}

export function DescribedAsText(spec: RouteSpec, ...mediaTypes: string[]): MethodDecorator {
  return described(spec, mediaTypes, { type: 'string' });
}

function described(spec: RouteSpec, mediaTypes: string[], schema: object): MethodDecorator {
  const parameters = [...spec.required, ...spec.optional].map((name) => {
    const { value, description } = PARAMETERS[name];
    const type = value === 'number' ? 'integer' : value === 'switch' ? 'boolean' : 'string';
    return ApiQuery({
      name,
      description,
      required: spec.required.includes(name),
      schema: { type },
    });
  });
  return applyDecorators(
    ApiOperation({ summary: spec.summary, operationId: spec.operationId }),
    ...parameters,
    ApiResponse({
      status: 200,
      description: 'Success',
      content: Object.fromEntries(mediaTypes.map((type) => [type, { schema }])),
    }),
    ApiResponse({
      status: 'default',
      description: 'A problem',
      content: { 'application/problem+json': { schema: schemaNamed('Problem') } },
    }),
  );
}

export function withoutParameters(summary: string): QuestionSpec {
  return { summary, required: [], optional: [] };
}

/** Guards and describes the route of a question. */
export function QuestionRoute(name: QuestionName): MethodDecorator {
  const operationId = name.replace('/', '_');
  return applyDecorators(
    OfTenant('read'),
    Described({ ...QUESTIONS[name], operationId }, answerName(name)),
  );
}

export function ReportRoute(
  name: ReportName,
  operationId = name.replaceAll('-', '_'),
): MethodDecorator {
  const mediaTypes = FORMATS.map(({ mediaType }) => mediaType);
  return applyDecorators(
    OfTenant('read'),
    DescribedAsText({ ...REPORTS[name], operationId }, ...mediaTypes),
  );
}

export function PackRoute(name: Packable): MethodDecorator {
  return applyDecorators(
    OfTenant('read'),
    Described({ ...packSpec(name), operationId: `pack_${name}` }, 'Pack'),
  );
}
