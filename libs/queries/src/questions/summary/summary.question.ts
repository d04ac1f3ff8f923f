import { defineQuestion } from '../../define-question';
import { INSTANT_PARAMETERS } from '../../parameters/question-spec';
import { SUMMARY_RESPONSE } from './summary.response';

export const SUMMARY_QUESTION = defineQuestion({
  summary:
    "Count a tenant's people with access, licences, spaces and findings, and show its health",
  required: [],
  optional: INSTANT_PARAMETERS,
  response: SUMMARY_RESPONSE,
  answer: ({ overview }, tenant, query) => overview.summary(tenant, query),
});
