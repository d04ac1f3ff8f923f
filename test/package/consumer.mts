// infra/check-package.sh type-checks this against the installed package. It is never run.
import { type Change, hasCode, WhocouldClient } from 'whocould/client';

const acme = new WhocouldClient({ url: 'http://127.0.0.1:8080', key: 'key' }).tenant('acme');

export async function consume(names: string[], changes: Change[]): Promise<void> {
  try {
    const answer = await acme.ask('check', { user: 'cleo', space: 'hr', action: 'app.open' });
    names.push(answer.decision);
    for await (const { user } of acme.items('who', { space: 'hr', action: 'app.open', limit: 5 }))
      names.push(user);
    for await (const { items } of acme.follow({ action: 'app.open' })) changes.push(...items);

    // @ts-expect-error The answer has no such field.
    names.push(answer.verdict);
    // @ts-expect-error There is no such question.
    await acme.ask('whom', {});
    // @ts-expect-error The action is missing.
    await acme.ask('check', { user: 'cleo', space: 'hr' });
    // @ts-expect-error This answer has no pages.
    acme.pages('summary', {});
  } catch (error) {
    if (hasCode(error, 'unknown-user')) names.push(...(error.problem?.suggestions ?? []));
    // @ts-expect-error There is no such code.
    hasCode(error, 'unknown-person');
  }
}
