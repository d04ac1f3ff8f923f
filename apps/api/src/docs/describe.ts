import { applyDecorators } from '@nestjs/common';
import { ApiOperation, ApiParam, ApiQuery, ApiResponse } from '@nestjs/swagger';
import type { Scope } from '@whocould/access';
import { PARAMETERS, type QuestionSpec } from '@whocould/queries';
import { Needs } from '../access/key.guard';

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
export function Described(spec: QuestionSpec, answer: string): MethodDecorator {
  return described(spec, ['application/json'], schemaNamed(answer));
}

export function DescribedAsText(spec: QuestionSpec, ...mediaTypes: string[]): MethodDecorator {
  return described(spec, mediaTypes, { type: 'string' });
}

function described(spec: QuestionSpec, mediaTypes: string[], schema: object): MethodDecorator {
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
    ApiOperation({ summary: spec.summary }),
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
