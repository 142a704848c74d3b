export interface Progress {
  done: number;
  total: number;
  /** What is known so far, in a few words. */
  status?: string;
  /** What a check has just found to be wrong. It then looks for the simplest case and the cause, which may take far longer. */
  failure?: string;
}

/** How a caller follows a long computation, and stops it. */
export interface Watch {
  signal?: AbortSignal;
  onProgress?(progress: Progress): void;
}
