/** What passes between a thread that needs one-loop parts and the thread that hosts their provider. */
import type { MessagePort } from 'node:worker_threads';
import type { Connection } from './contract.js';

export type Request =
  | { readonly call: 'order'; readonly order: string; readonly contract: string }
  | { readonly call: 'start'; readonly contract: string; readonly parameters: Readonly<Record<string, number>> }
  /** Each point is a label, a scale, and (E, px, py, pz, m) of each particle. */
  | { readonly call: 'evaluate'; readonly points: Float64Array; readonly stride: number };

/** Of each point: V₂, V₁ and V times α_s/2π, B, and the relative accuracy. */
export const RESULTS = 5;

export type Reply = { readonly results?: Float64Array } | { readonly failure: string };

/** The places in `signals`: whether a reply is waiting, and a count that rises while the provider works. */
export const [REPLIED, PROGRESS] = [0, 1];

export interface HostData {
  readonly connection: Connection;
  readonly port: MessagePort;
  readonly signals: Int32Array;
}

/** `onProgress` is called for each point that is done. */
export type Provider = (request: Request, onProgress: () => void) => Promise<Float64Array | undefined>;
