/** Its message says where the fault is and never quotes the text, which may be PHI. */
export class JsonError extends Error {}
