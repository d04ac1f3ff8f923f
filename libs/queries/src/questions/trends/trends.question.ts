import { defineQuestion } from '../../define-question';
import { PERIOD_PARAMETERS } from '../../parameters/question-spec';
import { TRENDS_RESPONSE } from './trends.response';

export const TRENDS_QUESTION = defineQuestion({
  summary: 'Count the people with access, the licences and the spaces over time',
  required: [],
  optional: ['points', 'at', ...PERIOD_PARAMETERS],
  response: TRENDS_RESPONSE,
  answer: ({ overview }, tenant, query) => overview.trends(tenant, query),
});
