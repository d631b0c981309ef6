export { InputError } from '../core/errors.js';
export type { Table, Tables } from '../core/table.js';
export type { Estimate } from '../core/tally.js';
export type { Point, SquaredAmplitude } from './amplitudes/squared-amplitude.js';
export { loadPdf, type Pdf } from './pdf/sets.js';
export { loadAmplitude } from './run/amplitude.js';
export { type CardOptions, type CardSource, type ShippedCard, shippedCards } from './run/cards.js';
export { type RunOptions, type RunResult, run } from './run/run.js';
export type { Observer, Progress } from './run/stream.js';
