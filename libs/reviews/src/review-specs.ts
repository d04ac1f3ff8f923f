import type { QuestionSpec } from '@whocould/queries';

const PAGES = ['limit', 'after'] as const;

export const REVIEWS_SPEC: QuestionSpec<never> = {
  summary: 'List the access reviews, newest first',
  required: [],
  optional: PAGES,
};

export const REVIEW_SPEC: QuestionSpec<never> = {
  summary: 'Show a review: its sources, its totals, and how far each reviewer has come',
  required: [],
  optional: ['tz'],
};

export const ITEMS_SPEC: QuestionSpec<never> = {
  summary: "List a review's items. A reviewer gets only their own",
  required: [],
  optional: ['reviewer', 'user', 'space', 'decision', 'tz', ...PAGES],
};

export const REMOVALS_SPEC: QuestionSpec<never> = {
  summary: 'List the revoked items, with what is left to remove for each',
  required: [],
  optional: ['removal', 'tz', ...PAGES],
};

export const LATE_CHANGES_SPEC: QuestionSpec<never> = {
  summary: 'List how late events and retractions have altered what was reviewed',
  required: [],
  optional: PAGES,
};

export const WORKBOOK_SPEC: QuestionSpec<never> = {
  summary: 'Write a workbook in which a reviewer can decide',
  required: [],
  optional: ['reviewer', 'tz'],
};

export const PACKAGE_SPEC: QuestionSpec<never> = {
  summary: 'Write the package for an auditor: a printable summary, a workbook and proofs',
  required: [],
  optional: ['tz'],
};
