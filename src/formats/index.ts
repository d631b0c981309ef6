export { InputError } from '../core/errors.js';
export type { ColumnName, EventBatch, Particles, Terms } from '../core/event-batch.js';
export { type EventFile, openEvents } from './arrow/event-file.js';
export type { EventHeader, Variation } from './arrow/event-header.js';
export type { SlhaDocument, SlhaLine, SlhaSection } from './slha/document.js';
export { parseSlha, readSlha } from './slha/read.js';
export { formatSlha } from './slha/write.js';
