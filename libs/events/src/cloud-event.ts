/** An event in the form in which it is sent and stored. */
export interface CloudEvent {
  specversion: string;
  id: string;
  source: string;
  type: string;
  time: string;
  userid?: string | null;
  tenantid?: string | null;
  /** Set to `snapshot` if the source did not report the change, and comparing a snapshot found it. */
  foundby?: string;
  /** With `foundby`: the change happened between this time and `time`. */
  notbefore?: string;
  data: object;
}
