import { Injectable, type PipeTransform } from '@nestjs/common';
import {
  formatCount,
  invalidParameterError,
  isJsonObject,
  type ValidationIssue,
} from '@whocould/domain';
import { REVIEW_DECISIONS, type ReviewDecision } from '@whocould/events';
import { MAX_SPACES } from '@whocould/reports';
import {
  ID,
  listOf,
  oneOf,
  Optional,
  orNull,
  Required,
  TEXT,
  validateShape,
} from '@whocould/validation';
import { assertNoIssues } from './review-rules';

export const MAX_ITEMS_PER_REQUEST = 100_000;

export class StartReviewDto {
  @Required(ID) name!: string;
  @Required(ID) due!: string;
  @Optional(orNull(listOf(ID, { least: 1, most: MAX_SPACES }))) spaces?: string[] | null;
  @Optional(ID) at?: string;
  @Optional(ID) tz?: string;
  @Optional(ID) reviewer?: string;
  @Optional(ID) deputy?: string;
}

export class ReassignDto {
  @Required(listOf(ID, { least: 1, most: MAX_ITEMS_PER_REQUEST })) items!: string[];
  @Required(ID) reviewer!: string;
  @Optional(TEXT) reason?: string;
}

export class DecisionDto {
  @Required(ID) item!: string;
  @Required(oneOf(...REVIEW_DECISIONS)) decision!: ReviewDecision;
  @Optional(orNull(TEXT)) reason?: string | null;
}

/** Decisions come as a bare list, and in bulk, so they are checked in the same quick way as events. */
@Injectable()
export class DecisionsPipe implements PipeTransform {
  transform(body: unknown): DecisionDto[] {
    if (!Array.isArray(body) || body.length > MAX_ITEMS_PER_REQUEST) {
      const most = formatCount(MAX_ITEMS_PER_REQUEST, 'decision');
      throw invalidParameterError('body', `must be a list of up to ${most}`);
    }
    assertNoIssues(
      body.flatMap((each: unknown, index): ValidationIssue[] =>
        isJsonObject(each)
          ? validateShape(DecisionDto, each, '').map((issue) => ({ ...issue, index }))
          : [{ index, field: 'decision', message: 'must be an object' }],
      ),
    );
    return body as DecisionDto[];
  }
}
