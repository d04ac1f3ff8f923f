/** An event in the form in which it is sent and stored. */
export interface CloudEvent {
  specversion: string;
  id: string;
  source: string;
  type: string;
  time: string;
  userid?: string | null;
  tenantid?: string | null;
  /** `snapshot`, for a change that was not reported but found by a comparison. */
  foundby?: string;
  /** For such a change: it happened between this time and `time`. */
  notbefore?: string;
  data: object;
}
