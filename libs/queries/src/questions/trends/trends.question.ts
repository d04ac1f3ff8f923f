import { defineQuestion } from '../../define-question';
import { PERIOD_PARAMETERS } from '../../parameters/question-spec';
import { TRENDS_RESPONSE } from './trends.response';

export const TRENDS_QUESTION = defineQuestion({
  summary: 'People with access, licences and spaces through time',
  required: [],
  optional: ['points', 'at', ...PERIOD_PARAMETERS],
  response: TRENDS_RESPONSE,
  answer: ({ overview }, tenant, query) => overview.trends(tenant, query),
});
