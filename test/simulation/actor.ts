import fc from 'fast-check';

/** The arbitrary of one kind of step. With `needsBoth`, it runs on both instances, and a crash ends both. */
export const deed = (weight, verb, fields = {}, { needsBoth = false } = {}) => ({
  weight,
  verb,
  arbitrary: fc.record({
    verb: fc.constant(verb),
    ...fields,
    ...(needsBoth && { needsBoth: fc.constant(true) }),
  }),
});

/** Someone who uses one tenant, and who repeats a request that got no answer before making the next. */
export class Actor {
  unanswered = undefined;

  /** `note` counts what really happened, so that the simulation can tell what it has covered. */
  constructor(name, note) {
    this.name = name;
    this.note = note;
  }

  /** `work` is told whether it is a repeat. */
  async request(verb, work, ...tenants) {
    this.unanswered = { verb, work };
    await work(false, ...tenants);
    this.unanswered = undefined;
    this.note(verb);
  }

  async repeatUnanswered(...tenants) {
    if (!this.unanswered) return;
    const { verb, work } = this.unanswered;
    this.note(`${verb} cut off`);
    await work(true, ...tenants);
    this.unanswered = undefined;
  }
}
